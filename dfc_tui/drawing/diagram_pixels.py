"""The rows of a diagram in true pixels, many to a line of text."""

import dataclasses
from collections.abc import Mapping
from functools import cache

import numpy as np

from dfc_model.basics.arrays import Ints
from dfc_tui.drawing.density_colors import density_colors
from dfc_tui.drawing.density_view import binned
from dfc_tui.drawing.diagram_rows import FOLLOWED, LEVELS, Row
from dfc_tui.drawing.palettes import as_rgb
from dfc_tui.drawing.picture import Palette, Picture
from dfc_tui.drawing.theme import Cell, Theme

_USUAL_ROWS = 260  # a taller diagram gets thicker rows, or its cars would be specks
# The palette has the road and the Kinds, the followed car, a shock's path, and the densities.
_SHOCK = FOLLOWED + 1
_DENSITIES = 9  # with these it has 16 colours, which is all that a stock xterm can show
_OF_DENSITY = np.array([0, *range(_SHOCK + 1, _SHOCK + 1 + _DENSITIES)], np.uint8)
_MARK_PIXELS = 3


def rows_per_line(cell: Cell, lines: int) -> int:
    """How many rows a line of text holds, in a diagram of so many `lines`."""
    thickness = max(1, round(lines * cell.height / _USUAL_ROWS))
    return max(1, cell.height // thickness)


@cache
def palette_of(theme: Theme) -> Palette:
    theme = dataclasses.replace(theme, colors=256)  # a terminal's own 16 have no known values
    base = theme.base
    densities = density_colors(theme, np.arange(1, _DENSITIES + 1) / _DENSITIES).tolist()
    return tuple(map(as_rgb, (base.road, *theme.cars, base.followed, base.accent, *densities)))


def shows_cars(row: Row, sites: int, width: int) -> bool:
    """Whether a row shows its cars in `width` pixels, with so many sites in view."""
    return row.kinds is not None and sites <= width


def row_colors(row: Row, sites: slice, width: int) -> Ints:
    """By stripe, which is a site, or else a pixel that several sites share."""
    count = sites.stop - sites.start
    stripes = min(count, width)
    if row.kinds is not None and shows_cars(row, count, width):
        colors = row.kinds[sites].astype(np.uint8)
        marks = {FOLLOWED: row.followed_site}
        reach = 0
    else:
        density = binned(row.levels[None, sites] / LEVELS, stripes)[0]
        colors = _OF_DENSITY[np.rint(density * _DENSITIES).astype(int)]
        shock = None if row.shock is None else min(int(row.shock), len(row.levels) - 1)
        marks = {_SHOCK: shock, FOLLOWED: row.followed_site}
        reach = _MARK_PIXELS * stripes // width // 2
    for color, site in marks.items():
        if site is not None and sites.start <= site < sites.stop:
            middle = (site - sites.start) * stripes // count
            colors[max(middle - reach, 0) : middle + reach + 1] = color
    return colors


class PixelPainter:
    """Paints one view of one road, `columns` wide. It colours each row once."""

    def __init__(self, sites: slice, columns: int, per_line: int, cell: Cell, theme: Theme) -> None:
        self._sites = sites
        self._columns = columns
        self._per_line = per_line
        self._cell = cell
        self._palette = palette_of(theme)
        self._width = columns * cell.width
        self._empty = np.zeros(min(sites.stop - sites.start, self._width), np.uint8)
        self._colors: dict[int, Ints] = {}

    def take(self, rows: Mapping[int, Row]) -> None:
        """Take the rows that are to be seen, by their numbers. Any other shows as an empty road."""
        known = self._colors
        self._colors = {
            number: known[number] if number in known else row_colors(row, self._sites, self._width)
            for number, row in rows.items()
        }

    def picture(self, first_row: int, lines: int) -> Picture:
        """The picture for so many lines of text. Each row keeps its thickness as it scrolls."""
        numbers = range(first_row, first_row + lines * self._per_line)
        rows = np.array([self._colors.get(number, self._empty) for number in numbers])
        edges = np.arange(numbers.start, numbers.stop + 1) * self._cell.height // self._per_line
        colors = rows.repeat(np.diff(edges), axis=0)
        return Picture(0, 0, self._columns, self._cell, colors, self._palette, int(edges[0]))
