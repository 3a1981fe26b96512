"""The Textual app: it runs the clock, and hands keys to the controller."""

import dataclasses
import math
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.app import App
from textual.binding import Binding, BindingType
from textual.command import SimpleCommand
from textual.driver import Driver
from textual.theme import Theme as TextualTheme

from dfc_model import DfcError, InputError
from dfc_tui.app.help_screen import HelpScreen
from dfc_tui.app.road_screen import RoadScreen, Typed
from dfc_tui.app.terminal.pacing import Pacer
from dfc_tui.app.widgets.diagram import DiagramPanel
from dfc_tui.app.widgets.panel import Steer
from dfc_tui.control.controller import WORK_SECONDS, Controller
from dfc_tui.control.keys import BY_KEY, COMMANDS, label_of
from dfc_tui.control.saving import save_moment
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.palettes import BASE_COLORS, as_hex
from dfc_tui.drawing.theme import Theme
from dfc_tui.simulation.late_numba import load_numba_once
from dfc_tui.text.wording import as_sentence

AnyAction = Callable[[Any], object] | str
"""An Action for whichever kind of Controller the app has."""

_SPARE_ROWS = 4  # beyond a frame's share: a slow link must not make frames ever larger
_LONGEST_TICK = 0.5
_BREATH_SECONDS = 0.003  # between ticks, for keys and painting


class DfcApp(App[None], inherit_bindings=False):
    CSS_PATH = Path(__file__).with_name("app.tcss")
    TITLE = "dfc-tui"
    ENABLE_COMMAND_PALETTE = False  # Textual's own offers screenshots; action_commands has ours
    AUTO_FOCUS = None
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", priority=True)]
    confirms_quitting = False

    def __init__(
        self, controller: Controller, settings: AppSettings, driver: type[Driver] | None = None
    ) -> None:
        super().__init__(driver_class=driver, ansi_color=not settings.theme.colors)
        self.settings, self.pacer = settings, Pacer(settings.bytes_per_second)
        self.controller = controller
        self._road_screen = RoadScreen(self.controller)
        self.animation_level = "none"
        self._use_theme()
        self._is_stale = self._is_asleep = False
        self._last_tick = self._last_frame = self._last_plots = time.monotonic()
        self._rows_drawn = 0

    @property
    def diagram(self) -> DiagramPanel:
        return self._road_screen.diagram

    @property
    def backlog(self) -> int:
        return self.message_queue_size + self._road_screen.message_queue_size

    def get_default_screen(self) -> RoadScreen:
        return self._road_screen

    def on_mount(self) -> None:
        self.app_resume_signal.subscribe(self, lambda _: self.action_repaint())
        self._last_tick = time.monotonic()
        self.set_timer(_BREATH_SECONDS, self._keep_time)

    def on_typed(self, typed: Typed) -> None:
        self.press(typed)

    def press(self, typed: Typed) -> None:
        if self.controller.prompt is not None:
            self.steer(lambda controller: controller.type(typed.key, typed.text))
        elif command := BY_KEY.get(typed.key):
            self.steer(command.on_key or command.run)
        elif typed.text:
            self.tell(f"That key has no meaning here: {label_of('help')} lists the keys.")

    def on_steer(self, message: Steer) -> None:
        self.steer(message.action)

    def steer(self, action: AnyAction) -> None:
        """Do what the user asked for, or say why not."""
        controller = self.controller
        controller.say("")
        try:
            getattr(self, f"action_{action}")() if isinstance(action, str) else action(controller)
        except DfcError as error:
            controller.say(as_sentence(str(error)), is_error=True)
        self.show_changes()

    def show_changes(self) -> None:
        self._use_theme()
        self._redraw_soon()
        self._road_screen.draw_reply()

    def tell(self, message: str) -> None:
        self.steer(lambda controller: controller.say(message))

    def use_background(self, background: str) -> None:
        """Take the terminal's word for it, unless the user has chosen."""
        if self.controller.view.theme.background is None:
            self.controller.view.theme = dataclasses.replace(
                self.controller.view.theme, background=background
            )
            self._use_theme()
            self._redraw_soon()

    def action_help(self) -> None:
        self.push_screen(HelpScreen(self.controller))

    def action_commands(self) -> None:
        self.offer("Search commands", ((f"{c.title}  ({c.label})", "", c.run) for c in COMMANDS))

    def action_lessons(self) -> None:
        shelf, entries = self.controller.shelf, []
        for number, lesson in enumerate(shelf.lessons):
            index = shelf.players[number].index if number in shelf.players else 0
            title = f"{lesson.name}: " * (lesson.name != lesson.title) + lesson.title
            title += f", from step {index + 1}" * (index > 0)
            if lesson.title:
                entries.append(
                    (title, lesson.summary, partial(Controller.open_lesson, number=number))
                )
        self.offer("Choose a lesson", entries)

    def offer(self, question: str, entries: Iterable[tuple[str, str, AnyAction]]) -> None:
        """A list to search: for each entry a title, a line about it, and what it does."""
        text = self.controller.view.theme.text
        commands = [
            SimpleCommand(text(title), partial(self.steer, action), text(about) or None)
            for title, about, action in entries
        ]
        self.search_commands(commands, f"{question}; esc closes")

    def action_save(self) -> None:
        if not self.settings.is_own_machine:
            raise InputError("Sorry, a classroom keeps no files")
        picture, scenario = save_moment(
            self.controller.simulation, self.export_screenshot(), Path()
        )
        self.controller.say(f"Saved {picture} and {scenario}; reopen with --from {scenario}.")

    def action_suspend(self) -> None:
        if not self.settings.is_own_machine:
            raise InputError("Sorry, there is no shell to return to")
        self.action_suspend_process()

    def action_repaint(self) -> None:
        self.refresh(layout=True)
        self._redraw_soon()

    def action_end(self, status: int = 0) -> None:
        self.exit(return_code=status)

    def on_road_screen_resized(self) -> None:
        self._redraw_soon()

    def _redraw_soon(self) -> None:
        self._is_stale = True
        if self._is_asleep:
            self._is_asleep, self._last_tick = False, time.monotonic()
            self.set_timer(_BREATH_SECONDS, self._keep_time)

    def _use_theme(self) -> None:
        theme = _for_textual(self.controller.view.theme)
        if self.theme != theme.name:
            self.register_theme(theme)
            self.theme = theme.name

    def _keep_time(self) -> None:
        """Tick, and set the next timer. An interval would skip a tick after one that ran long."""
        self._tick()
        simulation = self.controller.simulation
        if self.controller.is_still and not self._is_stale:
            self._is_asleep = True
        else:
            is_flat_out = simulation.is_lagging and self.settings.is_own_machine
            period = 0 if is_flat_out else 1 / self.settings.ticks_per_second
            wait = self._last_tick + period - time.monotonic()
            self.set_timer(max(wait, _BREATH_SECONDS), self._keep_time)

    def _tick(self) -> None:
        now, settings, controller = time.monotonic(), self.settings, self.controller
        seconds, self._last_tick = min(now - self._last_tick, _LONGEST_TICK), now
        undrawn = max(0, controller.shown.roads[0].row_count - self._rows_drawn)
        share = settings.rows_per_second / min(settings.fps, settings.ticks_per_second)
        is_in_view = self.screen_stack[-1:] == [self._road_screen]  # empty while closing
        is_limited = is_in_view and controller.view.overwrites
        rows = share + _SPARE_ROWS - undrawn if is_limited else math.inf
        controller.run(seconds, rows, WORK_SECONDS / 4 if self._is_stale else WORK_SECONDS)
        if settings.is_own_machine and controller.simulation.wants_numba:
            load_numba_once()

        slack = 0.5 / settings.ticks_per_second
        is_due = self._is_stale or now - self._last_frame + slack >= 1 / settings.fps
        if is_due and is_in_view and self.pacer.is_ready():
            if self._is_stale or now - self._last_plots + slack >= 1 / settings.plots_per_second:
                self._road_screen.draw_plots(with_theory=self._is_stale)
                self._last_plots = now
            if self._is_stale or self._rows_drawn != controller.shown.roads[0].row_count:
                self.diagram.redraw()
            self._last_frame, self._is_stale = now, self._road_screen.is_pending
            self._rows_drawn = controller.shown.roads[0].row_count


def _for_textual(theme: Theme) -> TextualTheme:
    """The same colours for Textual's own command palette."""
    base = BASE_COLORS[256, theme.is_light]
    return TextualTheme(
        name="dfc-light" if theme.is_light else "dfc-dark",
        primary=as_hex(base.accent),
        foreground=as_hex(base.text),
        background=as_hex(base.background),
        surface=as_hex(base.background),
        panel=as_hex(base.road),
        dark=not theme.is_light,
    )
