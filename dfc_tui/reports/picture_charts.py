"""A chart in Matplotlib, which can be read in grey and at the width of a journal's column."""

import math
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from dfc_tui.drawing.figures import Chart, HeatMap, Series, span_of

_MARKERS = "osD^vP<X>"
_DASHES = ((4, 2), (6, 2, 1, 2), (1.2, 1.6), (9, 2.5), (6, 2, 1, 2, 1, 2))
_MARKERS_ON_A_LINE = 10
_SYMBOLS = {"density": "ρ", "current": "J"}
_MOST_LOG_TICKS = 8
_FEW_DECADES = 150  # a ratio up to which 2 and 5 get ticks too
_ROOM = 0.02  # of the range, so that no curve lies on the frame


def named(label: str) -> str:
    """An axis has the quantity's symbol beside its name."""
    return f"{label} {_SYMBOLS[label]}" if label in _SYMBOLS else label


def line_color(number: int) -> Any:
    colors = matplotlib.rcParams["axes.prop_cycle"].by_key().get("color", ["black"])
    return colors[number % len(colors)]


def draw_chart(axes: Axes, chart: Chart) -> None:
    """Each curve has a marker or a dash of its own, so those that coincide still show."""
    lines = [series for series in chart.series if series.stroke == "line"]
    # A theory keeps its dash, for whichever result it is drawn again.
    dashes = list(dict.fromkeys(s.label for s in chart.series if s.stroke == "dashed" and s.label))
    for series in chart.series:
        x, y = series.arrays()
        style: dict[str, Any] = {"color": line_color(series.color), "label": series.label or None}
        if series.stroke == "dashed":
            pattern = _DASHES[dashes.index(series.label) % len(_DASHES) if series.label else 0]
            axes.plot(x, y, dashes=pattern, zorder=3, **style)
        elif series.stroke == "points":
            _points(axes, series, style)
        else:
            place = next(number for number, line in enumerate(lines) if line is series)
            _line(axes, series, style, place, len(lines))
    axes.set(xlabel=named(chart.x_label), ylabel=named(chart.y_label))
    use_log_axes(axes, chart)
    box = axes.dataLim
    if np.isfinite(box.get_points()).all():
        lowest_x = box.minposx if chart.log_x else box.x0
        lowest_y = box.minposy if chart.log_y else box.y0
        _end_on_ticks(axes.xaxis, lowest_x, box.x1, chart.log_x)
        room = 0 if chart.log_y else _ROOM * box.height
        lowest_y = max(lowest_y - room, 0) if lowest_y >= 0 else lowest_y - room
        bottom, top = chart.y_range or (lowest_y, box.y1 + room)
        _end_on_ticks(axes.yaxis, bottom, top, chart.log_y)
    axes.set(xlim=axes.get_xticks()[[0, -1]], ylim=axes.get_yticks()[[0, -1]])


def _marker(series: Series) -> dict[str, Any]:
    return {"marker": _MARKERS[series.color % len(_MARKERS)], "fillstyle": "none"}


def _points(axes: Axes, series: Series, style: dict[str, Any]) -> None:
    x, y = series.arrays()
    error = None if series.error is None else np.array(series.error, float)
    style |= _marker(series) | {"linestyle": "none", "zorder": 4}
    if len(x) == 1 and series.is_theory:  # it marks a point of another curve
        style |= {"markersize": 11, "markeredgewidth": 1.8}
    elif len(x) >= 40:
        style["markersize"] = 3.5
    bars = axes.errorbar(x, y, error, capsize=2, elinewidth=1, **style)
    bars.lines[0].set_clip_on(False)  # a marker on the frame stays whole


def _line(axes: Axes, series: Series, style: dict[str, Any], place: int, lines: int) -> None:
    """A measured line, or one among several, has markers where the others have none."""
    x, y = series.arrays()
    every = max(len(x) // _MARKERS_ON_A_LINE, 1)
    marked = (int(every * (place + 0.5) / lines), every)
    if series.error is not None or lines > 1:
        style |= _marker(series) | {"markevery": marked}
    if series.error is None:
        axes.plot(x, y, **style)
        return
    error = np.array(series.error, float)
    axes.errorbar(x, y, error, errorevery=marked, capsize=2, elinewidth=1, **style)
    axes.fill_between(x, y - error, y + error, color=style["color"], alpha=0.25, linewidth=0)


def use_log_axes(axes: Axes, figure: Chart | HeatMap) -> None:
    if figure.log_x:
        axes.set_xscale("log")
        _label_plainly(axes.xaxis)
    if figure.log_y:
        axes.set_yscale("log")
        _label_plainly(axes.yaxis)


def _label_plainly(axis: Axis) -> None:
    """As 100 and not 10². An axis of few decades gets 2 and 5 too, or it might have no label."""
    low, high = axis.get_view_interval()
    if high < 1000 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())


def _end_on_ticks(axis: Axis, low: float, high: float, is_log: bool) -> None:
    """Give it round ticks, of which the first and the last just enclose the values."""
    if high - low <= 1e-9 * abs(high):  # a single value
        low, high = span_of(np.array([low, high]))
    if not is_log:
        ticks = np.array(MaxNLocator(6, steps=[1, 2, 2.5, 4, 5, 10]).tick_values(low, high))
    elif 0 < low <= high:
        decades = 10.0 ** np.arange(
            math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 2
        )
        ticks = np.outer(decades, (1, 2, 5)).ravel() if high < _FEW_DECADES * low else decades
    else:
        return
    slack = 0 if is_log else 1e-9 * (ticks[-1] - ticks[0])
    first = max(int(ticks.searchsorted(low + slack + 1e-12 * abs(low), "right")) - 1, 0)
    last = max(int(ticks.searchsorted(high - slack - 1e-12 * abs(high))), first + 1)
    ticks = ticks[first : last + 1]
    if is_log and len(ticks) > _MOST_LOG_TICKS and high >= _FEW_DECADES * low:
        ticks = ticks[0] * 100.0 ** np.arange(len(ticks) // 2 + 1)
    axis.set_ticks(ticks)
