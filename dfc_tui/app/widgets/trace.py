"""The mean density over the latest rows, against the threshold."""

import math
from itertools import islice

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import draw_curves, draw_level
from dfc_tui.drawing.figures import Series

_ROWS = 240
_LEFT = 5
_SEEN_COLOR, _TWIN_COLOR = 1, 3


class Trace(Panel):
    def draw(self, canvas: Canvas) -> None:
        threshold, base = self.shown.scene.parameters.rho_star, canvas.theme.base
        is_late = bool(self.shown.scene.parameters.delay) and self.shown.scene.ring is None
        others = {"seen": _SEEN_COLOR} if is_late else {}
        others |= {"twin": _TWIN_COLOR} if len(self.shown.roads) > 1 else {}
        title = canvas.first_fit(
            "density in time", "density", width=canvas.width - 1 - 6 * len(others)
        )
        end = canvas.text(1, 0, title, base.muted)
        for label, color in others.items():
            end = canvas.text(end + 2, 0, label, canvas.theme.line_color(color))
        plot = canvas.part(_LEFT, 1, canvas.width - _LEFT, canvas.height - 1)
        if not plot.width or not plot.height:
            return
        plot.bg[:] = base.road
        if self.hides("readings"):
            return
        series = []
        for road in reversed(self.shown.roads):
            rows = list(islice(reversed(road.rows), _ROWS))[::-1]
            # Rows, not time, set the pace, as in the diagram.
            places = range(road.row_count - len(rows), road.row_count)
            densities = [row.density for row in rows]
            if is_late and road.has_feedback:
                seen = [row.seen_density for row in rows]
                series.append(Series("", places, seen, "dashed", _SEEN_COLOR))
            series.append(
                Series("", places, densities, "line", 0 if road.has_feedback else _TWIN_COLOR)
            )
        has_level = "rho_star" in self.shown.controls
        values = [threshold] * has_level + [value or 0.0 for curve in series for value in curve.y]
        low, high = 10 * min(values, default=0), 10 * max(values, default=1)
        span = max(0, math.ceil(low - 1.2)) / 10, min(10, math.floor(high + 1.2)) / 10
        end = max(_ROWS, self.shown.roads[0].row_count)
        draw_curves(plot, [curve for curve in series if len(curve.x)], (end - _ROWS, end), span)
        labels = {0: f"{span[1]:g}", plot.height - 1: f"{span[0]:g}"}
        labels |= {draw_level(plot, threshold, span): "ρ*"} if has_level else {}
        for row, label in labels.items():
            canvas.text_right(_LEFT - 1, row + 1, label, base.muted)
