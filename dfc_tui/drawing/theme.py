"""What the terminal can show and the user wants to see."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from dfc_model.basics.ranges import AUTO
from dfc_tui.drawing.palettes import BASE_COLORS, CARS, DEFAULT, NO_COLORS, PAPER_ROAD, BaseColors
from dfc_tui.text.transliteration import spelled_out

COLOR_DEPTHS = {"truecolor": 256, "256": 256, "16": 16, "none": 0}
BACKGROUNDS = ("dark", "light")
PIXELS = "pixels"
CELL_BLOCKS = ("quadrant", "half")
BLOCKS = (AUTO, PIXELS, *CELL_BLOCKS)
_TRUE_COLOR_TERMINALS = ("direct", "kitty", "alacritty", "ghostty", "wezterm", "foot")
_NEEDED_GLYPHS = "▀α−⣿"


class Cell(NamedTuple):
    """The size of one, in pixels."""

    width: int
    height: int


@dataclass(frozen=True)
class Theme:
    palette: str = "standard"
    colors: int = 256
    background: str | None = None
    """None while unknown, which counts as dark."""
    ascii: bool = False
    true_color: bool = False
    blocks: str = AUTO
    cell: Cell | None = None
    """None unless the terminal has said that it draws pixels."""
    is_unsure_of_pixels: bool = False
    """Whether its word for that cannot be trusted, as that of tmux, which speaks for another."""
    has_guessed_colors: bool = field(default=False, compare=False)
    """Whether `colors` follow from TERM alone, which may understate them."""

    def with_cell(self, cell: Cell | None) -> "Theme":
        """Return it with the terminal's answer. One that has pixels has 256 colours too."""
        has_more = cell is not None and self.colors == 16 and self.has_guessed_colors
        return replace(self, cell=cell, colors=256 if has_more else self.colors)

    @property
    def asks_for_pixels(self) -> bool:
        return not self.uses_glyphs and (self.blocks == PIXELS or not self.is_unsure_of_pixels)

    @property
    def pixel_cell(self) -> Cell | None:
        """The size of a cell while the diagram is in pixels, and otherwise None."""
        return None if self.uses_glyphs or self.blocks in CELL_BLOCKS else self.cell

    @property
    def color_system(self) -> str:
        """The colour depth, as Rich and Textual name it."""
        if self.true_color:
            return "truecolor"
        return "256" if self.colors == 256 else "standard"

    @property
    def sites_per_column(self) -> int:
        """The most sites in a column that can each have a pixel of their own."""
        return 1 if self.blocks == "half" and not self.uses_glyphs else 2

    @property
    def is_light(self) -> bool:
        return self.background == "light" or self.palette == "paper"

    @property
    def uses_glyphs(self) -> bool:
        """Whether a cell shows one value as a character, rather than two as colours."""
        return self.ascii or not self.colors

    @property
    def rows_per_line(self) -> int:
        return 1 if self.uses_glyphs else 2

    @cached_property
    def base(self) -> BaseColors:
        if not self.colors:
            return NO_COLORS
        base = BASE_COLORS[self.colors, self.is_light]
        on_paper = self.palette == "paper" and self.colors == 256
        return base._replace(road=PAPER_ROAD) if on_paper else base

    @property
    def cars(self) -> tuple[int, ...]:
        return CARS[self.palette, self.colors, self.is_light] if self.colors else (DEFAULT,) * 4

    def line_color(self, index: int) -> int:
        return self.base.lines[index % len(self.base.lines)]

    def text(self, text: str) -> str:
        return spelled_out(text) if self.ascii else text


def detect_colors(environment: Mapping[str, str]) -> str:
    """One of COLOR_DEPTHS, from what the terminal says of itself."""
    term = environment.get("TERM", "")
    if environment.get("NO_COLOR") or term in ("dumb", "vt100", "vt220") or term.endswith("-mono"):
        return "none"
    is_modern = any(name in term for name in _TRUE_COLOR_TERMINALS) or "WT_SESSION" in environment
    is_modern = is_modern or (not term and _is_current_windows())
    has_true_color = is_modern or environment.get("COLORTERM") in ("truecolor", "24bit")
    is_gnu_screen = bool(environment.get("STY"))  # which inherits COLORTERM, and cannot show them
    if has_true_color and not is_gnu_screen:
        return "truecolor"
    return "256" if "256" in term or environment.get("COLORTERM") else "16"


def _is_current_windows() -> bool:
    """Whether this Windows has true colour, of which its console says nothing."""
    return sys.platform == "win32" and sys.getwindowsversion().build >= 15063


def detect_background(environment: Mapping[str, str]) -> str | None:
    """From COLORFGBG, which some terminals set. The live app also asks the terminal itself."""
    number = environment.get("COLORFGBG", "").rpartition(";")[2]
    if not number.isdigit():
        return None
    return "light" if number in ("7", "15") else "dark"


def can_encode_glyphs(encoding: str | None) -> bool:
    try:
        _NEEDED_GLYPHS.encode(encoding or "ascii")
    except (UnicodeError, LookupError):
        return False
    return True


def detect_theme(
    environment: Mapping[str, str],
    encoding: str | None,
    palette: str = Theme.palette,
    colors: str | None = None,
    background: str | None = None,
    ascii: bool = False,
    blocks: str = AUTO,
) -> Theme:
    """What was asked for, and for the rest what the terminal seems to offer."""
    has_guessed_colors = colors is None
    colors = colors or detect_colors(environment)
    term = environment.get("TERM", "")
    is_console = term == "linux"  # whose fonts have no quadrants
    is_nested = term.startswith(("tmux", "screen")) or "TMUX" in environment or "STY" in environment
    return Theme(
        palette=palette,
        colors=COLOR_DEPTHS[colors],
        background=background or detect_background(environment),
        ascii=ascii or not can_encode_glyphs(encoding),
        true_color=colors == "truecolor",
        blocks="half" if is_console and blocks == AUTO else blocks,
        is_unsure_of_pixels=is_console or is_nested or sys.platform == "win32",
        has_guessed_colors=has_guessed_colors,
    )
