"""The space-time diagram: sites rightwards, time downwards."""

import math
from typing import NamedTuple

from textual import events

from dfc_tui.app.widgets.layout import GUTTER, Pane, panes
from dfc_tui.app.widgets.panel import Panel, Resized
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.diagram_axes import draw_diagram_legend, draw_rate, draw_site_axis, time_labels
from dfc_tui.drawing.diagram_cells import draw_line, shows_cars
from dfc_tui.frame.acts import PLACE, SCROLL, ZOOM, Act
from dfc_tui.frame.frame import Frame
from dfc_tui.frame.parts import Lane

_WHEEL_ROWS = 6
_RIGHT_BUTTON = 3


class _LineKey(NamedTuple):
    """What a drawn line holds: so many `rows` of one of the twins, from the `first`."""

    lane: int
    first: int
    rows: int


class DiagramPanel(Panel):
    PARTS = ("diagram", "rows")

    def __init__(self, frame: Frame, id: str) -> None:
        super().__init__(frame, id)
        self._last_view: object = None
        self._drawn: dict[_LineKey, Canvas] = {}
        self._is_dragging = False

    @property
    def pane_size(self) -> tuple[int, int]:
        """The columns and the lines of one road's rows."""
        return self._panes[0].width, self._lines

    @property
    def _top(self) -> int:
        """Lines above the rows: the legend, and the twins' titles."""
        return 3 if len(self.frame.diagram.lanes) > 1 else 1

    @property
    def _panes(self) -> list[Pane]:
        return panes(self.size.width, len(self.frame.diagram.lanes))

    @property
    def _lines(self) -> int:
        return max(0, self.size.height - self._top - 1)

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
        self.act(Act(SCROLL, x=_WHEEL_ROWS))

    def on_mouse_scroll_down(self) -> None:
        if self._is_still:
            self.act(Act(SCROLL, x=-_WHEEL_ROWS))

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
            self.act(Act(ZOOM, x=share, y=0.5))
        elif event.chain > 1:
            self.act(Act(ZOOM, x=share, y=2))

    def _place_bottleneck(self, x: int) -> None:
        self.act(Act(PLACE, "bottleneck_at", self._share_of_view(x)))

    def _share_of_view(self, x: float) -> float:
        """How far along its own road a column lies, from 0 to 1."""
        last = self._panes[-1]
        pane = last if x >= last.left else self._panes[0]
        return min(max(x - pane.left, 0), pane.width) / pane.width

    def draw(self, canvas: Canvas) -> None:
        diagram = self.frame.diagram
        first_rows = self._first_rows()
        reusable = self._reusable_lines(canvas)
        axis = canvas.height - 1
        open_length = 0 if diagram.is_ring else diagram.length
        canvas.text(0, 0, "time", canvas.theme.base.muted)
        canvas.text(0, axis, "site", canvas.theme.base.muted)
        self._draw_legend(canvas.part(GUTTER, 0, canvas.width, 1))
        self._draw_gutter(canvas.part(0, self._top, GUTTER, self._lines), first_rows)
        for number, (lane, (left, width)) in enumerate(
            zip(diagram.lanes, self._panes, strict=True)
        ):
            self._draw_rows(
                canvas.part(left, self._top, width, self._lines), number, first_rows, reusable
            )
            sites = canvas.part(left, axis, width, 1)
            draw_site_axis(sites, diagram.first_site, diagram.site_count, lane.marks, open_length)
            if lane.title:
                _draw_title(canvas.part(left, 1, width, 2), lane)

    def _reusable_lines(self, canvas: Canvas) -> dict[_LineKey, Canvas]:
        """Lines from the last frame can be used again only while the view is the same."""
        view = (self.frame.rows.edition, self.frame.diagram.sites, canvas.width, canvas.theme)
        reusable = self._drawn if view == self._last_view else {}
        self._last_view = view
        self._drawn = {}
        return reusable

    def _draw_legend(self, line: Canvas) -> None:
        """It is that of the newest rows in view."""
        diagram = self.frame.diagram
        if diagram.is_hidden:
            return
        pane = line.part(0, 0, self._panes[0].width, 1)
        newest = self.frame.rows.by_lane[0][-2:]
        has_cars = self.frame.rows.end > 1 and shows_cars(newest, diagram.site_count, pane)
        draw_diagram_legend(
            line,
            roads=None if has_cars else newest[-1].roads,
            is_paired=diagram.site_count > pane.width,
            has_regimes=diagram.has_regimes,
            has_path=newest[-1].shock is not None,
        )

    def _first_rows(self) -> list[int | None]:
        """The number of each line's upper row. None marks where the next row overwrites.

        Rows keep their partners on a line, or a car's colour would flicker as it scrolls.
        """
        theme, overwrites = self.frame.appearance
        per_line = theme.rows_per_line
        rows = self.frame.rows.end
        # A line that is only half recorded is shown if no more rows are coming.
        shows_half_line = self._is_still or rows < per_line
        recorded_lines = math.ceil(rows / per_line) if shows_half_line else rows // per_line
        height = self._lines
        if not overwrites or self._is_still or height < 2:
            top = max(0, recorded_lines - height)
            return [(top + y) * per_line for y in range(height)]
        ages = ((recorded_lines - y) % height for y in range(height))
        return [(recorded_lines - age) * per_line if age else None for age in ages]

    def _draw_rows(
        self,
        canvas: Canvas,
        lane: int,
        first_rows: list[int | None],
        reusable: dict[_LineKey, Canvas],
    ) -> None:
        """Draw one road's lines. Those that the last frame has drawn are pasted again."""
        if not canvas.width:
            return
        theme = canvas.theme
        canvas.bg[:] = theme.base.road
        if self.frame.diagram.is_hidden:
            canvas.text(1, 0, "hidden for now", theme.base.muted)
            return
        for y, first in enumerate(first_rows):
            if first is None:
                _draw_sweeping_bar(canvas.part(0, y, canvas.width, 1))
            elif rows := self.frame.rows.between(first, first + theme.rows_per_line, lane):
                key = _LineKey(lane, first, len(rows))
                line = reusable.get(key)
                if line is None:
                    line = Canvas(canvas.width, 1, theme)
                    draw_line(line, rows, self.frame.diagram.sites)
                self._drawn[key] = line
                canvas.paste(line, y)

    def _draw_gutter(self, canvas: Canvas, first_rows: list[int | None]) -> None:
        """Beside each line: the entry rate in force, and a change or now and then the time."""
        base = canvas.theme.base
        spans: dict[int, tuple[float, float]] = {}
        for y, first in enumerate(first_rows):
            if first is None:
                canvas.text_right(GUTTER - 1, y, "now ▸", base.accent, BOLD)
                continue
            rows = self.frame.rows.between(first, first + canvas.theme.rows_per_line)
            if self.frame.diagram.has_regimes:
                draw_rate(canvas, GUTTER - 1, y, [row.is_plus for row in rows])
            if change := next((row.change for row in rows if row.change), ""):
                label = canvas.first_fit(f"{change} ▸", change, width=GUTTER - 1)
                canvas.text_right(GUTTER - 1, y, label, base.accent, BOLD)
            elif rows:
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
