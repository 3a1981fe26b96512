"""Whole figures, with axes and legends, for a command's output."""

import dataclasses
import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len

from dfc_model.basics.arrays import Floats, Ints
from dfc_tui.drawing import diagram_axes
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.curves import draw_curves, draw_legend, legend_lines, ticks
from dfc_tui.drawing.diagram_cells import draw_line, shows_cars
from dfc_tui.drawing.diagram_rows import CARS
from dfc_tui.drawing.figures import Chart, Diagram, Figure, HeatMap, Series, span_of
from dfc_tui.drawing.palettes import DEFAULT, RAMPS, WHITE
from dfc_tui.drawing.regions import draw_region_labels, resampled
from dfc_tui.drawing.theme import Theme

_MARGIN = 8
_CHART_LINES = 9
_LOW_LINES = 7  # which lets a whole report fit 24 lines
_MAP_LINES = 20
_GLYPH_RAMP = np.array(list(".:-=+*#%@"))


def render(figure: Figure, width: int, theme: Theme) -> Canvas:
    width = max(width, 40)
    if isinstance(figure, Chart):
        return _chart(figure, min(width, 100), theme)
    if isinstance(figure, HeatMap):
        return _heat_map(figure, min(width, 80), theme)
    return _diagram(figure, width, theme)


def _chart(chart: Chart, width: int, theme: Theme) -> Canvas:
    """Curves on their axes, with the legend beside the title if it fits there."""
    height = _LOW_LINES if chart.is_low or chart.y_range == (0, 1) else _CHART_LINES
    labelled = [curve for curve in chart.series if curve.label]
    legend = legend_lines(labelled, width - _MARGIN, theme)
    title_width = cell_len(theme.text(_title(chart))) + 3
    is_beside_the_title = len(legend_lines(labelled, width - title_width, theme)) == 1
    canvas = Canvas(width, height + 3 + (0 if is_beside_the_title else len(legend)), theme)
    series = [_on_scales(chart, curve) for curve in chart.series]
    x, y = np.concatenate([curve.arrays() for curve in series], axis=1)
    xs = span_of(x, margin=0)
    ys = chart.y_range or span_of(y)
    plot = _axes(canvas, chart, width - _MARGIN, height)
    across = _spread(*xs, plot.width, chart.log_x)
    up = _spread(*ys, plot.height, chart.log_y)
    _ticks(canvas, plot, across, up)
    draw_curves(plot, series, xs, ys)
    if is_beside_the_title:
        draw_legend(canvas, title_width, 0, labelled)
    else:
        draw_legend(canvas.part(_MARGIN, height + 3, width - _MARGIN, len(legend)), 0, 0, labelled)
    return canvas


def _on_scales(chart: Chart, curve: Series) -> Series:
    """The curve as it is drawn. On a log scale, what is not positive becomes a gap."""

    def logarithm(values: Floats) -> Floats:
        return np.log10(np.where(values > 0, values, np.nan))

    x, y = curve.arrays()
    if chart.log_x:
        x = logarithm(x)
    if chart.log_y:
        y = logarithm(y)
    return dataclasses.replace(curve, x=x, y=y)


def _heat_map(heat: HeatMap, width: int, theme: Theme) -> Canvas:
    """Cells are equal in size even where their values are unevenly spaced."""
    canvas = Canvas(width, _MAP_LINES + 4, theme)
    plot = _axes(canvas, heat, width - _MARGIN - 10, _MAP_LINES)
    height = plot.height * theme.rows_per_line
    low, high = heat.limits()
    _fill(plot, (resampled(heat.values, plot)[::-1] - low) / (high - low))
    if heat.regions is None:
        _ticks(canvas, plot, _cell_ticks(heat.x, plot.width), _cell_ticks(heat.y, plot.height))
    else:
        _ticks(canvas, plot, _spread(0, 1, plot.width), _spread(0, 1, plot.height))
        names = resampled(heat.regions.phase, plot)[::-1]
        _outline(plot, names[:: theme.rows_per_line])
        draw_region_labels(plot, names)

    bar = canvas.part(_MARGIN + plot.width + 1, 1, 2, plot.height)
    _fill(bar, np.linspace([1, 1], [0, 0], height))
    for share, value in ((0, high), (0.5, (low + high) / 2), (1, low)):
        y = 1 + round(share * (plot.height - 1))
        canvas.text(_MARGIN + plot.width + 4, y, f"{value:.3g}", theme.base.muted)
    canvas.text_right(width, 0, heat.value_label, theme.base.muted)
    return canvas


def _diagram(diagram: Diagram, width: int, theme: Theme) -> Canvas:
    """Under a title and a legend: the rows with their times, and then the site axis."""
    room = width - _MARGIN
    sites = diagram.parameters.length
    if diagram.view == CARS:
        sites = min(sites, room * theme.sites_per_column)
    columns = _columns_for(sites, room, theme)
    rows = diagram.rows
    per_line = theme.rows_per_line
    lines = [rows[first : first + per_line] for first in range(0, len(rows), per_line)]

    canvas = Canvas(width, len(lines) + 3, theme)
    muted = theme.base.muted
    canvas.text(0, 0, diagram.title, emphasis=BOLD)
    canvas.text(1, 1, "time", muted)
    picture = canvas.part(_MARGIN, 2, columns, len(lines))
    for y, pair in enumerate(lines):
        draw_line(picture.part(0, y, columns, 1), pair, slice(0, sites))
        if diagram.has_regimes:
            diagram_axes.draw_rate(canvas, _MARGIN - 2, 2 + y, [row.is_plus for row in pair])
    _draw_times(canvas.part(0, 2, _MARGIN - 3, len(lines)), [pair[-1].time for pair in lines])

    has_cars = shows_cars(rows, sites, picture)
    diagram_axes.draw_diagram_legend(
        canvas.part(_MARGIN, 1, room, 1),
        roads=None if has_cars else rows[0].roads,
        is_paired=sites > columns,
        has_regimes=diagram.has_regimes,
    )
    parameters = diagram.parameters
    marks = diagram_axes.detector_marks(parameters)
    if parameters.bottleneck_site:
        marks.append(diagram_axes.bottleneck_mark(parameters))
    bottom = canvas.height - 1
    canvas.text(1, bottom, "site", muted)
    diagram_axes.draw_site_axis(canvas.part(_MARGIN, bottom, columns, 1), 0, sites, marks)
    return canvas


def _draw_times(margin: Canvas, ends: list[float]) -> None:
    """Label every few lines, given the time at which each ends."""
    usual = (ends[-1] - ends[0]) / (len(ends) - 1) if len(ends) > 1 else ends[0] + 1
    spans = list(pairwise([ends[0] - usual, *ends]))
    for y, label in enumerate(diagram_axes.time_labels(spans, margin.width)):
        margin.text_right(margin.width, y, label, margin.theme.base.muted)


def _columns_for(sites: int, room: int, theme: Theme) -> int:
    """As many as give each site the same width, if that can be done."""
    if sites <= room:
        return sites * (room // sites)
    if sites <= room * theme.sites_per_column:
        return math.ceil(sites / 2)
    return room


def _title(figure: Chart | HeatMap) -> str:
    return f"{figure.y_label} against {figure.x_label}"


def _axes(canvas: Canvas, figure: Chart | HeatMap, width: int, height: int) -> Canvas:
    """Draw the title and the two axes, and return the canvas within them."""
    base = canvas.theme.base
    canvas.text(0, 0, _title(figure), emphasis=BOLD)
    for y in range(1, height + 1):
        canvas.text(_MARGIN - 1, y, "│", base.faint)
    canvas.text(_MARGIN - 1, height + 1, "└" + "─" * width, base.faint)
    return canvas.part(_MARGIN, 1, width, height)


def _ticks(canvas: Canvas, plot: Canvas, across: dict[int, float], up: dict[int, float]) -> None:
    """Label the axes, from the value at each cell that is to have a tick."""
    base = canvas.theme.base
    free = 0
    for cell, value in across.items():
        label = _tick_label(value)
        x = min(_MARGIN + cell - len(label) // 2, canvas.width - len(label))
        if x >= free:
            canvas.text(_MARGIN + cell, plot.height + 1, "┬", base.faint)
            free = canvas.text(x, plot.height + 2, label, base.muted) + 2
    for cell, value in up.items():
        label = canvas.first_fit(f"{value:g}", f"{value:.4g}", f"{value:.0e}", width=_MARGIN - 1)
        canvas.text_right(_MARGIN - 1, plot.height - cell, label, base.muted)
        canvas.text(_MARGIN - 1, plot.height - cell, "┤", base.faint)


def _tick_label(value: float) -> str:
    if value >= 1e5:
        return f"{value:.0f}"
    return f"{value:.4g}" if value < 1 else f"{value:g}"


def _spread(low: float, high: float, cells: int, is_log: bool = False) -> dict[int, float]:
    """Round values along an axis of so many cells, each by its cell."""
    values = ticks(low, high, 6 if cells > _CHART_LINES else 4)
    if (low, high, cells) == (0, 1, _LOW_LINES):
        values = [0, 0.5, 1]
    if is_log:  # whole powers of ten, if there are any
        values = [value for value in values if value % 1 == 0] or values
    by_cell = {}
    for value in values:
        cell = min(int((value - low) / (high - low) * cells), cells - 1)
        by_cell[cell] = float(f"{10**value:.2g}") if is_log else value
    return by_cell


def _cell_ticks(values: Floats, cells: int) -> dict[int, float]:
    """Up to ten of the values, each by the cell at the middle of its share of the axis."""
    every = math.ceil(len(values) / 10)
    return {int((k + 0.5) * cells / len(values)): values[k] for k in range(0, len(values), every)}


def _fill(canvas: Canvas, shares: Floats) -> None:
    """Shade by values from 0 to 1, and leave NaN blank."""
    theme = canvas.theme
    is_blank = np.isnan(shares)

    def levels(count: int) -> Ints:
        return np.clip(np.nan_to_num(shares) * count, 0, count - 1).astype(int)

    if theme.uses_glyphs:
        canvas.chars[:] = np.where(is_blank, " ", _GLYPH_RAMP[levels(len(_GLYPH_RAMP))])
    else:
        ramp = np.array(RAMPS[theme.colors])
        canvas.pixels(np.where(is_blank, theme.base.faint, ramp[levels(len(ramp))]))


def _outline(canvas: Canvas, names: NDArray[np.str_]) -> None:
    """Mark each cell whose phase differs from that to its left, or above it."""
    edge = np.zeros(names.shape, bool)
    edge[:, 1:] = names[:, 1:] != names[:, :-1]
    edge[1:] |= names[1:] != names[:-1]
    canvas.chars[edge] = " " if canvas.theme.uses_glyphs else "·"
    canvas.fg[edge] = WHITE.get(canvas.theme.colors, DEFAULT)
