"""The mean density over the latest rows, against the threshold."""

import math
from itertools import islice

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import draw_curves, draw_level
from dfc_tui.drawing.figures import Series

_ROWS = 240
_LEFT = 5
_TWIN_COLOR = 3


class Trace(Panel):
    def draw(self, canvas: Canvas) -> None:
        threshold, ground = self.shown.scene.parameters.rho_star, canvas.theme.ground
        end = canvas.text(1, 0, "density in time", ground.muted)
        if len(self.shown.roads) > 1:
            canvas.text(end + 2, 0, "twin", canvas.theme.line_color(_TWIN_COLOR))
        plot = canvas.part(_LEFT, 1, canvas.width - _LEFT, canvas.height - 1)
        if not plot.width or not plot.height:
            return
        plot.bg[:] = ground.road
        if self.hides("readings"):
            return
        series = []
        for road in reversed(self.shown.roads):
            rows = list(islice(reversed(road.rows), _ROWS))[::-1]
            # Rows, not time, set the pace, as in the diagram.
            places = range(road.row_count - len(rows), road.row_count)
            densities = [row.density for row in rows]
            series.append(
                Series("", places, densities, "line", 0 if road.has_feedback else _TWIN_COLOR)
            )
        values = [threshold, *(value or 0.0 for curve in series for value in curve.y)]
        span = (
            max(0, math.ceil(min(values) * 10 - 1.2)) / 10,
            min(10, math.floor(max(values) * 10 + 1.2)) / 10,
        )
        end = max(_ROWS, self.shown.roads[0].row_count)
        level_row = draw_level(plot, threshold, span, ground.muted)
        draw_curves(plot, [curve for curve in series if len(curve.x)], (end - _ROWS, end), span)
        labels = {0: f"{span[1]:g}", plot.height - 1: f"{span[0]:g}", level_row: "ρ*"}
        for row, label in labels.items():
            canvas.text_right(_LEFT - 1, row + 1, label, ground.muted)
