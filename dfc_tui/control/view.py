"""How the road is looked at: the theme, and the part of it that is in view."""

import dataclasses
from collections.abc import Callable

from dfc_tui.control.increments import next_in
from dfc_tui.drawing.diagram_rows import CARS
from dfc_tui.drawing.palettes import PALETTES
from dfc_tui.drawing.theme import BACKGROUNDS, BLOCKS, Theme
from dfc_tui.lessons.lesson import Look
from dfc_tui.simulation.history import Snapshot

_FEWEST_SITES = 10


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
    """`pane_size` is the columns and lines of one road's diagram. Switches return a message."""

    def __init__(self, shown: Callable[[], Snapshot], theme: Theme, overwrites: bool) -> None:
        self._shown = shown
        self.theme = theme
        self.overwrites = overwrites
        self.pane_size = (50, 12)
        self.chosen = Viewport(1)
        self._viewed_run = -1

    @property
    def viewport(self) -> Viewport:
        shown = self._shown()
        if self.chosen.length != shown.scene.parameters.length:
            self.show_all()
        if self._viewed_run != shown.run:
            self.chosen.rows_back = 0
            self._viewed_run = shown.run
        self.chosen.widest = self._pixels if shown.scene.view == CARS else self.chosen.length
        return self.chosen

    @property
    def shows_sites(self) -> bool:
        """Whether each site in view has a pixel of its own."""
        return self.viewport.count <= self._pixels

    @property
    def visible_rows(self) -> int:
        _, lines = self.pane_size
        return lines * self.theme.rows_per_line

    @property
    def _pixels(self) -> int:
        columns, _ = self.pane_size
        return columns * self.theme.sites_per_column

    def show_all(self) -> None:
        self.chosen = Viewport(self._shown().scene.parameters.length)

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
        oldest = max(0, len(self._shown().histories[0].rows) - self.visible_rows)
        self.viewport.rows_back = min(max(self.viewport.rows_back + rows, 0), oldest)

    def toggle_overwriting(self) -> str:
        self.overwrites = not self.overwrites
        return "New rows overwrite old ones." if self.overwrites else "Scrolling."

    def next_palette(self) -> str:
        self.theme = dataclasses.replace(self.theme, palette=next_in(PALETTES, self.theme.palette))
        return f"Palette: {self.theme.palette}."

    def next_blocks(self) -> str:
        self.theme = dataclasses.replace(self.theme, blocks=next_in(BLOCKS, self.theme.blocks))
        return f"Cars are drawn in {self.theme.blocks} blocks."

    def toggle_background(self) -> str:
        background = next_in(BACKGROUNDS, self.theme.background or BACKGROUNDS[0])
        self.theme = dataclasses.replace(self.theme, background=background)
        return f"Background: {background}."
