"""The space-time diagram: sites rightwards, time downwards."""

import math

from textual import events

from dfc_tui.app.widgets.diagram_lanes import CellLane, FirstRows, PixelLane
from dfc_tui.app.widgets.layout import GUTTER, Pane, panes
from dfc_tui.app.widgets.panel import Panel, Resized
from dfc_tui.drawing import diagram_pixels
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.diagram_axes import draw_diagram_legend, draw_rate, draw_site_axis, time_labels
from dfc_tui.drawing.picture import Picture
from dfc_tui.drawing.road_strip import draw_road_in_cells, draw_road_in_pixels
from dfc_tui.drawing.theme import Theme
from dfc_tui.frame.acts import PLACE, SCROLL, ZOOM, Act
from dfc_tui.frame.frame import Frame
from dfc_tui.frame.parts import Lane

_ROOM_FOR_A_ROAD = 5  # lines
_ROOM_FOR_A_WIDE_ROAD = 20
_WHEEL_LINES = 3
_RIGHT_BUTTON = 3
_STEPS_IN_A_LINE = 3  # in which pixels fill a line that overwrites, since each sends all of it


class DiagramPanel(Panel):
    """The rows come out of the road, which lies along their lower edge."""

    PARTS = ("diagram", "rows", "road")

    def __init__(self, frame: Frame, id: str) -> None:
        super().__init__(frame, id)
        self._last_view: object = None
        self._painters: list[CellLane | PixelLane] = []
        self._is_dragging = False

    def room(self, theme: Theme) -> tuple[int, int]:
        """The sites of one road that can each have a pixel, and the rows."""
        cell = theme.pixel_cell
        per_column = cell.width if cell else theme.sites_per_column
        return self._panes[0].width * per_column, self._lines * self._rows_per_line_in(theme)

    def _rows_per_line_in(self, theme: Theme) -> int:
        cell = theme.pixel_cell
        return diagram_pixels.rows_per_line(cell, self._lines) if cell else theme.rows_per_line

    @property
    def _rows_per_line(self) -> int:
        return self._rows_per_line_in(self.frame.appearance.theme)

    @property
    def _top(self) -> int:
        """Lines above the rows: the legend, and the twins' titles."""
        return 3 if len(self.frame.diagram.lanes) > 1 else 1

    @property
    def _panes(self) -> list[Pane]:
        return panes(self.size.width, len(self.frame.diagram.lanes))

    @property
    def _lines(self) -> int:
        return max(0, self.size.height - self._top - 1 - self._road_lines)

    @property
    def _road_lines(self) -> int:
        room = self.size.height - self._top - 1
        return (room >= _ROOM_FOR_A_ROAD) + (room >= _ROOM_FOR_A_WIDE_ROAD)

    def _is_at_the_road(self, y: int) -> bool:
        return y >= self._top + self._lines

    @property
    def _is_still(self) -> bool:
        return bool(self.frame.clock.standstill)

    def show(self, frame: Frame) -> None:
        was_still = self._is_still
        super().show(frame)
        if self._is_still != was_still:
            self.redraw()

    def on_resize(self) -> None:
        self.post_message(Resized())

    def on_mouse_scroll_up(self) -> None:
        self.act(Act(SCROLL, x=_WHEEL_LINES * self._rows_per_line))

    def on_mouse_scroll_down(self) -> None:
        if self._is_still:
            self.act(Act(SCROLL, x=-_WHEEL_LINES * self._rows_per_line))

    def on_mouse_down(self, event: events.MouseDown) -> None:
        """A click on the road or its axis places the bottleneck, and a drag moves it."""
        if self._is_at_the_road(event.y) and event.x >= GUTTER and event.button == 1:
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
        if self._is_at_the_road(event.y) or event.x < GUTTER:
            return
        share = self._share_of_view(event.x + 0.5)
        if event.button == _RIGHT_BUTTON:
            self.act(Act(ZOOM, x=share, y=0.5))
        elif event.chain > 1:
            self.act(Act(ZOOM, x=share, y=2))

    def _place_bottleneck(self, x: int) -> None:
        """The detector goes there in its place, while that is the chosen control."""
        chosen = [control.name for control in self.frame.controls if control.is_chosen]
        name = "detector_from" if chosen == ["detector_from"] else "bottleneck_at"
        self.act(Act(PLACE, name, self._share_of_view(x)))

    def _share_of_view(self, x: float) -> float:
        """How far along its own road a column lies, from 0 to 1."""
        last = self._panes[-1]
        pane = last if x >= last.left else self._panes[0]
        return min(max(x - pane.left, 0), pane.width) / pane.width

    def draw(self, canvas: Canvas) -> None:
        """The legend and the margin, and for each road its rows over a site axis."""
        diagram = self.frame.diagram
        first_rows, end = self._rows_in_view()
        areas = [canvas.part(left, self._top, width, self._lines) for left, width in self._panes]
        self._choose_painters(areas)
        axis = canvas.height - 1
        canvas.text(0, 0, "time", canvas.theme.base.muted)
        self._draw_legend(canvas.part(GUTTER, 0, canvas.width, 1), areas[0])
        self._draw_gutter(canvas.part(0, self._top, GUTTER, self._lines), first_rows)
        self._draw_entrance(canvas.part(0, self._top + self._lines, GUTTER, self._road_lines + 1))
        for number, (left, width) in enumerate(self._panes):
            lane = diagram.lanes[number]
            pictures = self._draw_rows(areas[number], number, first_rows, end)
            self.pictures += [picture.moved(left, self._top) for picture in pictures]
            self._draw_road(canvas, number)
            sites = canvas.part(left, axis, width, 1)
            draw_site_axis(
                sites,
                diagram.first_site,
                diagram.site_count,
                lane.marks,
                diagram.length,
                diagram.is_ring,
            )
            if lane.title:
                _draw_title(canvas.part(left, 1, width, 2), lane)

    def _draw_road(self, canvas: Canvas, lane: int) -> None:
        road = self.frame.road
        left, width = self._panes[lane]
        top = self._top + self._lines
        strip = canvas.part(left, top, width, self._road_lines)
        if road is None or not (strip.width and strip.height) or lane >= len(road.by_lane):
            return
        what = (road.by_lane[lane], self.frame.diagram.sites, self.frame.diagram.lanes[lane].marks)
        if cell := self.pixel_cell:
            pictures = draw_road_in_pixels(strip, cell, *what)
            self.pictures += [picture.moved(left, top) for picture in pictures]
        else:
            draw_road_in_cells(strip, *what)

    def _draw_entrance(self, gutter: Canvas) -> None:
        """Draw the signal with the count below it, or the site from which a ring's cars come."""
        road = self.frame.road
        diagram = self.frame.diagram
        theme = gutter.theme
        if road is None or not self._road_lines:
            return
        if road.signal is None:
            origin = gutter.first_fit(f"{diagram.length} ▸", "end ▸") if diagram.is_ring else "α ▸"
            gutter.text_right(GUTTER, 0, origin * (diagram.first_site == 0), theme.base.muted)
            return
        color = theme.cars[road.signal.plus_share >= 0.5]
        label = road.signal.label
        gutter.text_right(
            GUTTER, 0, gutter.first_fit(f"{label} ▸", f"{label}▸", label), color, BOLD
        )
        if comparison := road.signal.comparison:
            short = "N≥N*" if "≥" in comparison else "N<N*"
            gutter.text(
                0, 1, gutter.first_fit(comparison, short, width=GUTTER - 1), theme.base.text
            )

    def _choose_painters(self, areas: list[Canvas]) -> None:
        """What a painter has drawn can be used again only while the view is the same."""
        sites = self.frame.diagram.sites
        theme = self.frame.appearance.theme
        view = (self.frame.rows.edition, sites, self.size, len(areas), theme)
        if view == self._last_view:
            return
        self._last_view = view
        cell = theme.pixel_cell
        self._painters = [
            PixelLane(lane, sites, area, cell) if cell else CellLane(lane, sites)
            for lane, area in enumerate(areas)
        ]

    def _draw_legend(self, line: Canvas, area: Canvas) -> None:
        """Draw the legend that fits the newest rows in view."""
        diagram = self.frame.diagram
        if diagram.is_hidden:
            return
        newest = self.frame.rows.by_lane[0][-2:]
        has_cars = self.frame.rows.end > 1 and self._painters[0].shows_cars(newest, area)
        draw_diagram_legend(
            line,
            roads=None if has_cars else newest[-1].roads,
            is_paired=diagram.site_count > area.width,
            has_regimes=diagram.has_regimes,
            has_path=newest[-1].shock is not None,
        )

    def _rows_in_view(self) -> tuple[FirstRows, int]:
        """Where each line begins, and the number of the first row that is not shown yet."""
        theme, overwrites = self.frame.appearance
        per_line = self._rows_per_line
        end = self.frame.rows.end
        height = self._lines
        sweeps = overwrites and not self._is_still and height >= 2
        if theme.pixel_cell is not None and not sweeps:
            top = end - height * per_line
            return [top + y * per_line for y in range(height)], end
        if theme.pixel_cell is not None:
            end -= end % per_line % math.ceil(per_line / _STEPS_IN_A_LINE)
        # In cells, rows keep their partners on a line, or a car's colour would flicker.
        shows_part_of_a_line = theme.pixel_cell is not None or self._is_still or end < per_line
        recorded_lines = math.ceil(end / per_line) if shows_part_of_a_line else end // per_line
        if not sweeps:
            top = recorded_lines - height
            return [(top + y) * per_line for y in range(height)], end
        ages = ((recorded_lines - y) % height for y in range(height))
        return [(recorded_lines - age) * per_line if age else None for age in ages], end

    def _draw_rows(self, area: Canvas, lane: int, first_rows: FirstRows, end: int) -> list[Picture]:
        if not area.width:
            return []
        area.bg[:] = area.theme.base.road
        if self.frame.diagram.is_hidden:
            area.text(1, 0, "hidden for now", area.theme.base.muted)
            return []
        if None in first_rows:
            _draw_sweeping_bar(area.part(0, first_rows.index(None), area.width, 1))
        return self._painters[lane].draw(area, self.frame.rows, first_rows, end)

    def _draw_gutter(self, canvas: Canvas, first_rows: FirstRows) -> None:
        """Beside each line: the entry rate in force, and a change or now and then the time."""
        base = canvas.theme.base
        per_line = self._rows_per_line
        spans: dict[int, tuple[float, float]] = {}
        for y, first in enumerate(first_rows):
            if first is None:
                canvas.text_right(GUTTER - 1, y, "now ▸", base.accent, BOLD)
                continue
            rows = self.frame.rows.between(first, first + per_line)
            if self.frame.diagram.has_regimes:
                draw_rate(canvas, GUTTER - 1, y, [row.is_plus for row in rows])
            if change := next((row.change for row in rows if row.change), ""):
                label = canvas.first_fit(f"{change} ▸", change, width=GUTTER - 1)
                canvas.text_right(GUTTER - 1, y, label, base.accent, BOLD)
            elif len(rows) > per_line // 3:  # a line that has just begun would get an odd time
                before = self.frame.rows.between(first - 1, first)
                spans[y] = (before[0].time if before else rows[0].time - 0.01, rows[-1].time)
        labels = time_labels(list(spans.values()), GUTTER - 1)
        # A blank parts the labels from the signs, if there is room for it.
        end = max(GUTTER - 2, *map(len, labels), 0)
        for y, label in zip(spans, labels, strict=True):
            canvas.text_right(end, y, label, base.muted)


def _draw_title(canvas: Canvas, lane: Lane) -> None:
    canvas.text(0, 0, lane.title, emphasis=BOLD)
    if not lane.current:
        return
    figures = canvas.first_fit(
        f"current {lane.current}  travel time {lane.travel_time}",
        f"J {lane.current} travel time {lane.travel_time}",
        f"J {lane.current} time {lane.travel_time}",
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
