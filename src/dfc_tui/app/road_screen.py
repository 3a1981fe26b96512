"""The main screen: its panels, and when each is redrawn."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.screen import Screen

from dfc_tui.app.keys import COMMANDS
from dfc_tui.app.layout import arrange
from dfc_tui.app.widgets.controls import Controls
from dfc_tui.app.widgets.diagram import Diagram
from dfc_tui.app.widgets.hints import Hints
from dfc_tui.app.widgets.lesson_card import LessonCard
from dfc_tui.app.widgets.phase_map import PhaseMap
from dfc_tui.app.widgets.profile import Profile
from dfc_tui.app.widgets.readings import Readings
from dfc_tui.app.widgets.summary import Summary
from dfc_tui.app.widgets.title_bar import TitleBar
from dfc_tui.app.widgets.trace import Trace
from dfc_tui.app.widgets.value_prompt import ValuePrompt
from dfc_tui.session.desk import Desk


class RoadScreen(Screen[None], inherit_bindings=False):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(command.keys, f"app.command({index})") for index, command in enumerate(COMMANDS)
    ]

    class Resized(Message):
        """A map of the new size may take several frames."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.prompt = ValuePrompt()
        self.diagram, self._profile = Diagram(desk, "diagram"), Profile(desk, "profile")
        self._summary, self._map = Summary(desk, "summary"), PhaseMap(desk, "phase_map")
        self._readings, self._trace = Readings(desk, "readings"), Trace(desk, "trace")
        self._title, self._controls = TitleBar(desk, "title"), Controls(desk, "controls")
        self._lesson, self._hints = LessonCard(desk, "lesson"), Hints(desk, "hints")
        self._side = Vertical(self._summary, self._map, self._readings, self._trace)
        self._arranged: object = None

    def compose(self) -> ComposeResult:
        self._arrange()
        yield self._title
        yield Horizontal(Vertical(self.diagram, self._profile, id="road"), self._side, id="body")
        yield from (self._lesson, self._controls, self._hints, self.prompt)

    @property
    def is_pending(self) -> bool:
        return self._map.is_pending and self._map.size.area > 0

    def on_resize(self) -> None:
        self._arrange()
        self.post_message(self.Resized())

    def draw_reply(self) -> None:
        """The few bytes that show a key was heard."""
        self._arrange()
        for panel in (self._controls, self._hints, self._title, self._lesson):
            panel.redraw()

    def draw_plots(self, with_theory: bool) -> None:
        self.draw_reply()
        self.diagram.note_readings()
        theory = (self._summary, self._map) if with_theory else ()
        for panel in (self._profile, self._readings, self._trace, *theory):
            panel.redraw()

    def _arrange(self) -> None:
        width, height = self.app.size
        lesson = min(self._lesson.height_at(width), max(0, height - 3))
        hints = (
            0 if self.prompt.display and self.prompt.is_mounted else self._hints.height_at(width)
        )
        layout = arrange(width, height, lesson + max(hints, 1))
        if self._arranged == (layout, lesson, hints):
            return
        self._arranged = (layout, lesson, hints)
        self._side.styles.width, self._side.display = layout.side, layout.side > 0
        heights = layout._asdict() | {"lesson": lesson, "hints": hints}
        panels = self._profile, self._summary, self._map, self._readings, self._trace
        for panel in (*panels, self._lesson, self._hints):
            lines = heights[str(panel.id)]
            panel.styles.height, panel.display = lines, lines > 0
