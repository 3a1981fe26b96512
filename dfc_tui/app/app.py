"""The Textual app: it runs the clock, and hands keys to the desk."""

import dataclasses
import math
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType
from textual.command import SimpleCommand
from textual.driver import Driver

from dfc_model import DfcError, InputError
from dfc_tui.app.help_screen import HelpScreen
from dfc_tui.app.keys import COMMANDS, Command
from dfc_tui.app.road_screen import RoadScreen
from dfc_tui.app.saving import save_moment
from dfc_tui.app.settings import AppSettings
from dfc_tui.app.terminal.pacing import Pacer
from dfc_tui.app.theme import theme_for
from dfc_tui.app.widgets.diagram import Diagram
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.session.desk import Desk
from dfc_tui.session.experiment import Experiment
from dfc_tui.wording import as_sentence, with_symbols

_SPARE_ROWS = 4  # beyond a frame's share: a slow link must not make frames ever larger
_LONGEST_TICK = 0.5


class DfcApp(App[None], inherit_bindings=False):
    CSS_PATH = "app.tcss"
    TITLE = "dfc-tui"
    ENABLE_COMMAND_PALETTE = False  # Textual's own offers screenshots; offer_commands has ours
    AUTO_FOCUS = None
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", priority=True)]

    def __init__(
        self, lesson: Lesson, settings: AppSettings, driver: type[Driver] | None = None
    ) -> None:
        super().__init__(driver_class=driver, ansi_color=not settings.look.colors)
        self.settings, self.pacer = settings, Pacer(settings.bytes_per_second)
        experiment = Experiment(lesson.scene, settings.limits, settings.rows_per_second)
        self.desk: Desk = Desk(experiment, settings.look, is_sweeping=settings.saves_bytes)
        self.desk.open_lesson(lesson)
        self._road_screen = RoadScreen(self.desk)
        self.animation_level = "none"
        self._use_look()
        self._is_stale = self._is_asleep = False
        self._last_tick = self._last_frame = self._last_plots = time.monotonic()
        self._rows_drawn = 0

    @property
    def diagram(self) -> Diagram:
        return self._road_screen.diagram

    @property
    def backlog(self) -> int:
        return self.message_queue_size + self._road_screen.message_queue_size

    def get_default_screen(self) -> RoadScreen:
        return self._road_screen

    def on_mount(self) -> None:
        self._last_tick = time.monotonic()
        self._timer = self.set_interval(1 / self.settings.ticks_per_second, self._tick)

    def press(self, command: Command) -> None:
        self.steer(lambda: (command.on_key or command.run)(self))

    def steer(self, action: Callable[[], object]) -> None:
        """Do what the user asked for, or say why not."""
        self.desk.say("")
        try:
            action()
        except DfcError as error:
            self.desk.say(as_sentence(with_symbols(str(error))), is_error=True)
        self._use_look()
        self._redraw_soon()
        self._road_screen.draw_reply()

    def tell(self, message: str) -> None:
        self.steer(lambda: self.desk.say(message))

    def use_background(self, background: str) -> None:
        """Take the terminal's word for it, unless the user has chosen."""
        if self.desk.look.background is None:
            self.desk.look = dataclasses.replace(self.desk.look, background=background)
            self._use_look()
            self._redraw_soon()

    def show_help(self) -> None:
        self.push_screen(HelpScreen(self.desk))

    def offer_commands(self) -> None:
        text = self.desk.look.text
        self.search_commands(
            [
                SimpleCommand(
                    text(f"{c.title}  ({c.label})"), partial(self.steer, partial(c.run, self))
                )
                for c in COMMANDS
            ],
            "Search commands; esc closes",
        )

    def offer_lessons(self) -> None:
        def opening(lesson: Lesson) -> Callable[[], None]:
            return partial(self.steer, partial(self.desk.open_lesson, lesson))

        text = self.desk.look.text
        self.search_commands(
            [
                SimpleCommand(text(lesson.title), opening(lesson), text(lesson.summary))
                for lesson in shipped_lessons().values()
            ],
            "Choose a lesson; esc closes",
        )

    def save(self) -> None:
        if not self.settings.may_save:
            raise InputError("Sorry, a classroom keeps no files")
        picture, scenario = save_moment(self.desk.experiment, self.export_screenshot(), Path())
        self.desk.say(f"Saved {picture} and {scenario}; reopen with --from {scenario}.")

    def end(self, status: int) -> None:
        self.exit(return_code=status)

    def on_road_screen_resized(self) -> None:
        self._redraw_soon()

    def _redraw_soon(self) -> None:
        self._is_stale = True
        if self._is_asleep:
            self._is_asleep, self._last_tick = False, time.monotonic()
            self._timer.resume()

    def _use_look(self) -> None:
        theme = theme_for(self.desk.look)
        if self.theme != theme.name:
            self.register_theme(theme)
            self.theme = theme.name

    def _tick(self) -> None:
        now, settings, desk = time.monotonic(), self.settings, self.desk
        seconds, self._last_tick = min(now - self._last_tick, _LONGEST_TICK), now
        undrawn = max(0, desk.experiment.main.row_count - self._rows_drawn)
        share = settings.rows_per_second / min(settings.fps, settings.ticks_per_second)
        is_in_view = self.screen_stack[-1:] == [self._road_screen]  # empty while closing
        is_limited = is_in_view and desk.is_sweeping
        desk.run(seconds, share + _SPARE_ROWS - undrawn if is_limited else math.inf)

        slack = 0.5 / settings.ticks_per_second
        is_due = self._is_stale or now - self._last_frame + slack >= 1 / settings.fps
        if is_due and is_in_view and self.pacer.is_ready():
            if self._is_stale or now - self._last_plots + slack >= 1 / settings.plots_per_second:
                self._road_screen.draw_plots(with_theory=self._is_stale)
                self._last_plots = now
            self.diagram.redraw()
            self._last_frame, self._is_stale = now, self._road_screen.is_pending
            self._rows_drawn = desk.experiment.main.row_count
        if desk.is_paused and not self._is_stale:
            self._is_asleep = True
            self._timer.pause()
