"""N against time, on the diagram's clock."""

import math

import numpy as np

from dfc_tui.app.widgets.layout import GUTTER
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import draw_curves, draw_level, draw_scale, ticks
from dfc_tui.drawing.diagram_axes import time_label
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.pixel_plots import PixelPlot
from dfc_tui.frame.parts import Trace

_COLUMNS_PER_TICK = 4
_MOST_TICKS = 9
_WIDE = 40  # columns, under which a second swing or a grid would hide the first


class TracePanel(Panel):
    PARTS = ("trace",)

    def draw(self, canvas: Canvas) -> None:
        """N against the diagram's time, with the level of N*."""
        trace = self.frame.trace
        base = canvas.theme.base
        plot = canvas.part(GUTTER, 0, canvas.width - GUTTER, canvas.height - 1)
        if not plot.width or not plot.height:
            return
        plot.bg[:] = base.road
        if not trace.curves:
            plot.text(1, 0, "hidden for now", base.muted)
            return
        is_wide = plot.width >= _WIDE
        curves = [curve for curve in trace.curves if is_wide or curve.stroke == "line"]
        low, high = _whole_span(curves, trace.threshold)
        spans = ((trace.begin, trace.end), (low, high))
        pixels = PixelPlot(plot, cell, *spans) if (cell := self.pixel_cell) else None
        if pixels is None:
            draw_curves(plot, curves, *spans)

        labels: dict[float, str] = {}
        if trace.threshold is not None:
            if pixels is None:
                draw_level(plot, trace.threshold, (low, high))
            else:
                pixels.level(trace.threshold)
            labels[trace.threshold] = "N*"
        labels |= {low: f"{low}", high: f"{high}"}
        draw_scale(canvas.part(0, 0, GUTTER, plot.height), labels, (low, high))
        canvas.text(1, plot.height // 2, "N", canvas.theme.line_color(0))
        canvas.text(1, plot.height, "time", base.muted)
        _draw_time_axis(canvas.part(GUTTER, plot.height, plot.width, 1), pixels or plot, trace)
        end = plot.width
        for curve in curves[:-1]:
            plot.text_right(end, 0, curve.label, canvas.theme.line_color(curve.color))
            end -= len(curve.label) + 1
        if pixels is not None:
            for curve in curves:
                pixels.curve(curve)
            self.pictures = [picture.moved(GUTTER, 0) for picture in pixels.pictures()]


def _whole_span(curves: list[Series], threshold: float | None) -> tuple[int, int]:
    """The range of the plot, in whole fives of cars, so that its scale seldom moves."""
    values = np.concatenate([curve.arrays()[1] for curve in curves])
    if threshold is not None:
        values = np.append(values, threshold)
    low = 5 * math.floor(values.min() / 5)
    return low, max(5 * math.ceil(values.max() / 5), low + 5)


def _draw_time_axis(axis: Canvas, plot: Canvas | PixelPlot, trace: Trace) -> None:
    """A swing also gets a grid, to read its period by."""
    base = axis.theme.base
    axis.rule(0, 0)
    most = min(axis.width // _COLUMNS_PER_TICK + 1, _MOST_TICKS)
    times = [round(time) for time in ticks(trace.begin, trace.end, most) if time % 1 == 0]
    step = math.gcd(*times) or 1
    free_from = 0
    for time in times:
        x = int((time - trace.begin) / (trace.end - trace.begin) * axis.width)
        is_cramped = axis.width < _WIDE and step % 1000 == 0 and time < 1e5
        label = "┴" + time_label(time, step, 3 if is_cramped else GUTTER - 1)
        if free_from <= x <= axis.width - len(label):
            free_from = axis.text(x, 0, label, base.muted)
        if not (trace.is_swinging and _WIDE <= axis.width > x):
            continue
        if isinstance(plot, PixelPlot):
            plot.upright(time)
        else:
            is_free = plot.chars[:, x] == " "
            plot.chars[is_free, x] = "│"
            plot.fg[is_free, x] = base.faint
