"""The help, in pages: first what a newcomer needs, and then every key."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from dfc_tui.app.popup import Popup
from dfc_tui.app.widgets.profile import draw_profile_legend
from dfc_tui.control.keys import FIRST_KEYS, HELP_LINES, SECTIONS, label_of
from dfc_tui.drawing.canvas import BOLD, Canvas, wrap
from dfc_tui.drawing.cars_view import draw_cars_legend
from dfc_tui.drawing.curves import draw_legend
from dfc_tui.drawing.density_view import draw_density_scale, path_glyph
from dfc_tui.drawing.diagram_axes import SEEN_COLOR, TWIN_COLOR
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.regions import draw_phase_legend
from dfc_tui.framing.help import PICTURE, WORDS

_WIDEST = 100
_NEXT_PAGE = ("right", "down", "space", "pagedown", "tab")
_PREVIOUS_PAGE = ("left", "up", "pageup", "shift+tab")

Meaning = str | Callable[[Canvas], None]
"""Words, or a function that draws one line in the screen's own colours."""


class Topic(NamedTuple):
    title: str
    entries: Sequence[tuple[str, Meaning]]
    """Each a label, and what it means."""

    @classmethod
    def of_keys(cls, title: str, keys: Iterable[Any]) -> "Topic":
        """Each of `keys` has a `label` and a `meaning`."""
        return cls(title, [(key.label, key.meaning) for key in keys])


class _Line(NamedTuple):
    """A title has no indent."""

    label: str = ""
    indent: int = 0
    meaning: Meaning = ""


def _draw_marks(line: Canvas) -> None:
    base = line.theme.base
    marks = (
        (f"▲ predicted shock, {path_glyph(line.theme)} real one", base.accent),
        ("◆ bottleneck", base.error),
        ("○ green", line.theme.line_color(2)),
        ("● followed", base.followed),
    )
    x = 0
    for text, color in marks:
        x = line.text(x, 0, text, color) + 2


def _draw_trace_legend(line: Canvas) -> None:
    curves = [
        Series("N, the number of cars", [], []),
        Series("what control sees", [], [], "dashed", SEEN_COLOR),
        Series("the twin's", [], [], "line", TWIN_COLOR),
    ]
    draw_legend(line, 0, 0, curves)


# fmt: off
_READING = Topic("How to read the screen", (
    *PICTURE,
    ("mouse", "Click the map to move β and ρ*, or the site axis for a bottleneck."),
))
_COLORS = Topic("The colours", (
    ("density", draw_density_scale),
    ("cars", partial(draw_cars_legend, is_paired=False, has_regimes=True)),
    ("marks", _draw_marks),
    ("profile", draw_profile_legend),
    ("in time", _draw_trace_legend),
    ("map", draw_phase_legend),
))
_WORDS = Topic("The words", WORDS)
# fmt: on
_BY_ID = {line.id: line for line in HELP_LINES}
APP_HELP = (
    [Topic.of_keys("First keys", (_BY_ID[id] for id in FIRST_KEYS)), _READING],
    [_COLORS, _WORDS],
    [Topic.of_keys(title, lines) for title, lines in SECTIONS.items()],
)
"""Each part begins on a new page."""


class HelpPages(Popup):
    def __init__(self, parts: Sequence[Sequence[Topic]], seed: int) -> None:
        self._parts = parts
        self._seed = seed
        self._number = 0

    def press(self, key: str, text: str) -> None:
        if key in _NEXT_PAGE:
            self._number += 1
        elif key in _PREVIOUS_PAGE:
            self._number -= 1
        else:
            self.is_closed = True

    def click(self, line: int) -> None:
        self.is_closed = True

    def draw(self, canvas: Canvas) -> None:
        """The present page, over a footer that says how to turn it and how to close it."""
        base = canvas.theme.base
        pages = self._pages(canvas)
        self._number %= len(pages)
        for y, line in enumerate(pages[self._number]):
            _draw_line(canvas.part(0, y, canvas.width, 1), line)

        turning = ""
        if len(pages) > 1:
            turning = f"page {self._number + 1} of {len(pages)} · → more · "
        closing = "esc closes "
        x = 0
        if canvas.theme.pixel_cell is not None and self._number == 0 and self._parts is APP_HELP:
            way_back = f"{label_of('blocks')} goes back to cells"
            x = canvas.text(1, canvas.height - 1, way_back, base.accent) + 2
        footer = canvas.first_fit(
            f"seed {self._seed} · {turning}{closing}",
            turning + closing,
            closing,
            width=canvas.width - x,
        )
        canvas.text_right(canvas.width, canvas.height - 1, footer, base.accent)

    def _pages(self, canvas: Canvas) -> list[list[_Line]]:
        """A topic is cut only if no page can hold it."""
        height = max(canvas.height - 1, 1)
        pages: list[list[_Line]] = []
        for first, *others in self._parts:
            pages.append(_lines_of(first, canvas))
            for topic in others:
                lines = _lines_of(topic, canvas)
                if len(pages[-1]) + 1 + len(lines) > height:
                    pages.append(lines)
                else:
                    pages[-1] += [_Line(), *lines]
        return [page[top : top + height] for page in pages for top in range(0, len(page), height)]


def _draw_line(canvas: Canvas, line: _Line) -> None:
    base = canvas.theme.base
    if not line.indent:
        canvas.text(1, 0, line.label, base.accent, BOLD)
        return
    canvas.text(2, 0, line.label, emphasis=BOLD)
    if isinstance(line.meaning, str):
        canvas.text(line.indent, 0, line.meaning, base.muted)
    else:
        line.meaning(canvas.part(line.indent, 0, canvas.width - line.indent - 1, 1))


def _lines_of(topic: Topic, canvas: Canvas) -> list[_Line]:
    indent = max(canvas.measure(label) for label, _ in topic.entries) + 4
    width = min(canvas.width - 1, _WIDEST) - indent
    lines = [_Line(topic.title)]
    for label, meaning in topic.entries:
        parts = wrap(meaning, width, canvas.theme) if isinstance(meaning, str) else [meaning]
        lines.append(_Line(label, indent, parts[0]))
        lines += [_Line("", indent, part) for part in parts[1:]]
    return lines
