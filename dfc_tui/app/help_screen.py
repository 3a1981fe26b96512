"""The help, in pages: first what a newcomer needs, and then every key."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.controller import Controller
from dfc_tui.control.keys import FIRST_KEYS, HELP_LINES, SECTIONS
from dfc_tui.drawing.canvas import BOLD, Canvas, wrap

_READING = (
    ("model", "Cars enter at rate α−, or α+ once the density reaches ρ*, hop to the right, and "
     "leave at rate β."),
    ("diagram", "The road runs to the right, and time runs down. Dense traffic stands out from "
     "the background. − or + is the entry rate in force."),
    ("profile", "Below it: the measured density, and the mean field as a curve."),
    ("side", "The predicted phase, its map, and theory beside measurement."),
    ("mouse", "Click the map to move β and ρ*, or the site axis for a bottleneck."),
)  # fmt: skip
_WIDEST = 100
_PAGE_KEYS = dict.fromkeys(("right", "down", "space", "pagedown", "tab"), 1)
_PAGE_KEYS |= dict.fromkeys(("left", "up", "pageup", "shift+tab"), -1)


class Topic(NamedTuple):
    title: str
    lines: Sequence[tuple[str, str]]
    """Each a label, and what it means."""

    @classmethod
    def of_keys(cls, title: str, keys: Iterable[Any]) -> "Topic":
        """Each of `keys` has a `label` and a `meaning`."""
        return cls(title, [(key.label, key.meaning) for key in keys])


_BY_ID = {line.id: line for line in HELP_LINES}
APP_HELP = (
    [
        Topic.of_keys("First keys", map(_BY_ID.__getitem__, FIRST_KEYS)),
        Topic("How to read the screen", _READING),
    ],
    [Topic.of_keys(*section) for section in SECTIONS.items()],
)
"""Each part begins on a new page."""


class HelpPage(Panel):
    def __init__(self, controller: Controller, parts: Sequence[Sequence[Topic]]) -> None:
        super().__init__(controller, "help")
        self.number, self._parts = 0, parts

    def draw(self, canvas: Canvas) -> None:
        base, pages = canvas.theme.base, self._pages(canvas)
        self.number %= len(pages)
        for y, (label, indent, text) in enumerate(pages[self.number]):
            canvas.text(2 if indent else 1, y, label, None if indent else base.accent, BOLD)
            canvas.text(indent, y, text, base.muted)
        turning = f"page {self.number + 1} of {len(pages)} · → more · " * (len(pages) > 1)
        wordings = f"seed {self.controller.simulation.seed} · {turning}", turning, ""
        closing = canvas.first_fit(*(f"{each}esc closes " for each in wordings))
        canvas.text_right(canvas.width, canvas.height - 1, closing, base.accent)

    def _pages(self, canvas: Canvas) -> list[list[tuple[str, int, str]]]:
        """Lines of a label, an indent and a text. A topic is cut only if no page can hold it."""
        height, pages = max(canvas.height - 1, 1), []
        for topics in self._parts:
            page: list[tuple[str, int, str]] = []
            for title, entries in topics:
                indent = max(canvas.measure(label) for label, _ in entries) + 4
                width, lines = min(canvas.width - 1, _WIDEST) - indent, [(title, 0, "")]
                for label, meaning in entries:
                    first, *more = wrap(meaning, width, canvas.theme)
                    lines += [(label, indent, first), *(("", indent, text) for text in more)]
                if page and len(page) + 1 + len(lines) > height:
                    pages.append(page)
                    page = []
                page += [("", 0, "")] * bool(page) + lines
            pages.append(page)
        return [page[top : top + height] for page in pages for top in range(0, len(page), height)]


class HelpScreen(Screen[None], inherit_bindings=False):
    def __init__(self, controller: Controller, parts: Sequence[Sequence[Topic]] = APP_HELP) -> None:
        super().__init__()
        self._page = HelpPage(controller, parts)

    def compose(self) -> ComposeResult:
        yield self._page

    def on_key(self, event: events.Key) -> None:
        event.stop()
        if event.key in _PAGE_KEYS:
            self._page.number += _PAGE_KEYS[event.key]
            self._page.redraw()
        else:
            self.on_click()

    def on_click(self) -> None:
        if self.is_current:
            self.dismiss()
