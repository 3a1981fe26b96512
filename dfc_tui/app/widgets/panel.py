"""A widget that draws on a Canvas, and sends the terminal only what has changed."""

from dataclasses import dataclass

import numpy as np
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from dfc_tui.control.controller import Controller
from dfc_tui.control.keys import Action
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.simulation.history import Snapshot


@dataclass
class Steer(Message):
    """Asks the app to do what the user wants, and to show the outcome."""

    action: Action


class Panel(Widget):
    ALLOW_SELECT = False

    def __init__(self, controller: Controller, id: str) -> None:
        super().__init__(id=id)
        self.controller = controller
        self._canvas = Canvas(0, 0, controller.view.theme)
        self._codes = self._canvas.cell_codes()
        # A scrolling diagram shows the same line again every other frame, one place higher.
        self._strips: dict[bytes, Strip] = {}

    @property
    def shown(self) -> Snapshot:
        return self.controller.shown

    @property
    def canvas(self) -> Canvas:
        """As it was last drawn."""
        return self._canvas

    def hides(self, part: str) -> bool:
        return part in self.controller.hidden

    def steer(self, action: Action) -> None:
        self.post_message(Steer(action))

    def draw(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        """Draw afresh, and repaint each line that has changed, up to its last change."""
        if not self.display:
            return
        before = self._codes
        self._draw_afresh()
        if before.shape != self._codes.shape:
            self.refresh()
            return
        changed = (before != self._codes).any(axis=2)
        changed_lines = np.flatnonzero(changed.any(axis=1)).tolist()
        if len(changed_lines) > max(4, 0.8 * len(changed)):
            self.refresh()
        elif changed_lines:
            unchanged_at_the_right = changed[:, ::-1].argmax(axis=1)
            widths = (changed.shape[1] - unchanged_at_the_right).tolist()
            self.refresh(*(Region(0, y, widths[y], 1) for y in changed_lines))

    def render_lines(self, crop: Region) -> list[Strip]:
        """The lines as they were drawn, without Textual's styling pass."""
        if self._codes.shape[:2] != (self.size.height, self.size.width):
            self._draw_afresh()
        return [self._strip(y).crop(crop.x, crop.right) for y in crop.line_range]

    def _draw_afresh(self) -> None:
        self._canvas = Canvas(*self.size, self.controller.view.theme, opaque=True)
        if self.size.area:
            self.draw(self._canvas)
        self._codes = self._canvas.cell_codes()

    def _strip(self, y: int) -> Strip:
        """A line for Textual, from a cache that forgets the lines used least lately."""
        if y >= self._canvas.height:
            return Strip.blank(self._canvas.width)
        key = self._codes[y].tobytes()
        strip = self._strips.pop(key, None) or Strip(self._canvas.line(y), self._canvas.width)
        self._strips[key] = strip
        while len(self._strips) > 3 * self._canvas.height:
            del self._strips[next(iter(self._strips))]
        return strip
