"""The space-time diagram: sites rightwards, time downwards."""

import numpy as np
from textual import events

from dfc_model.model.arrays import Ints
from dfc_model.theory.prediction import prediction_if_any
from dfc_tui.app.layout import GUTTER, panes
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.road_rows import (
    FOLLOWED,
    draw_kind_legend,
    draw_rate,
    draw_shades,
    draw_site_axis,
    shades,
)
from dfc_tui.session.desk import Desk
from dfc_tui.session.track import Row, Track
from dfc_tui.wording import number, short_number

_LINES_PER_LABEL = 5
_WHEEL_ROWS = 6


class Diagram(Panel):
    def __init__(self, desk: Desk, id: str) -> None:
        super().__init__(desk, id)
        self._view: object = None
        self._shades: dict[tuple[Track, int], Ints] = {}
        self._readings: dict[Track, tuple[float, float | None]] = {}

    @property
    def _top(self) -> int:
        """Lines above the rows: the legend, and the twins' titles."""
        return 3 if len(self.desk.experiment.tracks) > 1 else 1

    @property
    def _visible_rows(self) -> int:
        return max(0, self.size.height - self._top - 1) * self.desk.look.rows_per_line

    def scroll_pages(self, pages: int) -> None:
        self.desk.scroll_back(pages * max(2, self._visible_rows // 4 * 2), self._visible_rows)

    def on_mouse_scroll_up(self) -> None:
        self.dfc.steer(lambda: self.desk.scroll_back(_WHEEL_ROWS, self._visible_rows))

    def on_mouse_scroll_down(self) -> None:
        if self.desk.is_paused:
            self.dfc.steer(lambda: self.desk.scroll_back(-_WHEEL_ROWS, self._visible_rows))

    def on_click(self, event: events.Click) -> None:
        """A double click zooms in there, and a right click out."""
        factor = 0.5 if event.button == 3 else 2 if event.chain > 1 else 1
        for left, width in panes(self.size.width, len(self.desk.experiment.tracks)):
            if factor != 1 and left <= event.x < left + width:
                share = (event.x + 0.5 - left) / width
                self.dfc.steer(lambda: self.desk.viewport.zoom(factor, share))  # noqa: B023

    def note_readings(self) -> None:
        """The twins' figures change at the pace of the plots, so that they can be read."""
        self._readings = {
            track: (track.average.current, track.average.travel_time)
            for track in self.desk.experiment.tracks
        }

    def draw(self, canvas: Canvas) -> None:
        tracks, view, ground = self.desk.experiment.tracks, self.desk.viewport, canvas.look.ground
        lines, axis = self._first_rows(), canvas.height - 1
        canvas.text(1, 0, "time", ground.muted)
        canvas.text(1, axis, "site", ground.muted)
        draw_kind_legend(canvas.part(GUTTER, 0, canvas.width, 1))
        self._draw_gutter(canvas.part(0, self._top, GUTTER, len(lines)), lines)
        if self._view != (seen := (view.sites, canvas.width, len(tracks), canvas.look)):
            self._view, self._shades = seen, {}
        known, self._shades = self._shades, {}
        for track, (left, width) in zip(tracks, panes(canvas.width, len(tracks)), strict=True):
            self._draw_rows(canvas.part(left, self._top, width, len(lines)), track, lines, known)
            shock = getattr(prediction_if_any(track.parameters), "shock_position", None)
            shock = None if shock is None else shock * view.length
            draw_site_axis(canvas.part(left, axis, width, 1), view.first, view.count, shock)
            if len(tracks) > 1:
                self._draw_title(canvas.part(left, 1, width, 2), track)

    def _first_rows(self) -> list[int | None]:
        """The number of each line's upper row. None is the sweep's cursor."""
        desk, per_line = self.desk, self.desk.look.rows_per_line
        height, end = self._visible_rows // per_line, desk.experiment.main.row_count
        if not desk.is_sweeping or desk.viewport.rows_back or height < 2:
            first = max(0, end - desk.viewport.rows_back - self._visible_rows)
            return list(range(first, first + self._visible_rows, per_line))
        cursor = -(-end // per_line) if desk.is_paused else end // per_line
        ages = ((cursor - y) % height for y in range(height))
        return [(cursor - age) * per_line if age else None for age in ages]

    def _draw_rows(
        self,
        canvas: Canvas,
        track: Track,
        lines: list[int | None],
        known: dict[tuple[Track, int], Ints],
    ) -> None:
        per_line = canvas.look.rows_per_line
        if not canvas.width or not lines:
            return
        picture = np.zeros((len(lines) * per_line, canvas.width), int)
        for y in range(len(picture)):
            first = lines[y // per_line]
            if first is not None and (row := track.row(index := first + y % per_line)):
                cells = known.get((track, index))
                picture[y] = self._shades[track, index] = (
                    self._fitted(row, index, canvas) if cells is None else cells
                )
        draw_shades(canvas, picture)
        if None in lines:
            cursor = lines.index(None)
            canvas.chars[cursor] = " " if canvas.look.colors else "-"
            canvas.bg[cursor] = canvas.look.ground.faint

    def _fitted(self, row: Row, index: int, canvas: Canvas) -> Ints:
        view, width = self.desk.viewport, canvas.width
        cells = shades(row.kinds[view.sites], width, canvas.look, index)
        if (
            row.followed_site is not None
            and 0 <= (site := row.followed_site - view.first) < view.count
        ):
            left, right = (min(-(-edge * width // view.count), width) for edge in (site, site + 1))
            cells[min(left, right - 1) : right] = FOLLOWED
        return cells

    def _draw_gutter(self, canvas: Canvas, lines: list[int | None]) -> None:
        track, ground, per_line = (
            self.desk.experiment.main,
            canvas.look.ground,
            canvas.look.rows_per_line,
        )
        for y, first in enumerate(lines):
            if first is None:
                canvas.text(GUTTER - 3, y, "▸", ground.accent, BOLD)
                continue
            rows = [row for k in range(per_line) if (row := track.row(first + k))]
            draw_rate(canvas, GUTTER - 1, y, [row.is_plus for row in rows])
            if change := next((row.change for row in rows if row.change), ""):
                label = canvas.first_fit(f"{change} ▸", change, width=GUTTER - 1)
                canvas.text_right(GUTTER - 1, y, label, ground.accent, BOLD)
            elif rows and first // per_line % _LINES_PER_LABEL == 0:
                canvas.text_right(GUTTER - 2, y, short_number(rows[0].time), ground.muted)

    def _draw_title(self, canvas: Canvas, track: Track) -> None:
        canvas.text(0, 0, "with control" if track.has_feedback else "without control", None, BOLD)
        current, trip = self._readings.get(track, (0.0, None))
        figures = (
            f"current {current:.3f}  {name} {number(trip, 3)}" for name in ("travel time", "trip")
        )
        canvas.text(0, 1, canvas.first_fit(*figures))
