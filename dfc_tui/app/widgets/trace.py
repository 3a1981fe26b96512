"""The density over the latest rows, and what the controller sees of it, against the threshold."""

import math
from itertools import islice

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import draw_curves, draw_level
from dfc_tui.drawing.diagram_axes import SEEN_COLOR
from dfc_tui.drawing.figures import Series

_ROWS = 240
_LEFT = 5
DENSITY_COLOR = 0
TWIN_COLOR = 3


class Trace(Panel):
    def draw(self, canvas: Canvas) -> None:
        self._draw_title(canvas)
        plot = canvas.part(_LEFT, 1, canvas.width - _LEFT, canvas.height - 1)
        if not plot.width or not plot.height:
            return
        plot.bg[:] = canvas.theme.base.road
        if self.hides("readings"):
            return
        # Rows, not time, set the pace. A slow swing is shown over the same rows as in the diagram.
        row_count = max(self.controller.view.visible_rows, 2) if self.shown.span else _ROWS
        series = self._series(row_count)
        values = [value or 0.0 for curve in series for value in curve.y]
        threshold = self.shown.scene.parameters.rho_star
        has_threshold = "rho_star" in self.shown.controls
        low, high = _span_in_tenths([*values, threshold] if has_threshold else values)
        end = max(row_count, self.shown.histories[0].row_count)
        draw_curves(plot, series, (end - row_count, end), (low, high))

        labels = {0: f"{high:g}", plot.height - 1: f"{low:g}"}
        if has_threshold:
            labels[draw_level(plot, threshold, (low, high))] = "ρ*"
        for row, label in labels.items():
            canvas.text_right(_LEFT - 1, row + 1, label, canvas.theme.base.muted)

    @property
    def _line_names(self) -> dict[str, int]:
        """None are needed while the controller sees the road as it is."""
        ends = self.shown.scene.parameters.ends
        if not ends.detector.is_whole_road:
            return {"road": DENSITY_COLOR, "detector": SEEN_COLOR}
        return {"now": DENSITY_COLOR, "τ ago": SEEN_COLOR} if ends.delay else {}

    def _draw_title(self, canvas: Canvas) -> None:
        keys = self._line_names
        if len(self.shown.histories) > 1:
            keys["twin"] = TWIN_COLOR
        room = canvas.width - 1 - sum(canvas.measure(label) + 1 for label in keys)
        title = canvas.first_fit("density in time", "density", "ρ", width=room)
        end = canvas.text(1, 0, title, canvas.theme.base.muted)
        for label, color in keys.items():
            end = canvas.text(end + 1, 0, label, canvas.theme.line_color(color))

    def _series(self, row_count: int) -> list[Series]:
        """The road with control comes last, so that it lies on top."""
        series = []
        for history in reversed(self.shown.histories):
            rows = list(islice(reversed(history.rows), row_count))[::-1]
            if not rows:
                continue
            places = range(history.row_count - len(rows), history.row_count)
            if self._line_names and history.heeds_threshold:
                seen = [row.seen_density for row in rows]
                series.append(Series("", places, seen, "dashed", SEEN_COLOR))
            color = DENSITY_COLOR if history.heeds_threshold else TWIN_COLOR
            series.append(Series("", places, [row.density for row in rows], "line", color))
        return series


def _span_in_tenths(values: list[float]) -> tuple[float, float]:
    """Whole tenths that hold the values, with a little room."""
    low = math.ceil(10 * min(values, default=0) - 1.2)
    high = math.floor(10 * max(values, default=1) + 1.2)
    return max(0, low) / 10, min(10, high) / 10
