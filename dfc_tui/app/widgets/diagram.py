"""The space-time diagram: sites rightwards, time downwards."""

import math
from typing import NamedTuple

from textual import events

from dfc_model import Estimate
from dfc_model.studies.threshold_search import threshold_of
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_tui.app.widgets.layout import GUTTER, Pane, panes
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control import steering, viewing
from dfc_tui.control.controller import Controller
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.diagram_axes import (
    Mark,
    bottleneck_mark,
    detector_marks,
    draw_diagram_legend,
    draw_rate,
    draw_site_axis,
    time_labels,
)
from dfc_tui.drawing.diagram_rows import (
    DiagramRow,
    draw_line,
    draw_shock_path,
    has_shock_path,
    shows_cars,
)
from dfc_tui.simulation.history import History
from dfc_tui.text.wording import reading

_WHEEL_ROWS = 6
_RIGHT_BUTTON = 3


class _LineKey(NamedTuple):
    """What a drawn line holds: so many `rows` of one of the twins, from the `first`."""

    heeds_threshold: bool
    first: int
    rows: int


class DiagramPanel(Panel):
    def __init__(self, controller: Controller, id: str) -> None:
        super().__init__(controller, id)
        self._last_view: object = None
        self._drawn: dict[_LineKey, Canvas] = {}
        self._is_dragging = False
        self._readings: list[dict[str, Estimate]] = []

    @property
    def _top(self) -> int:
        """Lines above the rows: the legend, and the twins' titles."""
        return 3 if len(self.shown.histories) > 1 else 1

    @property
    def _panes(self) -> list[Pane]:
        return panes(self.size.width, len(self.shown.histories))

    @property
    def _lines(self) -> int:
        return max(0, self.size.height - self._top - 1)

    @property
    def _newest_rows(self) -> list[DiagramRow]:
        """The last two in view."""
        history = self.shown.histories[0]
        return history.rows_from(history.row_count - self.controller.view.viewport.rows_back - 2, 2)

    @property
    def _prefers_average(self) -> bool:
        """The newest row decides for all in view, so that the legend is true of them all."""
        newest = self._newest_rows
        return bool(newest) and newest[-1].prefers_average

    def on_mouse_scroll_up(self) -> None:
        self.steer(lambda c: viewing.scroll_back(c, _WHEEL_ROWS))

    def on_mouse_scroll_down(self) -> None:
        if self.controller.is_paused:
            self.steer(lambda c: viewing.scroll_back(c, -_WHEEL_ROWS))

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

    def on_click(self, event: events.Click) -> None:
        """A double click zooms in there, and a right click out."""
        if event.y == self.size.height - 1 or event.x < GUTTER:
            return
        share = self._share_of_view(event.x + 0.5)
        if event.button == _RIGHT_BUTTON:
            self.steer(lambda c: viewing.zoom(c, 0.5, share))
        elif event.chain > 1:
            self.steer(lambda c: viewing.zoom(c, 2, share))

    def _place_bottleneck(self, x: int) -> None:
        viewport = self.controller.view.viewport
        site = viewport.first + math.ceil(self._share_of_view(x) * viewport.count)
        self.steer(lambda c: steering.place_bottleneck(c, threshold_of(site, viewport.length)))

    def _share_of_view(self, x: float) -> float:
        """How far along its own road a column lies, from 0 to 1."""
        last = self._panes[-1]
        pane = last if x >= last.left else self._panes[0]
        return min(max(x - pane.left, 0), pane.width) / pane.width

    def note_readings(self) -> None:
        """The twins' figures change with those of the side panel, so that the two agree."""
        self._readings = [history.average.estimates() for history in self.shown.histories]

    def draw(self, canvas: Canvas) -> None:
        histories = self.shown.histories
        self.controller.view.pane_size = (self._panes[0].width, self._lines)
        first_rows = self._first_rows()
        reusable = self._reusable_lines(canvas)
        axis = canvas.height - 1
        viewport = self.controller.view.viewport

        parameters = self.shown.scene.parameters
        open_length = 0 if parameters.is_ring else parameters.length
        canvas.text(0, 0, "time", canvas.theme.base.muted)
        canvas.text(0, axis, "site", canvas.theme.base.muted)
        self._draw_legend(canvas.part(GUTTER, 0, canvas.width, 1))
        self._draw_gutter(canvas.part(0, self._top, GUTTER, self._lines), first_rows)
        for history, (left, width) in zip(histories, self._panes, strict=True):
            picture = canvas.part(left, self._top, width, self._lines)
            self._draw_rows(picture, history, first_rows, reusable)
            sites = canvas.part(left, axis, width, 1)
            draw_site_axis(
                sites, viewport.first, viewport.count, self._marks(history, first_rows), open_length
            )
        if len(histories) > 1:
            for history, readings, pane in zip(
                histories, self._readings, self._panes, strict=False
            ):
                self._draw_title(canvas.part(pane.left, 1, pane.width, 2), history, readings)

    def _reusable_lines(self, canvas: Canvas) -> dict[_LineKey, Canvas]:
        """Lines from the last frame can be used again only while the view is the same."""
        shown = self.shown
        sites = self.controller.view.viewport.sites
        subject = (shown.run, len(shown.histories), self.hides("theory"), self._prefers_average)
        view = (subject, shown.scene.view, sites, canvas.width, canvas.theme)
        reusable = self._drawn if view == self._last_view else {}
        self._last_view = view
        self._drawn = {}
        return reusable

    def _draw_legend(self, line: Canvas) -> None:
        """It is that of the newest rows in view."""
        scene = self.shown.scene
        history = self.shown.histories[0]
        viewport = self.controller.view.viewport
        pane = line.part(0, 0, self._panes[0].width, 1)
        newest = self._newest_rows
        if history.row_count > 1 and shows_cars(newest, scene.view, viewport.count, pane):
            roads = None  # the legend of single cars
        elif newest:
            roads = newest[-1].shown(scene.view).roads
        else:
            roads = 1
        is_paired = viewport.count > pane.width
        has_path = (
            bool(newest) and has_shock_path(newest[-1], scene.view) and not self.hides("theory")
        )
        draw_diagram_legend(line, roads, is_paired, scene.has_regimes, has_path)

    def _marks(self, history: History, first_rows: list[int | None]) -> list[Mark]:
        theme = self.controller.view.theme
        marks = detector_marks(history.parameters, theme)
        shock = self._shock_position(history, first_rows)
        if shock is not None and not (self.hides("theory") or self.hides("diagram")):
            marks.append(Mark(shock * history.parameters.length, "▲", "shock", theme.base.accent))
        if "bottleneck" in self.shown.controls:
            marks.append(bottleneck_mark(history.parameters, theme))
        return marks

    def _shock_position(self, history: History, first_rows: list[int | None]) -> float | None:
        """The predicted one, or while it moves, that of the newest row in view."""
        prediction = PHASE_THEORY.answer_if_any(history.parameters)
        if not prediction:
            return None
        view = self.controller.view
        last_line = max((first for first in first_rows if first is not None), default=0)
        end = min(last_line + view.theme.rows_per_line, history.row_count - view.viewport.rows_back)
        newest = history.rows_from(end - 1, 1)
        if newest and newest[0].shock is not None:
            return newest[0].shock / history.parameters.length
        return prediction.shock_position

    def _first_rows(self) -> list[int | None]:
        """The number of each line's upper row. None marks where the next row overwrites.

        Rows keep their partners on a line, or a car's colour would flicker as it scrolls.
        """
        view = self.controller.view
        per_line = view.theme.rows_per_line
        rows_back = view.viewport.rows_back
        rows = self.shown.histories[0].row_count - rows_back
        # A line that is only half recorded is shown if no more rows are coming.
        shows_half_line = self.controller.is_still or rows < per_line
        recorded_lines = math.ceil(rows / per_line) if shows_half_line else rows // per_line
        height = self._lines
        if not view.overwrites or self.controller.is_still or height < 2:
            top = max(0, recorded_lines - height)
            return [(top + y) * per_line for y in range(height)]
        ages = ((recorded_lines - y) % height for y in range(height))
        return [(recorded_lines - age) * per_line if age else None for age in ages]

    def _draw_rows(
        self,
        canvas: Canvas,
        history: History,
        first_rows: list[int | None],
        reusable: dict[_LineKey, Canvas],
    ) -> None:
        """Draw one road's lines. Those that the last frame has drawn are pasted again."""
        if not canvas.width:
            return
        theme = canvas.theme
        sites = self.controller.view.viewport.sites
        view = self.shown.scene.view
        canvas.bg[:] = theme.base.road
        if self.hides("diagram"):
            canvas.text(1, 0, "hidden for now", theme.base.muted)
            return
        prefers_average = self._prefers_average
        for y, first in enumerate(first_rows):
            if first is None:
                _draw_sweeping_bar(canvas.part(0, y, canvas.width, 1))
            elif rows := history.rows_from(first, theme.rows_per_line):
                key = _LineKey(history.heeds_threshold, first, len(rows))
                line = reusable.get(key)
                if line is None:
                    line = Canvas(canvas.width, 1, theme)
                    rows = [row._replace(prefers_average=prefers_average) for row in rows]
                    draw_line(line, rows, sites, view)
                    if not self.hides("theory"):
                        draw_shock_path(line, rows, sites, view)
                self._drawn[key] = line
                canvas.paste(line, y)

    def _draw_gutter(self, canvas: Canvas, first_rows: list[int | None]) -> None:
        """Beside each line: the entry rate in force, and a change or now and then the time."""
        base = canvas.theme.base
        per_line = canvas.theme.rows_per_line
        shown = self.shown
        spans: dict[int, tuple[float, float]] = {}
        for y, first in enumerate(first_rows):
            if first is None:
                canvas.text_right(GUTTER - 1, y, "now ▸", base.accent, BOLD)
                continue
            rows = shown.histories[0].rows_from(first, per_line)
            if shown.scene.has_regimes and not self.hides("diagram"):
                draw_rate(canvas, GUTTER - 1, y, [row.is_plus for row in rows])
            if change := next((row.change for row in rows if row.change), ""):
                label = canvas.first_fit(f"{change} ▸", change, width=GUTTER - 1)
                canvas.text_right(GUTTER - 1, y, label, base.accent, BOLD)
            elif rows:
                before = shown.histories[0].rows_from(first - 1, 1)
                spans[y] = (before[0].time if before else rows[0].time - 0.01, rows[-1].time)
        labels = time_labels(list(spans.values()), GUTTER - 1)
        # A blank parts the labels from the signs, if there is room for it.
        end = max(GUTTER - 2, *map(len, labels), 0)
        for y, label in zip(spans, labels, strict=True):
            canvas.text_right(end, y, label, base.muted)

    def _draw_title(self, canvas: Canvas, history: History, readings: dict[str, Estimate]) -> None:
        title = "with control" if history.heeds_threshold else "without control"
        canvas.text(0, 0, title, emphasis=BOLD)
        if self.hides("readings"):
            return
        current = reading("current", Estimate(readings["current"].mean))
        travel_time = reading("travel_time", Estimate(readings["travel_time"].mean))
        if self.hides("current"):
            current = "?"
        if self.hides("travel_time"):
            travel_time = "?"
        figures = canvas.first_fit(
            f"current {current}  travel time {travel_time}",
            f"J {current} travel time {travel_time}",
            f"J {current} time {travel_time}",
        )
        canvas.text(0, 1, figures)


def _draw_sweeping_bar(line: Canvas) -> None:
    theme = line.theme
    line.chars[:] = " " if theme.colors else "-"
    line.bg[:] = theme.base.faint
    label = line.first_fit(
        "time runs down, over the old rows below", "over the old rows", "", width=line.width - 1
    )
    line.text(1, 0, label)
