"""The space-time diagram: sites rightwards, time downwards."""

import numpy as np
from textual import events

from dfc_model.model.arrays import Ints
from dfc_model.theory.prediction import prediction_if_any
from dfc_tui.app.widgets.layout import GUTTER, panes
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.controller import Controller
from dfc_tui.drawing import road_rows
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.simulation.observed_road import ObservedRoad, Row
from dfc_tui.text.wording import number, short_number

_LINES_PER_LABEL = 5
_WHEEL_ROWS = 6


class Diagram(Panel):
    def __init__(self, controller: Controller, id: str) -> None:
        super().__init__(controller, id)
        self._view: object = None
        self._shades: dict[tuple[ObservedRoad, int], Ints] = {}
        self._readings: dict[ObservedRoad, tuple[float, float | None]] = {}

    @property
    def _top(self) -> int:
        """Lines above the rows: the legend, and the twins' titles."""
        return 3 if len(self.simulation.roads) > 1 else 1

    @property
    def visible_rows(self) -> int:
        return max(0, self.size.height - self._top - 1) * self.controller.theme.rows_per_line

    def on_mouse_scroll_up(self) -> None:
        self.steer(lambda c: c.scroll_back(_WHEEL_ROWS))

    def on_mouse_scroll_down(self) -> None:
        if self.controller.is_paused:
            self.steer(lambda c: c.scroll_back(-_WHEEL_ROWS))

    def on_click(self, event: events.Click) -> None:
        """A double click zooms in there, and a right click out."""
        factor = 0.5 if event.button == 3 else 2 if event.chain > 1 else 1
        for left, width in panes(self.size.width, len(self.simulation.roads)):
            if factor != 1 and left <= event.x < left + width:
                share = (event.x + 0.5 - left) / width
                self.steer(lambda c: c.viewport.zoom(factor, share))  # noqa: B023

    def note_readings(self) -> None:
        """The twins' figures change at the pace of the plots, so that they can be read."""
        self._readings = {
            observed: (observed.average.current, observed.average.travel_time)
            for observed in self.simulation.roads
        }

    def draw(self, canvas: Canvas) -> None:
        roads, view, ground = (
            self.simulation.roads,
            self.controller.viewport,
            canvas.theme.ground,
        )
        lines, axis = self._first_rows(), canvas.height - 1
        canvas.text(1, 0, "time", ground.muted)
        canvas.text(1, axis, "site", ground.muted)
        road_rows.draw_kind_legend(canvas.part(GUTTER, 0, canvas.width, 1))
        self._draw_gutter(canvas.part(0, self._top, GUTTER, len(lines)), lines)
        if self._view != (seen := (view.sites, canvas.width, len(roads), canvas.theme)):
            self._view, self._shades = seen, {}
        known, self._shades = self._shades, {}
        for observed, (left, width) in zip(roads, panes(canvas.width, len(roads)), strict=True):
            self._draw_rows(canvas.part(left, self._top, width, len(lines)), observed, lines, known)
            shock = getattr(prediction_if_any(observed.parameters), "shock_position", None)
            shock = None if shock is None else shock * view.length
            road_rows.draw_site_axis(
                canvas.part(left, axis, width, 1), view.first, view.count, shock
            )
            if len(roads) > 1:
                self._draw_title(canvas.part(left, 1, width, 2), observed)

    def _first_rows(self) -> list[int | None]:
        """The number of each line's upper row. None is the sweep's cursor."""
        controller, per_line = self.controller, self.controller.theme.rows_per_line
        height, end = self.visible_rows // per_line, controller.simulation.main.row_count
        if not controller.is_sweeping or controller.viewport.rows_back or height < 2:
            first = max(0, end - controller.viewport.rows_back - self.visible_rows)
            return list(range(first, first + self.visible_rows, per_line))
        cursor = -(-end // per_line) if controller.is_paused else end // per_line
        ages = ((cursor - y) % height for y in range(height))
        return [(cursor - age) * per_line if age else None for age in ages]

    def _draw_rows(
        self,
        canvas: Canvas,
        observed: ObservedRoad,
        lines: list[int | None],
        known: dict[tuple[ObservedRoad, int], Ints],
    ) -> None:
        per_line = canvas.theme.rows_per_line
        if not canvas.width or not lines:
            return
        picture = np.zeros((len(lines) * per_line, canvas.width), int)
        for y in range(len(picture)):
            first = lines[y // per_line]
            if first is not None and (row := observed.row(index := first + y % per_line)):
                cells = known.get((observed, index))
                picture[y] = self._shades[observed, index] = (
                    self._fitted(row, index, canvas) if cells is None else cells
                )
        road_rows.draw_shades(canvas, picture)
        if None in lines:
            cursor = lines.index(None)
            canvas.chars[cursor] = " " if canvas.theme.colors else "-"
            canvas.bg[cursor] = canvas.theme.ground.faint

    def _fitted(self, row: Row, index: int, canvas: Canvas) -> Ints:
        view, width = self.controller.viewport, canvas.width
        cells = road_rows.shades(row.kinds[view.sites], width, canvas.theme, index)
        if (
            row.followed_site is not None
            and 0 <= (site := row.followed_site - view.first) < view.count
        ):
            left, right = (min(-(-edge * width // view.count), width) for edge in (site, site + 1))
            cells[min(left, right - 1) : right] = road_rows.FOLLOWED
        return cells

    def _draw_gutter(self, canvas: Canvas, lines: list[int | None]) -> None:
        observed, ground, per_line = (
            self.simulation.main,
            canvas.theme.ground,
            canvas.theme.rows_per_line,
        )
        for y, first in enumerate(lines):
            if first is None:
                canvas.text(GUTTER - 3, y, "▸", ground.accent, BOLD)
                continue
            rows = [row for k in range(per_line) if (row := observed.row(first + k))]
            road_rows.draw_rate(canvas, GUTTER - 1, y, [row.is_plus for row in rows])
            if change := next((row.change for row in rows if row.change), ""):
                label = canvas.first_fit(f"{change} ▸", change, width=GUTTER - 1)
                canvas.text_right(GUTTER - 1, y, label, ground.accent, BOLD)
            elif rows and first // per_line % _LINES_PER_LABEL == 0:
                canvas.text_right(GUTTER - 2, y, short_number(rows[0].time), ground.muted)

    def _draw_title(self, canvas: Canvas, observed: ObservedRoad) -> None:
        canvas.text(
            0, 0, "with control" if observed.has_feedback else "without control", None, BOLD
        )
        current, trip = self._readings.get(observed, (0.0, None))
        figures = (
            f"current {current:.3f}  {name} {number(trip, 3)}" for name in ("travel time", "trip")
        )
        canvas.text(0, 1, canvas.first_fit(*figures))
