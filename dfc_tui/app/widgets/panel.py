"""A widget that paints its part of a frame, and sends the terminal only what has changed."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.picture import Picture
from dfc_tui.drawing.theme import Cell
from dfc_tui.frame.acts import Act
from dfc_tui.frame.frame import Frame


@dataclass
class Acted(Message):
    """Asks the app to do what the user wants, and to show the outcome."""

    act: Act


class Resized(Message):
    """Asks the app for a frame that fits the new size."""


class Panel(Widget):
    """`PARTS` names the parts of a frame that it paints. Its `pictures` lie over its canvas."""

    ALLOW_SELECT = False
    PARTS: ClassVar[tuple[str, ...]] = ()

    def __init__(self, frame: Frame, id: str) -> None:
        super().__init__(id=id)
        self.frame = frame
        self.pictures: list[Picture] = []
        self._canvas = Canvas(0, 0, frame.appearance.theme)
        self._codes = self._canvas.cell_codes()
        # A scrolling diagram shows the same line again every other frame, one place higher.
        self._strips: dict[bytes, Strip] = {}

    @property
    def canvas(self) -> Canvas:
        """The canvas as it was last drawn."""
        return self._canvas

    @property
    def pixel_cell(self) -> Cell | None:
        """The size of a cell, if what keeps changing may be in pixels. A slow link gets cells."""
        theme, overwrites = self.frame.appearance
        return None if overwrites else theme.pixel_cell

    def show(self, frame: Frame) -> None:
        before = self.frame
        self.frame = frame
        parts = ("appearance", *self.PARTS)
        if any(getattr(frame, name) is not getattr(before, name) for name in parts):
            self.redraw()

    def act(self, act: Act) -> None:
        self.post_message(Acted(act))

    def draw(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        """Draw afresh, and repaint each line that has changed, up to its last change."""
        if not self.display:
            self._codes = self._codes[:0]  # so that it is drawn afresh once it shows
            return
        before = self._codes
        self._draw_afresh()
        if self.pictures:  # They are sent after a frame's text, so there has to be some.
            self.refresh(Region(0, 0, 1, 1))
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
        self._canvas = Canvas(*self.size, self.frame.appearance.theme, opaque=True)
        self.pictures = []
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
