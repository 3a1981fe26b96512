"""A grid of terminal cells. Text drawn on it is never markup."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions
from rich.segment import Segment
from rich.style import Style
from rich.text import Text

from dfc_model.basics.arrays import Ints
from dfc_tui.drawing.palettes import DEFAULT, as_rich
from dfc_tui.drawing.theme import Theme

PLAIN = 0
BOLD = 1
REVERSE = 2
_BG_SHIFT = 2
_FG_SHIFT = 28
_WRAPPER = Console()


class Canvas:
    """Drawing outside the edges is clipped. An `opaque` canvas paints the theme's background."""

    def __init__(self, width: int, height: int, theme: Theme, opaque: bool = False) -> None:
        self.width = max(width, 0)
        self.height = max(height, 0)
        self.theme = theme
        shape = (self.height, self.width)
        self.chars = np.full(shape, " ", "U3")  # room for a letter and its accents
        self.fg = np.full(shape, theme.base.text if opaque else DEFAULT)
        self.bg = np.full(shape, theme.base.background if opaque else DEFAULT)
        self.emphasis = np.full(shape, PLAIN)

    def part(self, x: int, y: int, width: int, height: int) -> "Canvas":
        """A window that draws on this canvas."""
        area = np.s_[max(y, 0) : max(y + height, 0), max(x, 0) : max(x + width, 0)]
        window = object.__new__(Canvas)
        window.theme = self.theme
        window.chars = self.chars[area]
        window.emphasis = self.emphasis[area]
        window.fg = self.fg[area]
        window.bg = self.bg[area]
        window.height, window.width = window.chars.shape
        return window

    def paste(self, other: "Canvas", y: int = 0) -> None:
        """Copy a canvas that fits, from line y down."""
        area = np.s_[y : y + other.height, : other.width]
        self.chars[area] = other.chars
        self.emphasis[area] = other.emphasis
        self.fg[area] = other.fg
        self.bg[area] = other.bg

    def measure(self, text: str) -> int:
        return cell_len(self.theme.text(text))

    def first_fit(self, *wordings: str, width: int | None = None) -> str:
        """The first wording that fits the width, or else the last."""
        room = self.width if width is None else width
        return next((text for text in wordings if self.measure(text) <= room), wordings[-1])

    def text(self, x: int, y: int, text: str, fg: int | None = None, emphasis: int = PLAIN) -> int:
        """Write from column x, and return the column after the text."""
        cells = _cells(self.theme.text(text))
        begin = max(x, 0)
        end = min(x + len(cells), self.width)
        if 0 <= y < self.height and begin < end:
            self.chars[y, begin:end] = cells[begin - x : end - x]
            self.emphasis[y, begin:end] = emphasis
            if end - x < len(cells) and not cells[end - x]:
                self.chars[y, end - 1] = " "  # half of a wide character
            if fg is not None:
                self.fg[y, begin:end] = fg
        return x + len(cells)

    def text_right(
        self, x: int, y: int, text: str, fg: int | None = None, emphasis: int = PLAIN
    ) -> None:
        self.text(x - self.measure(text), y, text, fg, emphasis)

    def rule(self, x: int, y: int, end: int | None = None) -> None:
        end = self.width if end is None else end
        self.text(x, y, "─" * (end - x), self.theme.base.faint)

    def pixels(self, colors: Ints) -> None:
        """Fill the canvas from an array of twice its height, in half blocks."""
        upper = colors[::2]
        lower = colors[1::2]
        self.chars[:] = np.where(upper == lower, " ", "▀")
        self.fg[:] = upper
        self.bg[:] = lower

    def style_keys(self) -> Ints:
        """Each cell's style as one number, which `_style` unpacks. A colour of 0 is the default."""
        keys: Ints = ((self.fg + 1) << _FG_SHIFT) | ((self.bg + 1) << _BG_SHIFT) | self.emphasis
        return keys

    def cell_codes(self) -> Ints:
        """[y, x, part]: equal exactly where two cells look alike."""
        letters = self.chars.view(np.uint32).reshape(self.height, self.width, 3)
        return np.concatenate([letters, self.style_keys()[..., None].view(np.uint32)], axis=2)

    def line(self, y: int) -> list[Segment]:
        """Line y as a segment for each run of cells with one style."""
        keys = self.part(0, y, self.width, 1).style_keys()[0]
        chars = self.chars[y].tolist()
        styles = keys.tolist()
        cuts = [0, *(np.flatnonzero(keys[1:] != keys[:-1]) + 1).tolist(), self.width]
        runs = [(begin, end) for begin, end in pairwise(cuts) if begin < end]
        return [Segment("".join(chars[begin:end]), _style(styles[begin])) for begin, end in runs]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        for y in range(self.height):
            used = np.flatnonzero((self.chars[y] != " ") | (self.bg[y] != DEFAULT))
            width = used[-1] + 1 if len(used) else 0
            yield from self.part(0, y, width, 1).line(0)
            yield Segment.line()


def wrap(text: str, width: int, theme: Theme) -> list[str]:
    return [line.plain.rstrip() for line in Text(theme.text(text)).wrap(_WRAPPER, max(width, 2))]


def _cells(text: str) -> list[str]:
    """One entry for each cell: accents join their letter, and a wide character takes two."""
    if cell_len(text) == len(text) and max(text, default="") < "\u0300":
        return list(text)
    cells: list[str] = []
    for char in text:
        width = cell_len(char)
        if width == 1:
            cells.append(char)
        elif width > 1:
            cells += [char, ""]
        elif cells and "\u0300" <= char < "\u1e00":
            cells[-1] += char
    return cells


@lru_cache(maxsize=4096)
def _style(key: int) -> Style:
    fg = (key >> _FG_SHIFT) - 1
    bg = (key % 2**_FG_SHIFT >> _BG_SHIFT) - 1
    return Style(
        color=None if fg == DEFAULT else as_rich(fg),
        bgcolor=None if bg == DEFAULT else as_rich(bg),
        bold=bool(key & BOLD) or None,
        reverse=bool(key & REVERSE) or None,
    )
