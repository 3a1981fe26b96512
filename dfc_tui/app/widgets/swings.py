"""N against time when control acts late, wide enough to count its swings and read a period."""

import numpy as np

from dfc_tui.app.widgets.layout import GUTTER
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import draw_curves, ticks
from dfc_tui.drawing.figures import Series, span_of
from dfc_tui.simulation.history import PERIODS_KEPT

_COLUMNS_PER_TICK = 8


class Swings(Panel):
    def draw(self, canvas: Canvas) -> None:
        history = self.shown.histories[0]
        base = canvas.theme.base
        plot = canvas.part(GUTTER, 0, canvas.width - GUTTER, canvas.height - 1)
        plot.bg[:] = base.road
        if not (plot.width and plot.height and history.counts):
            return
        if self.hides("readings"):
            plot.text(1, 0, "hidden for now", base.muted)
            return

        # Time counts from the left edge, so the ticks stand still, and are short.
        times, counts = np.array(history.counts, float).T
        duration = PERIODS_KEPT * history.period
        times -= max(times[0], times[-1] - duration)
        counts = counts[times >= 0]
        low, high = span_of(counts, margin=0)
        draw_curves(plot, [Series("", times[times >= 0], counts)], (0, duration), (low, high))

        canvas.text_right(GUTTER - 1, 0, f"{high:.0f}", base.muted)
        canvas.text_right(GUTTER - 1, plot.height - 1, f"{low:.0f}", base.muted)
        canvas.text(0, plot.height // 2, "cars", canvas.theme.line_color(0))
        canvas.text(0, plot.height, "time", base.muted)
        _draw_time_axis(canvas.part(GUTTER, plot.height, plot.width, 1), plot, duration)


def _draw_time_axis(axis: Canvas, plot: Canvas, duration: float) -> None:
    base = axis.theme.base
    axis.rule(0, 0)
    for time in ticks(0, duration, axis.width // _COLUMNS_PER_TICK):
        x = int(time / duration * axis.width)
        label = f"┴{time:g}"
        if x + len(label) <= axis.width:
            axis.text(x, 0, label, base.muted)
            is_free = plot.chars[:, x] == " "
            plot.chars[is_free, x] = "│"
            plot.fg[is_free, x] = base.faint
