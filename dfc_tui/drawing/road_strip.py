"""The road itself, with its cars, in cells and in pixels."""

from collections.abc import Sequence

import numpy as np

from dfc_model.basics.arrays import Ints
from dfc_tui.drawing import diagram_cells
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.diagram_axes import PREDICTED_SHOCK, Mark, mark_color
from dfc_tui.drawing.diagram_rows import FOLLOWED, Row
from dfc_tui.drawing.picture import Picture, stripe_edges
from dfc_tui.drawing.pixel_plots import PixelPlot
from dfc_tui.drawing.theme import Cell, Theme

_LEAST_CAR_WITH_A_GAP = 3  # pixels


def draw_road_in_cells(canvas: Canvas, row: Row, sites: slice, marks: Sequence[Mark]) -> None:
    """Draw the cars on the middle line, or their density where they cannot be told apart."""
    theme = canvas.theme
    line = canvas.part(0, (canvas.height - 1) // 2, canvas.width, 1)
    count = sites.stop - sites.start
    canvas.bg[:] = theme.base.background if theme.uses_glyphs else theme.base.faint
    if theme.uses_glyphs or not diagram_cells.shows_cars([row], count, line):
        diagram_cells.draw_line(line, [row] * theme.rows_per_line, sites)
        return
    colors = _car_colors(row, sites, theme, empty=theme.base.faint)
    if count > canvas.width:
        halves = colors[np.arange(2 * canvas.width) * count // (2 * canvas.width)]
        line.chars[:] = "▌"
        line.fg[:], line.bg[:] = halves[::2], halves[1::2]
        return
    edges = stripe_edges(count, canvas.width)
    for site in np.flatnonzero(colors != theme.base.faint).tolist():
        room = int(edges[site + 1] - edges[site])
        line.text(int(edges[site]), 0, "█" * (room - 1) or "■", int(colors[site]))
    for mark in _obstacles(marks, sites):
        x = min(int((mark.distance - sites.start) / count * canvas.width), canvas.width - 1)
        if line.chars[0, x] == " ":
            line.text(x, 0, "│", mark_color(mark.name, theme), BOLD)


def draw_road_in_pixels(
    canvas: Canvas, cell: Cell, row: Row, sites: slice, marks: Sequence[Mark]
) -> list[Picture]:
    """Return the pictures of a road between two kerbs, with what stands on it."""
    plot = PixelPlot(canvas, cell)
    base = plot.theme.base
    count = sites.stop - sites.start
    if row.kinds is None or count > plot.width:
        draw_road_in_cells(canvas, row._replace(kinds=None), sites, marks)
        return []
    kerb = max(plot.height // 8, 2)
    plot.colors[:] = base.background
    plot.colors[kerb:-1] = base.muted
    plot.colors[kerb + 1 : -2] = base.road

    edges = stripe_edges(count, plot.width)
    cars = _car_colors(row, sites, plot.theme, empty=base.road).repeat(np.diff(edges))
    if plot.width >= _LEAST_CAR_WITH_A_GAP * count:
        for behind in range(max(plot.width // count // 5, 1)):
            cars[edges[:-1] + behind] = base.road
    middle = (kerb + plot.height) // 2
    half = max(min(plot.width // count, plot.height // 4), plot.height // 5)
    plot.colors[middle - half : middle + half] = cars

    def pixel(distance: float) -> int:
        return int(np.clip((distance - sites.start) / count * plot.width, 0, plot.width))

    for mark in marks:
        if mark.begin is not None:
            stretch = slice(pixel(mark.begin - 0.5), pixel(mark.distance + 0.5))
            plot.colors[kerb : kerb + 2, stretch] = mark_color(mark.name, plot.theme)
            plot.colors[-3:-1, stretch] = mark_color(mark.name, plot.theme)
    for mark in _obstacles(marks, sites):
        x = min(max(pixel(mark.distance), 1), plot.width - 1)
        plot.colors[:, x - 1 : x + 1] = mark_color(mark.name, plot.theme)
    return plot.pictures()


def _obstacles(marks: Sequence[Mark], sites: slice) -> list[Mark]:
    """Return the bottleneck or the light, if that is in view."""
    points = (mark for mark in marks if mark.begin is None and mark.name != PREDICTED_SHOCK)
    return [mark for mark in points if sites.start <= mark.distance <= sites.stop]


def _car_colors(row: Row, sites: slice, theme: Theme, empty: int) -> Ints:
    assert row.kinds is not None
    kinds = row.kinds.copy()
    if row.followed_site is not None and kinds[row.followed_site]:
        kinds[row.followed_site] = FOLLOWED
    colors: Ints = np.array([empty, *theme.cars, theme.base.followed])[kinds[sites]]
    return colors
