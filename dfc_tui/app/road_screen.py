"""The main screen: its panels, and when each is redrawn."""

from dataclasses import dataclass

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.screen import Screen

from dfc_tui.app.widgets.diagram import DiagramPanel
from dfc_tui.app.widgets.hints import Hints
from dfc_tui.app.widgets.layout import MARGIN, arrange
from dfc_tui.app.widgets.lesson_card import LessonCard
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.app.widgets.parameter_bar import ParameterBar
from dfc_tui.app.widgets.phase_map import PhaseMap
from dfc_tui.app.widgets.profile import Profile
from dfc_tui.app.widgets.readings import Readings
from dfc_tui.app.widgets.summary import Summary
from dfc_tui.app.widgets.title_bar import TitleBar
from dfc_tui.app.widgets.trace import Trace
from dfc_tui.control.controller import Controller


@dataclass
class Typed(Message):
    key: str
    text: str


class TypingScreen(Screen[None], inherit_bindings=False):
    """Hands all keys to the app, whose one queue keeps a burst in order. Bindings would not."""

    def on_key(self, event: events.Key) -> None:
        event.stop()
        self.post_message(Typed(event.key, (event.is_printable and event.character) or ""))

    def on_paste(self, event: events.Paste) -> None:
        self.post_message(Typed("paste", event.text))


class RoadScreen(TypingScreen):
    class Resized(Message):
        """Asks the app to keep drawing, as a map of the new size may take several frames."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.diagram = DiagramPanel(controller, "diagram")
        self._profile = Profile(controller, "profile")
        self._summary, self._map = Summary(controller, "summary"), PhaseMap(controller, "phase_map")
        self._readings, self._trace = Readings(controller, "readings"), Trace(controller, "trace")
        self._title = TitleBar(controller, "title")
        self._controls = ParameterBar(controller, "controls")
        self._lesson, self._hints = LessonCard(controller, "lesson"), Hints(controller, "hints")
        self._side = Vertical(self._summary, self._map, self._readings, self._trace)
        self._arranged: object = None
        self._hidden = controller.hidden

    def compose(self) -> ComposeResult:
        self._arrange()
        yield self._title
        body = Horizontal(Vertical(self.diagram, self._profile, id="road"), self._side, id="body")
        body.styles.padding = (0, MARGIN, 0, 0)
        yield body
        yield from (self._lesson, self._controls, self._hints)

    @property
    def is_pending(self) -> bool:
        return self._map.is_pending and self._map.size.area > 0

    def on_resize(self) -> None:
        self._arrange()
        self.post_message(self.Resized())

    def draw_reply(self) -> None:
        """Redraw the small panels, which show at once that a key was heard."""
        self._arrange()
        for panel in (self._controls, self._hints, self._title, self._lesson):
            panel.redraw()

    def draw_plots(self, with_theory: bool) -> None:
        self.draw_reply()
        self.diagram.note_readings()
        with_theory |= self._hidden != self._controller.hidden
        self._hidden = self._controller.hidden
        is_measured = self._controller.shown.scene.prediction is None
        theory: list[Panel] = [self._summary, self._map] if with_theory or is_measured else []
        theory += [self.diagram] if with_theory else []
        for panel in (self._profile, self._readings, self._trace, *theory):
            panel.redraw()

    def _arrange(self) -> None:
        width, height = self.app.size
        lesson = min(self._lesson.height_at(width), max(0, height - 3))
        hints = self._hints.height_at(width)
        layout = arrange(width, height, lesson + hints)
        if self._arranged == (layout, lesson, hints):
            return
        self._arranged = (layout, lesson, hints)
        self._side.styles.width, self._side.display = layout.side, layout.side > 0
        heights = layout._asdict() | {"lesson": lesson, "hints": hints}
        panels = self._profile, self._summary, self._map, self._readings, self._trace
        for panel in (*panels, self._lesson, self._hints):
            lines = heights[str(panel.id)]
            panel.styles.height, panel.display = lines, lines > 0
