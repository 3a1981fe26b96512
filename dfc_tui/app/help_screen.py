"""The help: what the panels show, and every key."""

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.controller import Controller
from dfc_tui.control.keys import SECTIONS
from dfc_tui.drawing.canvas import BOLD, Canvas, wrap

_ABOUT = (
    "Cars enter on the left at rate α−, or α+ once the density reaches ρ*, and leave on the "
    "right at rate β. Each row of the diagram is the road a moment later; − or + beside it "
    "is the entry rate in force. A click on the map moves β and ρ*."
)
_COLUMN = 39


class HelpPage(Panel):
    first_line = 0

    def draw(self, canvas: Canvas) -> None:
        ground, sections = canvas.theme.ground, list(SECTIONS.items())
        page = Canvas(canvas.width, 80, canvas.theme, opaque=True)
        about = wrap(_ABOUT, min(canvas.width - 2, 2 * _COLUMN), canvas.theme)
        for y, line in enumerate(about):
            page.text(1, y, line)
        columns = [sections[:2], sections[2:]] if canvas.width > 2 * _COLUMN else [sections]
        end = 0
        for index, column in enumerate(columns):
            x, y = 1 + index * _COLUMN, len(about)
            for title, entries in column:
                page.text(x, y, title, ground.accent, BOLD)
                indent = max(len(entry.label) for entry in entries) + 3
                for y, entry in enumerate(entries, y + 1):  # noqa: B020
                    page.text(x + 1, y, entry.label, emphasis=BOLD)
                    page.text(x + indent, y, entry.meaning, ground.muted)
                y += 1
            end = max(end, y)
        self.first_line = max(0, min(self.first_line, end - canvas.height))
        canvas.paste(page.part(0, self.first_line, canvas.width, canvas.height))
        closing = "↑ ↓ scroll, other keys close" if end > canvas.height else "any key closes"
        closing = f" seed {self.controller.simulation.seed} · {closing} "
        canvas.text_right(canvas.width, canvas.height - 1, closing, ground.accent)


class HelpScreen(Screen[None]):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._page = HelpPage(controller, "help")

    def compose(self) -> ComposeResult:
        yield self._page

    def on_key(self, event: events.Key) -> None:
        event.stop()
        if event.key in ("up", "down"):
            self._page.first_line += 1 if event.key == "down" else -1
            self._page.redraw()
        else:
            self.on_click()

    def on_click(self) -> None:
        if self.is_current:
            self.dismiss()
