"""The space-time diagram: sites rightwards, time downwards."""

import math

from textual import events

from dfc_model.studies.optimize import threshold_of
from dfc_model.theory.prediction import prediction_if_any
from dfc_tui.app.widgets.layout import GUTTER, panes
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.controller import Controller
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.diagram_axes import (
    Mark,
    bottleneck_mark,
    draw_diagram_legend,
    draw_rate,
    draw_site_axis,
)
from dfc_tui.drawing.diagram_rows import draw_line, shows_cars
from dfc_tui.simulation.history import History
from dfc_tui.text.wording import number, short_number

_LINES_PER_LABEL = 5
_WHEEL_ROWS = 6
_Drawn = dict[tuple[bool, int, int], Canvas]


class DiagramPanel(Panel):
    def __init__(self, controller: Controller, id: str) -> None:
        super().__init__(controller, id)
        self._view: object = None
        self._drawn: _Drawn = {}
        self._is_dragging = False
        self._readings: dict[bool, tuple[float, float | None]] = {}

    @property
    def _top(self) -> int:
        """Lines above the rows: the legend, and the twins' titles."""
        return 3 if len(self.shown.roads) > 1 else 1

    @property
    def _panes(self) -> list[tuple[int, int]]:
        return panes(self.size.width, len(self.shown.roads))

    @property
    def pane_size(self) -> tuple[int, int]:
        """The columns and the lines that each road has."""
        return self._panes[0][1], max(0, self.size.height - self._top - 1)

    def on_mouse_scroll_up(self) -> None:
        self.steer(lambda c: c.scroll_back(_WHEEL_ROWS))

    def on_mouse_scroll_down(self) -> None:
        if self.controller.is_paused:
            self.steer(lambda c: c.scroll_back(-_WHEEL_ROWS))

    def on_mouse_down(self, event: events.MouseDown) -> None:
        """A click on the site axis places the bottleneck, and a drag moves it."""
        if event.y == self.size.height - 1 and event.x >= GUTTER and event.button == 1:
            self.capture_mouse()
            self._is_dragging = True
            self._place_bottleneck(event.x)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self._is_dragging:
            self._place_bottleneck(event.x)

    def on_mouse_up(self) -> None:
        self._is_dragging = False
        self.release_mouse()

    def _place_bottleneck(self, x: int) -> None:
        view, (first, *others) = self.controller.view.viewport, self._panes
        left, width = others[0] if others and x >= others[0][0] else first
        site = view.first + math.ceil(min(max(x - left, 0), width) / width * view.count)
        self.steer(lambda c: c.place_bottleneck(threshold_of(site, view.length)))

    def on_click(self, event: events.Click) -> None:
        """A double click zooms in there, and a right click out."""
        factor = 0.5 if event.button == 3 else 2 if event.chain > 1 else 1
        factor = factor if event.y < self.size.height - 1 else 1
        for left, width in self._panes:
            if factor != 1 and left <= event.x < left + width:
                share = (event.x + 0.5 - left) / width
                self.steer(lambda c: c.zoom(factor, share))  # noqa: B023

    def note_readings(self) -> None:
        """The twins' figures change at the pace of the plots, so that they can be read."""
        self._readings = {
            road.has_feedback: (road.average.current, road.average.travel_time)
            for road in self.shown.roads
        }

    def draw(self, canvas: Canvas) -> None:
        shown, base = self.shown, canvas.theme.base
        self.controller.view.pane_size = self.pane_size
        roads, view, lines = shown.roads, self.controller.view.viewport, self._first_rows()
        axis = canvas.height - 1
        canvas.text(0, 0, "time", base.muted)
        canvas.text(0, axis, "site", base.muted)
        self._draw_gutter(canvas.part(0, self._top, GUTTER, len(lines)), roads[0], lines)
        seen = (shown.run, shown.scene.view, view.sites, canvas.width, len(roads), canvas.theme)
        known, self._view, self._drawn = self._drawn if self._view == seen else {}, seen, {}
        for road, (left, width) in zip(roads, panes(canvas.width, len(roads)), strict=True):
            pane = canvas.part(left, self._top, width, len(lines))
            self._draw_rows(pane, road, lines, known)
            draw_site_axis(
                canvas.part(left, axis, width, 1), view.first, view.count, self._marks(road)
            )
            if len(roads) > 1:
                self._draw_title(canvas.part(left, 1, width, 2), road)
        newest = roads[0].rows_from(roads[0].row_count - view.rows_back - 2, 2)
        has_cars = roads[0].row_count > 1 and shows_cars(newest, shown.scene.view, view.count, pane)
        count = None if has_cars else newest[-1].shown(shown.scene.view)[1] if newest else 1
        legend = canvas.part(GUTTER, 0, canvas.width, 1)
        draw_diagram_legend(legend, count, view.count > pane.width, shown.scene.ring is None)

    def _marks(self, road: History) -> list[Mark]:
        theme, parameters, marks = self.controller.view.theme, road.parameters, []
        prediction = self.shown.scene.prediction and prediction_if_any(parameters)
        if prediction and prediction.shock_position is not None and not self.hides("theory"):
            distance = prediction.shock_position * parameters.length
            marks.append(Mark(distance, "▲", "shock", theme.base.accent))
        return marks + [bottleneck_mark(parameters, theme)] * ("bottleneck" in self.shown.controls)

    def _first_rows(self) -> list[int | None]:
        """The number of each line's upper row. None marks where the next row overwrites.

        Rows keep their partners on a line, or a car's colour would flicker as it scrolls.
        """
        controller, per_line = self.controller, self.controller.view.theme.rows_per_line
        height, back = self.pane_size[1], controller.view.viewport.rows_back
        rows = self.shown.roads[0].row_count - back
        end = -(-rows // per_line) if controller.is_still or rows < per_line else rows // per_line
        if not controller.view.overwrites or back or height < 2:
            return [(max(0, end - height) + y) * per_line for y in range(height)]
        ages = ((end - y) % height for y in range(height))
        return [(end - age) * per_line if age else None for age in ages]

    def _draw_rows(
        self, canvas: Canvas, road: History, lines: list[int | None], known: _Drawn
    ) -> None:
        theme = canvas.theme
        sites = self.controller.view.viewport.sites
        view = self.shown.scene.view
        canvas.bg[:] = theme.base.road
        for y, first in enumerate(lines if canvas.width else ()):
            if first is None:
                canvas.chars[y] = " " if theme.colors else "-"
                canvas.bg[y] = theme.base.faint
            elif rows := road.rows_from(first, theme.rows_per_line):
                key = (road.has_feedback, first, len(rows))
                if key not in known:
                    known[key] = Canvas(canvas.width, 1, theme)
                    draw_line(known[key], rows, sites, view)
                self._drawn[key] = known[key]
                canvas.paste(known[key], y)

    def _draw_gutter(self, canvas: Canvas, road: History, lines: list[int | None]) -> None:
        base, per_line = canvas.theme.base, canvas.theme.rows_per_line
        for y, first in enumerate(lines):
            if first is None:
                canvas.text(GUTTER - 3, y, "▸", base.accent, BOLD)
                continue
            rows = road.rows_from(first, per_line)
            if self.shown.scene.ring is None:
                draw_rate(canvas, GUTTER - 1, y, [row.is_plus for row in rows])
            if change := next((row.change for row in rows if row.change), ""):
                label = canvas.first_fit(f"{change} ▸", change, width=GUTTER - 1)
                canvas.text_right(GUTTER - 1, y, label, base.accent, BOLD)
            elif rows and first // per_line % _LINES_PER_LABEL == 0:
                time = round(rows[0].time) if rows[0].time > 50 else rows[0].time
                canvas.text_right(GUTTER - 2, y, short_number(time, GUTTER - 2), base.muted)

    def _draw_title(self, canvas: Canvas, road: History) -> None:
        canvas.text(0, 0, "with control" if road.has_feedback else "without control", None, BOLD)
        current, time = self._readings.get(road.has_feedback, (0.0, None))
        labels = ("current", "  travel time"), ("current", " travel"), ("J", " travel")
        figures = (f"{first} {current:.3f}{second} {number(time, 3)}" for first, second in labels)
        if not self.hides("readings"):
            canvas.text(0, 1, canvas.first_fit(*figures))
