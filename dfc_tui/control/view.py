"""How the road is looked at: the theme, and the part of it that is in view."""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

from dfc_model.basics.ranges import AUTO
from dfc_tui.control.increments import next_in
from dfc_tui.drawing.palettes import PALETTES
from dfc_tui.drawing.theme import BACKGROUNDS, CELL_BLOCKS, PIXELS, Cell, Theme
from dfc_tui.frame.frame import Window
from dfc_tui.lessons.lesson import Look

_FEWEST_SITES = 10


class Subject(NamedTuple):
    """What a view must know of the road on show. `run` changes when its rows begin afresh."""

    length: int
    run: int
    kept_rows: int
    insists_on_cars: bool


class Viewport:
    """`count` sites from index `first`, up to `rows_back` rows before the present.

    `widest` caps the count without forgetting the zoom that was chosen.
    """

    def __init__(self, length: int) -> None:
        self.length = length
        self.widest = length
        self.rows_back = 0
        self._chosen = length
        self._first = 0

    @property
    def count(self) -> int:
        return min(self._chosen, self.widest)

    @property
    def first(self) -> int:
        return max(0, min(self._first, self.length - self.count))

    @property
    def sites(self) -> slice:
        return slice(self.first, self.first + self.count)

    def zoom(self, factor: float, around: float = 0.5) -> None:
        """`around` is the share of the view's width that becomes its middle."""
        middle = self.first + around * self.count
        self._choose(max(round(self.count / factor), min(self.count, _FEWEST_SITES)))
        self._first = round(middle - self.count / 2)

    def show(self, first: int, count: int) -> None:
        self._first = first
        self._choose(count)

    def _choose(self, count: int) -> None:
        self._chosen = min(self.length, count)

    def pan(self, direction: int) -> None:
        self._first = self.first + direction * max(1, self.count // 5)


class View:
    """How the road is looked at. Its screen sets `window`, and a switch returns a notice."""

    def __init__(self, subject: Callable[[], Subject], theme: Theme, overwrites: bool) -> None:
        self._subject = subject
        self.theme = theme
        self.overwrites = overwrites
        self.window = Window()
        self.chosen = Viewport(1)
        self._viewed_run = -1

    @property
    def viewport(self) -> Viewport:
        subject = self._subject()
        if self.chosen.length != subject.length:
            self.show_all()
        if self._viewed_run != subject.run:
            self.chosen.rows_back = 0
            self._viewed_run = subject.run
        self.chosen.widest = self.window.sites if subject.insists_on_cars else subject.length
        return self.chosen

    @property
    def shows_sites(self) -> bool:
        """Whether each site in view has a pixel of its own."""
        return self.viewport.count <= self.window.sites

    def show_all(self) -> None:
        self.chosen = Viewport(self._subject().length)

    @property
    def look(self) -> Look:
        sites = self.viewport.sites
        return Look(self.theme.palette, (sites.start + 1, sites.stop))

    def take(self, look: Look) -> None:
        """What a file leaves open is the whole road, in the palette that is in use."""
        self.show_all()
        if look.sites is not None:
            first, last = look.sites
            self.chosen.show(first - 1, last - first + 1)
        if look.palette is not None:
            self.theme = dataclasses.replace(self.theme, palette=look.palette)

    def scroll_back(self, rows: int) -> None:
        oldest = max(0, self._subject().kept_rows - max(self.window.rows, 1))
        self.viewport.rows_back = min(max(self.viewport.rows_back + rows, 0), oldest)

    def toggle_overwriting(self) -> str:
        self.overwrites = not self.overwrites
        return "New rows overwrite old ones." if self.overwrites else "Scrolling."

    def next_palette(self) -> str:
        self.theme = dataclasses.replace(self.theme, palette=next_in(PALETTES, self.theme.palette))
        return f"Palette: {self.theme.palette}."

    def next_blocks(self) -> str:
        """Pixels are among them only where the terminal has them."""
        theme = self.theme
        has_pixels = theme.cell is not None and not theme.uses_glyphs
        choices = (PIXELS, *CELL_BLOCKS) if has_pixels else CELL_BLOCKS
        blocks = next_in(choices, theme.blocks if theme.blocks in choices else choices[0])
        self.theme = dataclasses.replace(theme, blocks=blocks)
        return f"Cars are drawn in {blocks if blocks == PIXELS else blocks + ' blocks'}."

    def use_cell(self, cell: Cell | None) -> str:
        """Take a terminal's answer: the size of its cells, or None if it draws no pixels."""
        theme = self.theme
        self.theme = theme.with_cell(cell)
        if theme.blocks != PIXELS or self.theme.pixel_cell is not None:
            return ""
        self.theme = dataclasses.replace(self.theme, blocks=AUTO)
        cause = (
            "Pixels need colours and Unicode"
            if theme.uses_glyphs
            else "This terminal offers no pixels"
        )
        return f"{cause}, so the diagram is drawn in cells."

    def toggle_background(self) -> str:
        background = next_in(BACKGROUNDS, self.theme.background or BACKGROUNDS[0])
        self.theme = dataclasses.replace(self.theme, background=background)
        return f"Background: {background}."
