"""The one screen: its panels, and the room that each of them gets."""

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.screen import Screen

from dfc_tui.app.widgets.cover import Cover, Typed
from dfc_tui.app.widgets.diagram import DiagramPanel
from dfc_tui.app.widgets.hints import Hints
from dfc_tui.app.widgets.layout import MARGIN, Needs, arrange
from dfc_tui.app.widgets.lesson_card import LessonCard
from dfc_tui.app.widgets.panel import Panel, Resized
from dfc_tui.app.widgets.parameter_bar import ParameterBar
from dfc_tui.app.widgets.phase_map import MapPanel
from dfc_tui.app.widgets.profile import ProfilePanel
from dfc_tui.app.widgets.readings import ReadingsPanel, ReadingsStrip
from dfc_tui.app.widgets.summary import SummaryPanel
from dfc_tui.app.widgets.title_bar import TitleBar
from dfc_tui.app.widgets.trace import TracePanel
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.picture import Picture
from dfc_tui.drawing.theme import Theme
from dfc_tui.frame.frame import Frame, Window
from dfc_tui.frame.parts import FlowMap

_FINEST_MAP = 200  # points along each side


class RoadScreen(Screen[None], inherit_bindings=False):
    """Hands all keys to the app, whose one queue keeps a burst in order. Bindings would not."""

    def __init__(self, frame: Frame) -> None:
        super().__init__()
        self.frame = frame
        self.diagram = DiagramPanel(frame, "diagram")
        self.cover = Cover(frame, "cover")
        self._profile = ProfilePanel(frame, "profile")
        self._wide_trace = TracePanel(frame, "wide_trace")
        self._flow_map = MapPanel(frame, "flow_map")
        self._strip = ReadingsStrip(frame, "strip")
        self._summary = SummaryPanel(frame, "summary")
        self._map = MapPanel(frame, "phase_map")
        self._readings = ReadingsPanel(frame, "readings")
        self._trace = TracePanel(frame, "trace")
        self._title = TitleBar(frame, "title")
        self._controls = ParameterBar(frame, "controls")
        self._lesson = LessonCard(frame, "lesson")
        self._hints = Hints(frame, "hints")
        self._road = (self.diagram, self._profile, self._wide_trace, self._flow_map, self._strip)
        self._beside = (self._summary, self._map, self._readings, self._trace)
        self._bars = (self._lesson, self._controls, self._hints)
        self._side = Vertical(*self._beside)
        self._arranged_for: object = None

    def compose(self) -> ComposeResult:
        self._arrange()
        body = Horizontal(Vertical(*self._road, id="road"), self._side, id="body")
        body.styles.padding = (0, MARGIN, 0, 0)
        yield from (self._title, body, *self._bars, self.cover)

    def on_key(self, event: events.Key) -> None:
        event.stop()
        text = event.character if event.is_printable else None
        self.post_message(Typed(event.key, text or ""))

    def on_paste(self, event: events.Paste) -> None:
        self.post_message(Typed("paste", event.text))

    def on_resize(self) -> None:
        self._arrange()
        self.post_message(Resized())

    def window(self, theme: Theme) -> Window:
        """What the panels have room for, as they are laid out now."""
        if not self.diagram.size.area:
            return Window(map_size=(0, 0), columns=self.app.size.width)
        sites, rows = self.diagram.room(theme)
        map_columns, map_lines = self._map.plane_size
        map_size = (map_columns, map_lines * theme.rows_per_line)
        if (cell := theme.pixel_cell) is not None:
            map_size = (
                min(map_columns * cell.width, _FINEST_MAP),
                min(map_lines * cell.height, _FINEST_MAP),
            )
        return Window(
            sites=sites,
            rows=rows,
            has_pixels=theme.pixel_cell is not None,
            map_size=map_size,
            columns=self.size.width,
        )

    def show(self, frame: Frame) -> None:
        """Each panel paints what has changed of its part."""
        self.frame = frame
        for panel in self._panels:
            panel.show(frame)
        self.cover.frame = frame
        self._arrange()

    def canvas(self) -> Canvas:
        """The whole screen as it stands now, without anything that covers it."""
        screen = Canvas(*self.size, self.frame.appearance.theme, opaque=True)
        for panel in self._panels:
            if panel.region.area:
                place = screen.part(*panel.region)
                place.paste(panel.canvas.part(0, 0, place.width, place.height))
        return screen

    @property
    def pictures(self) -> list[Picture]:
        """The pictures that lie over the panels, at their places on the screen."""
        if self.cover.display:
            return []
        return [
            picture.moved(panel.region.x, panel.region.y)
            for panel in self._panels
            if panel.pictures
            and panel.display
            and panel.region.size == (panel.canvas.width, panel.canvas.height)
            for picture in panel.pictures
        ]

    @property
    def _panels(self) -> tuple[Panel, ...]:
        return (self._title, *self._road, *self._beside, *self._bars)

    def _arrange(self) -> None:
        """Give each panel its size, unless nothing that bears on that has changed."""
        frame = self.frame
        size = self.app.size
        has_flow_map = isinstance(frame.map, FlowMap)
        kinds = (
            frame.trace.is_swinging,
            frame.map is not None,
            has_flow_map,
            not frame.diagram.is_ring,
        )
        arranged_for = (size, frame.card, frame.notice, frame.typing, frame.appearance, kinds)
        if arranged_for == self._arranged_for:
            return
        self._arranged_for = arranged_for
        lesson_lines = min(self._lesson.height_at(size.width), max(0, size.height - 3))
        hint_lines = self._hints.height_at(size.width)
        layout = arrange(*size, Needs(lesson_lines + hint_lines, frame.card is not None, *kinds))
        self._side.styles.width = layout.side
        self._side.display = layout.side > 0
        heights: dict[Panel, int] = {
            self._profile: layout.profile,
            self._wide_trace: layout.wide_trace,
            self._flow_map: layout.flow_map,
            self._strip: layout.strip,
            self._summary: layout.summary,
            self._map: layout.phase_map,
            self._readings: layout.readings,
            self._trace: layout.trace,
            self._lesson: lesson_lines,
            self._hints: hint_lines,
        }
        for panel, lines in heights.items():
            panel.styles.height = lines
            panel.display = lines > 0
