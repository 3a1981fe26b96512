"""A panel over the whole screen, for a popup or the teacher's console."""

from collections.abc import Callable
from dataclasses import dataclass

from textual import events
from textual.message import Message

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import Canvas

DrawPage = Callable[[Canvas], None]


@dataclass
class Typed(Message):
    """A key, with the text that it writes, if any."""

    key: str
    text: str


class Cover(Panel):
    _draw_page: DrawPage | None = None

    @dataclass
    class Clicked(Message):
        line: int

    def show_page(self, draw_page: DrawPage | None) -> None:
        """Cover the road with a page, or with None uncover it."""
        self._draw_page = draw_page
        self.display = draw_page is not None
        self.redraw()

    def draw(self, canvas: Canvas) -> None:
        if self._draw_page is not None:
            self._draw_page(canvas)

    def on_click(self, event: events.Click) -> None:
        self.post_message(self.Clicked(event.y))

    def on_mouse_scroll_up(self) -> None:
        self.post_message(Typed("up", ""))

    def on_mouse_scroll_down(self) -> None:
        self.post_message(Typed("down", ""))
