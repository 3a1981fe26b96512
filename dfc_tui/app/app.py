"""The Textual app: it runs the clock, and hands keys to the cockpit."""

import asyncio
import dataclasses
import math
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from operator import methodcaller
from pathlib import Path
from typing import ClassVar

from rich.color import ColorSystem
from textual.app import App
from textual.binding import Binding, BindingType
from textual.driver import Driver
from textual.theme import Theme as TextualTheme

from dfc_model import InputError
from dfc_tui.app.help_pages import APP_HELP, HelpPages
from dfc_tui.app.menu import Entry, Menu
from dfc_tui.app.popup import Popup
from dfc_tui.app.road_screen import RoadScreen
from dfc_tui.app.saving import Moment
from dfc_tui.app.terminal.pacing import Pacer
from dfc_tui.app.widgets.cover import Cover, DrawPage, Typed
from dfc_tui.app.widgets.diagram import DiagramPanel
from dfc_tui.app.widgets.panel import Acted
from dfc_tui.control.acting import action_of, action_of_key, carry_out
from dfc_tui.control.cockpit import WORK_SECONDS, Cockpit
from dfc_tui.control.keys import COMMANDS, Action
from dfc_tui.control.settings import FEWEST_TICKS
from dfc_tui.drawing.palettes import BASE_COLORS, as_hex
from dfc_tui.drawing.picture import Picture
from dfc_tui.drawing.theme import Cell, Theme
from dfc_tui.frame.frame import Frame, Window
from dfc_tui.framing.framer import Framer

FAILED = 1
"""The return code of an app that a fault has ended."""
_SPARE_ROWS = 4  # beyond a frame's share: a slow link must not make frames ever larger
_LONGEST_TICK = 0.5
_BREATH_SECONDS = 0.003  # between ticks, for keys and painting


class DfcApp(App[None], inherit_bindings=False):
    """`fault` is the message of the exception that has ended it, if one has."""

    CSS_PATH = Path(__file__).with_name("app.tcss")
    TITLE = "dfc-tui"
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = None
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", priority=True)]
    confirms_quitting = False

    def __init__(self, cockpit: Cockpit, driver: type[Driver] | None = None) -> None:
        settings = cockpit.guide.settings
        super().__init__(driver_class=driver, ansi_color=not settings.theme.colors)
        self.settings = settings
        self.cockpit = cockpit
        self.pacer = Pacer(settings.bytes_per_second)
        self.popup: Popup | None = None
        self.fault = ""
        self.clear_terminal: Callable[[], None] = lambda: None  # the driver knows how
        self.animation_level = "none"
        self._framer = Framer(cockpit)
        cockpit.view.window = Window(map_size=(0, 0))  # until the screen is laid out
        self._road_screen = RoadScreen(self._framer.frame())
        self._saver = ThreadPoolExecutor(max_workers=1)
        self._is_stale = False
        self._has_unpainted_reply = False
        self._has_work = asyncio.Event()
        self._last_tick = time.monotonic()
        self._last_frame = self._last_tick
        self._last_plots = self._last_tick
        self._use_theme()

    @property
    def diagram(self) -> DiagramPanel:
        return self._road_screen.diagram

    @property
    def frame(self) -> Frame:
        """The one on show."""
        return self._road_screen.frame

    @property
    def pictures(self) -> Sequence[Picture]:
        """The pictures that belong on the screen, for the driver to send after the text."""
        return self._road_screen.pictures

    @property
    def backlog(self) -> int:
        return self.message_queue_size + self._road_screen.message_queue_size

    @property
    def covering_page(self) -> DrawPage | None:
        """What is drawn in place of the road."""
        return self.popup.draw if self.popup else None

    def get_default_screen(self) -> RoadScreen:
        return self._road_screen

    def on_mount(self) -> None:
        self.app_resume_signal.subscribe(self, lambda _: self.action_repaint())
        self.run_worker(self._keep_time())
        if not self.settings.theme.asks_for_pixels:
            self.call_later(self.use_cell, None)

    def on_typed(self, typed: Typed) -> None:
        try:
            if self.popup is None:
                self.press(typed)
            else:
                self.popup.press(typed.key, typed.text)
                self._follow_popup(self.popup)
        except Exception as error:
            self.fail(error)

    def on_cover_clicked(self, click: Cover.Clicked) -> None:
        if self.popup is not None:
            self.popup.click(click.line)
            self._follow_popup(self.popup)

    def on_acted(self, message: Acted) -> None:
        self.steer(action_of(message.act))

    def on_resized(self) -> None:
        self._redraw_soon()

    def press(self, typed: Typed) -> None:
        if action := action_of_key(self.cockpit, typed.key, typed.text):
            self.steer(action)

    def steer(self, action: Action) -> None:
        """Do what the user asked for, or say why not."""
        if isinstance(action, str):
            carry_out(self.cockpit, getattr(self, f"action_{action}"))
        else:
            carry_out(self.cockpit, partial(action, self.cockpit))
        self.show_changes()

    def show_changes(self) -> None:
        self._use_theme()
        self._redraw_soon()
        self._road_screen.show(self._framer.reply())
        self.draw_cover()
        self._has_unpainted_reply = True

    def draw_cover(self) -> None:
        self._road_screen.cover.show_page(self.covering_page)

    def tell(self, message: str) -> None:
        self.steer(lambda cockpit: cockpit.say(message))

    def use_background(self, background: str) -> None:
        """Take the terminal's word for it, unless the user has chosen."""
        view = self.cockpit.view
        if view.theme.background is None:
            view.theme = dataclasses.replace(view.theme, background=background)
            self.show_changes()

    def use_cell(self, cell: Cell | None) -> None:
        """Take the terminal's answer: the size of its cells, or None if it draws no pixels."""
        view = self.cockpit.view
        had_pixels = view.theme.pixel_cell is not None
        colors = view.theme.colors
        if regret := view.use_cell(cell):
            self.cockpit.say(regret, is_error=True)
        if view.theme.colors != colors:  # Textual has no public way to change this.
            self.console._color_system = ColorSystem.EIGHT_BIT
            self.action_repaint()
        self.show_changes()
        if had_pixels:  # a picture of the old size may have reached beyond its cells
            self.action_repaint()

    def use_share(self, share: float) -> None:
        """Go on with this share of the usual frames and replicas."""
        if share != self.settings.share:
            self.settings = dataclasses.replace(self.settings, share=share)
            self.cockpit.use_share(share, self.settings.rows_per_second)

    def fail(self, error: Exception) -> None:
        """End the app with the error's message, in place of a traceback."""
        self.fault = f"{type(error).__name__}: {error}"
        self.exit(return_code=FAILED)

    def open_popup(self, popup: Popup) -> None:
        self.popup = popup

    def action_help(self) -> None:
        self.open_popup(HelpPages(APP_HELP, self.cockpit.simulation.seed))

    def action_commands(self) -> None:
        entries = (Entry(f"{each.title}  ({each.label})", each.run) for each in COMMANDS)
        self.open_popup(Menu("Search commands", entries))

    def action_lessons(self) -> None:
        self.open_popup(Menu("Choose a lesson", self._lesson_entries()))

    def action_save(self) -> None:
        if not self.settings.is_own_machine:
            raise InputError("Sorry, a classroom keeps no files")
        self._draw_frame(time.monotonic())
        moment = Moment.of(self.cockpit, self._road_screen.canvas(), self.pictures)
        self.cockpit.say("Saving…", stays=True)
        self._saver.submit(self._save, moment)

    def _save(self, moment: Moment) -> None:
        """Save in a thread, since the first figure takes seconds. Quitting waits for it."""
        try:
            reply = partial(self.cockpit.say, moment.save(Path()))
        except Exception as error:
            reply = partial(self.cockpit.say, f"Not all was saved: {error}", is_error=True)
        self.call_later(self.steer, lambda _: reply())

    def action_suspend(self) -> None:
        if not self.settings.is_own_machine:
            raise InputError("Sorry, there is no shell to return to")
        if sys.platform == "win32":
            raise InputError("Sorry, Windows cannot suspend a program: space pauses the road")
        self.action_suspend_process()

    def action_repaint(self) -> None:
        self.clear_terminal()
        self.refresh(layout=True)
        self._redraw_soon()

    def action_end(self, status: int = 0) -> None:
        self.exit(return_code=status)

    def _lesson_entries(self) -> Iterable[Entry]:
        guide = self.cockpit.guide
        for number, lesson in enumerate(guide.lessons):
            if not lesson.title:
                continue
            title = lesson.title
            if lesson.name != lesson.title:
                title = f"{lesson.name}: {title}"
            if number in guide.players and guide.players[number].index > 0:
                title += f", from step {guide.players[number].index + 1}"
            yield Entry(title, methodcaller("open_lesson", number), lesson.summary)

    def _follow_popup(self, popup: Popup) -> None:
        if popup.is_closed:
            self.popup = None
        if popup.chosen is None:
            self.show_changes()
        else:
            self.steer(popup.chosen)

    def _redraw_soon(self) -> None:
        self._is_stale = True
        self._has_work.set()

    def _use_theme(self) -> None:
        theme = _for_textual(self.cockpit.view.theme)
        if self.theme != theme.name:
            self.register_theme(theme)
            self.theme = theme.name

    @property
    def _is_still(self) -> bool:
        """Whether nothing will change until something is done."""
        return self.cockpit.is_still and self.cockpit.guide.slide is None

    async def _keep_time(self) -> None:
        """Tick for as long as the app runs.

        This is one loop and no chain of timers, since Textual skips a timer that is already late.
        """
        self._last_tick = time.monotonic()
        while True:
            await self._wait_for_next_tick()
            if self.return_code is not None:
                return
            try:
                self._tick()
            except Exception as error:
                self.fail(error)

    async def _wait_for_next_tick(self) -> None:
        """A still road waits for a key, and one that lags behind its speed does not wait at all."""
        has_to_draw = self._is_stale and self.covering_page is None
        if self._is_still and not has_to_draw:
            self._has_work.clear()
            seconds = self.cockpit.notice_seconds
            with suppress(TimeoutError):  # a notice has then to give way
                await asyncio.wait_for(
                    self._has_work.wait(), seconds if 0 < seconds < math.inf else None
                )
            self._last_tick = time.monotonic()
            period = 0.0
        elif self.cockpit.simulation.load.is_lagging and self.settings.is_own_machine:
            period = 0.0
        else:
            period = 1 / self.settings.ticks_per_second
        remaining = self._last_tick + min(period, 1 / FEWEST_TICKS) - time.monotonic()
        await asyncio.sleep(max(remaining, _BREATH_SECONDS))
        if self.settings.share < 1 and not self._is_stale:  # a key ends the longer wait
            self._has_work.clear()
            with suppress(TimeoutError):
                await asyncio.wait_for(
                    self._has_work.wait(), self._last_tick + period - time.monotonic()
                )
        if self._has_unpainted_reply:  # a tick would keep it waiting
            self._has_unpainted_reply = False
            await asyncio.sleep(_BREATH_SECONDS)

    def _tick(self) -> None:
        """Run the road for the time that has passed, and draw a frame if one is due."""
        now = time.monotonic()
        seconds = min(now - self._last_tick, _LONGEST_TICK / self.settings.share)
        self._last_tick = now
        is_in_view = self.covering_page is None
        work = WORK_SECONDS
        if self._is_stale and is_in_view:
            work /= 4  # the screen waits to show what a key has changed
        self.cockpit.view.window = self._road_screen.window(self.cockpit.view.theme)
        self.cockpit.run(seconds, self._room_for_rows(is_in_view), work)
        # A road that has just come to rest gets no later tick in which to show its last rows.
        self._is_stale = self._is_stale or self._is_still
        is_due = self._is_due(now - self._last_frame, self.settings.frames_per_second)
        if is_in_view and is_due and self.pacer.is_ready():
            self._draw_frame(now)
        self.cockpit.attend_to_the_compiler()

    def _room_for_rows(self, is_in_view: bool) -> float:
        """Where rows overwrite old ones, a frame takes only so many of them."""
        if not (is_in_view and self.cockpit.view.overwrites):
            return math.inf
        settings = self.settings
        frames = min(settings.frames_per_second, settings.ticks_per_second)
        share = self.cockpit.shown.rule.audience.most_rows_per_second / frames
        undrawn = max(0, self.cockpit.shown.history.row_count - self.frame.rows.end)
        return share + _SPARE_ROWS - undrawn

    def _is_due(self, waited: float, times_a_second: float) -> bool:
        half_a_tick = 0.5 / self.settings.ticks_per_second
        return self._is_stale or waited + half_a_tick >= 1 / times_a_second

    def _draw_frame(self, now: float) -> None:
        with_plots = self._is_due(now - self._last_plots, self.settings.plots_per_second)
        if with_plots:
            self._last_plots = now
        self._road_screen.show(self._framer.frame(with_plots))
        self._last_frame = now
        has_its_window = self.cockpit.view.window == self._road_screen.window(
            self.cockpit.view.theme
        )
        self._is_stale = self._framer.is_pending or not has_its_window


def _for_textual(theme: Theme) -> TextualTheme:
    """The same colours for what Textual paints itself, which is the margin."""
    base = BASE_COLORS[256, theme.is_light]
    return TextualTheme(
        name="dfc-light" if theme.is_light else "dfc-dark",
        primary=as_hex(base.accent),
        foreground=as_hex(base.text),
        background=as_hex(base.background),
        dark=not theme.is_light,
    )
