"""The one screen: its panels, and when each is redrawn."""

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.screen import Screen

from dfc_model.theory.phase_diagram import PHASE_DIAGRAM
from dfc_tui.app.widgets.cover import Cover, Typed
from dfc_tui.app.widgets.diagram import DiagramPanel
from dfc_tui.app.widgets.hints import Hints
from dfc_tui.app.widgets.layout import MARGIN, arrange
from dfc_tui.app.widgets.lesson_card import LessonCard
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.app.widgets.parameter_bar import ParameterBar
from dfc_tui.app.widgets.phase_map import PhaseMap
from dfc_tui.app.widgets.profile import Profile
from dfc_tui.app.widgets.readings import Readings, ReadingsStrip
from dfc_tui.app.widgets.summary import Summary
from dfc_tui.app.widgets.swings import Swings
from dfc_tui.app.widgets.title_bar import TitleBar
from dfc_tui.app.widgets.trace import Trace
from dfc_tui.control.controller import Controller
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.canvas import Canvas


class RoadScreen(Screen[None], inherit_bindings=False):
    """Hands all keys to the app, whose one queue keeps a burst in order. Bindings would not."""

    class Resized(Message):
        """Asks the app to keep drawing, as a map of the new size may take several frames."""

    def __init__(self, controller: Controller, settings: AppSettings) -> None:
        super().__init__()
        self._controller = controller
        self._settings = settings
        self.diagram = DiagramPanel(controller, "diagram")
        self.cover = Cover(controller, "cover")
        self._profile = Profile(controller, "profile")
        self._swings = Swings(controller, "swings")
        self._flow_map = PhaseMap(controller, "flow_map")
        self._strip = ReadingsStrip(controller, "strip")
        self._summary = Summary(controller, "summary")
        self._map = PhaseMap(controller, "phase_map")
        self._readings = Readings(controller, "readings")
        self._trace = Trace(controller, "trace")
        self._title = TitleBar(controller, "title")
        self._controls = ParameterBar(controller, "controls")
        self._lesson = LessonCard(controller, "lesson")
        self._hints = Hints(controller, "hints")
        self._side = Vertical(self._summary, self._map, self._readings, self._trace)
        self._arranged: object = None
        self._hidden = controller.hidden

    def compose(self) -> ComposeResult:
        self._arrange()
        road = Vertical(
            self.diagram, self._profile, self._swings, self._flow_map, self._strip, id="road"
        )
        body = Horizontal(road, self._side, id="body")
        body.styles.padding = (0, MARGIN, 0, 0)
        yield from (self._title, body, self._lesson, self._controls, self._hints, self.cover)

    @property
    def is_pending(self) -> bool:
        """Whether the map needs further frames to be finished."""
        return any(each.is_pending and each.size.area for each in (self._map, self._flow_map))

    def on_key(self, event: events.Key) -> None:
        event.stop()
        text = event.character if event.is_printable else None
        self.post_message(Typed(event.key, text or ""))

    def on_paste(self, event: events.Paste) -> None:
        self.post_message(Typed("paste", event.text))

    def on_resize(self) -> None:
        self._arrange()
        self.post_message(self.Resized())

    def picture(self) -> Canvas:
        """The whole screen as it stands now, without anything that covers it."""
        self.draw_plots(with_theory=True)
        screen = Canvas(*self.size, self._controller.view.theme, opaque=True)
        for panel in self.query(Panel):
            if panel is not self.cover and panel.region.area:
                place = screen.part(*panel.region)
                place.paste(panel.canvas.part(0, 0, place.width, place.height))
        return screen

    def draw_reply(self) -> None:
        """Redraw the small panels, which show at once that a key was heard."""
        self._arrange()
        for panel in (self._controls, self._hints, self._title, self._lesson):
            panel.redraw()

    def draw_plots(self, with_theory: bool) -> None:
        """Redraw what changes as the road runs. The theory changes only with a key."""
        self.draw_reply()
        shown = self._controller.shown
        with_theory = with_theory or self._hidden != self._controller.hidden
        self._hidden = self._controller.hidden
        self.diagram.note_readings()
        panels: list[Panel] = [self._profile, self._swings, self._strip]
        panels += [self._summary, self._readings, self._trace]
        if with_theory or not PHASE_DIAGRAM.covers(shown.scene.parameters):
            panels += [self._map, self._flow_map]
        if with_theory or len(shown.histories) > 1:  # the twins' titles repeat the readings
            panels.append(self.diagram)
        for panel in panels:
            panel.redraw()

    def _arrange(self) -> None:
        """Give each panel its size, unless the layout is still the same."""
        width, height = self.app.size
        lesson_lines = min(self._lesson.height_at(width), max(0, height - 3))
        if not self._settings.draws_card:
            lesson_lines = 0
        hint_lines = self._hints.height_at(width) if self._settings.has_keys else 0
        is_swinging = self._controller.shown.histories[0].period > 0
        needs_its_map = not PHASE_DIAGRAM.covers(self._controller.parameters)
        layout = arrange(width, height, lesson_lines + hint_lines, is_swinging, needs_its_map)
        if self._arranged == (layout, lesson_lines, hint_lines):
            return
        self._arranged = (layout, lesson_lines, hint_lines)
        self._side.styles.width = layout.side
        self._side.display = layout.side > 0
        heights: dict[Panel, int] = {
            self._profile: layout.profile,
            self._swings: layout.swings,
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
