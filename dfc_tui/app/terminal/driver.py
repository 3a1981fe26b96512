"""Textual's POSIX driver, paced and made to survive a lost terminal.

It builds on Textual's internals, which is why Textual's version is bounded.
"""

import fcntl
import os
import select
import shutil
import signal
import struct
import sys
import termios
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Protocol

from textual.drivers.linux_driver import LinuxDriver
from typing_extensions import override

from dfc_tui.app.terminal.decoder import Decoder
from dfc_tui.app.terminal.graphics import PATIENCE_SECONDS, Graphics, around_pictures
from dfc_tui.app.terminal.inputs import (
    BACKGROUND_QUESTION,
    INTERRUPT,
    BackgroundReply,
    CursorReply,
    GraphicsReply,
    Input,
)
from dfc_tui.app.terminal.messages import message_of
from dfc_tui.app.terminal.output import Output, compacted
from dfc_tui.app.terminal.pacing import PARK_CURSOR, Pacer
from dfc_tui.app.terminal.watchdog import Watchdog
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.picture import Picture
from dfc_tui.drawing.theme import Cell
from dfc_tui.text.transliteration import same_width

_POLL_SECONDS = 0.05
_MAX_BACKLOG = 1000
_FIRST_REPLY_SECONDS = 1.5
_LAST_REPLY_SECONDS = 3.0
_REPORT_DRAGS_ONLY = "\x1b[?1003l\x1b[?1002h"
_STOP_REPORTING_DRAGS = "\x1b[?1002l"
_CLEAR_SCREEN = "\x1b[0m\x1b[H\x1b[2J"


class Host(Protocol):
    """What the driver needs of its app."""

    settings: AppSettings
    pacer: Pacer
    clear_terminal: Callable[[], None]
    backlog: int
    return_code: int | None
    confirms_quitting: bool

    @property
    def pictures(self) -> Sequence[Picture]: ...

    def action_end(self, status: int) -> None: ...
    def action_repaint(self) -> None: ...
    def tell(self, message: str) -> None: ...
    def use_background(self, background: str) -> None: ...
    def use_cell(self, cell: Cell | None) -> None: ...
    def call_later(self, callback: Callable[..., None], *arguments: object) -> bool: ...


class PacedDriver(LinuxDriver):
    def __init__(self, app: Any, **options: Any) -> None:
        super().__init__(app, **options)
        self._host: Host = app
        self._is_lost = False
        self._has_news = False
        self._is_paced = False
        self._file = Output(sys.stdout.fileno(), self._lose_terminal)  # type: ignore[assignment]
        self._watchdog = Watchdog(self.fileno)
        self._graphics = Graphics(app.settings.theme, lambda cell: self._call(app.use_cell, cell))
        self._host.clear_terminal = self._clear

    @property
    def _is_in_application_mode(self) -> bool:
        return self._key_thread is not None and self._key_thread.is_alive()

    @override
    def start_application_mode(self) -> None:
        """Take the terminal over, and ask it for its background and its graphics."""
        for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
            signal.signal(number, lambda heard, _: self._end(128 + heard))
        super().start_application_mode()  # type: ignore[no-untyped-call]
        if not self._is_in_application_mode:  # a job in the background must wait for its turn
            return
        self._raw_modes = termios.tcgetattr(self.fileno)
        self.write(_REPORT_DRAGS_ONLY)  # a mouse that merely moves would fill a slow link
        if self._host.settings.theme.background is None and os.environ.get("TERM") != "linux":
            self.write(BACKGROUND_QUESTION)
        self.write(self._graphics.first_questions(self._host.settings.window(), self._cell_guess()))
        self._loop.call_later(PATIENCE_SECONDS, self._graphics.give_up_if_silent)
        self._also_watch_the_font()
        self._is_paced = True
        self._began = time.monotonic()
        self.flush()

    def _cell_guess(self) -> Cell | None:
        """Not every terminal answers for its cells, and not every system knows its pixels."""
        with suppress(OSError, ZeroDivisionError):
            size = fcntl.ioctl(self.fileno, termios.TIOCGWINSZ, bytes(8))
            lines, columns, width, height = struct.unpack("HHHH", size)
            return Cell(width // columns, height // lines)
        return None

    def _also_watch_the_font(self) -> None:
        """Textual passes over a resize that leaves the number of cells as it was."""
        textuals = signal.getsignal(signal.SIGWINCH)

        def on_resize(number: int, frame: Any) -> None:
            self._soon(self._ask_for_the_cell_again)
            if callable(textuals):
                textuals(number, frame)

        signal.signal(signal.SIGWINCH, on_resize)

    def _ask_for_the_cell_again(self) -> None:
        if not self._is_paced:
            return
        window = self._host.settings.window()
        if questions := self._graphics.questions_after_a_resize(window, self._cell_guess()):
            self._send(questions + self._host.pacer.question_now())

    def _clear(self) -> None:
        """Take all text and every picture off the screen."""
        self.write(self._graphics.removal() + _CLEAR_SCREEN)

    @override
    def _sigtstp_application(self, *_: object) -> None:
        """A signal may come while a lock is held, so the work waits for the event loop."""
        self._soon(self._suspend)

    @override
    def _sigcont_application(self, *_: object) -> None:
        self._soon(self._go_on)

    def _suspend(self) -> None:
        if self._is_in_application_mode:
            super()._sigtstp_application()

    def _go_on(self) -> None:
        """Textual would start afresh even after SIGSTOP, and two threads would share the keys."""
        if self._host.return_code is not None:
            return
        if not self._is_in_application_mode:
            self.resume_application_mode()
            return
        # A shell may have had the terminal meanwhile.
        with suppress(termios.error):
            termios.tcsetattr(self.fileno, termios.TCSANOW, self._raw_modes)
        self._host.call_later(self._host.action_repaint)

    @override
    def write(self, data: str) -> None:
        settings = self._host.settings
        if settings.theme.ascii:
            data = same_width(data)
        if settings.saves_bytes:
            data = compacted(data)
        self._send(around_pictures(data))
        self._has_news = True

    def _send(self, data: str) -> None:
        self._host.pacer.wrote(len(data.encode(errors="replace")))
        super().write(data)

    @override
    def flush(self) -> None:
        """Textual calls this after each frame."""
        if self._is_paced and self._has_news:
            self._send(self._graphics.changes_to(self._host.pictures))
            self._send(self._host.pacer.question_after_frame() or PARK_CURSOR)
        self._has_news = False

    def _ask_again_if_overdue(self) -> None:
        if not self._is_paced:
            return
        if question := self._host.pacer.question_if_overdue():
            super().write(question)

    @override
    def disable_input(self) -> None:
        if self._is_paced and not self._is_lost:
            patience = max(0.0, self._began + _FIRST_REPLY_SECONDS - time.monotonic())
            self._host.pacer.await_replies(patience, _LAST_REPLY_SECONDS)
        self._is_paced = False
        self.write(_STOP_REPORTING_DRAGS)
        super().disable_input()

    @override
    def stop_application_mode(self) -> None:
        """A terminal without an alternate screen would keep the last frame under the next line."""
        self._clear()
        super().stop_application_mode()

    @override
    def _request_terminal_sync_mode_support(self) -> None:
        """macOS Terminal prints this query as a "p". Over SSH nothing tells that it is the one."""
        if not self._host.settings.is_remote:
            super()._request_terminal_sync_mode_support()

    @override
    def close(self) -> None:
        super().close()
        if self._host.return_code is not None:  # it also closes to be suspended
            self._watchdog.stand_down()

    @override
    def _query_in_band_window_resize(self) -> None:
        """Not asked for: a size that came with the keys would bypass the cap on the window."""

    @override
    def _get_terminal_size(self) -> tuple[int, int]:
        capped = self._host.settings.window()
        if capped != shutil.get_terminal_size():
            columns, lines = self._host.settings.largest_window
            apology = f"Sorry, this app draws at most {columns} × {lines} characters."
            self._call(self._host.tell, apology)
        return capped

    @override
    def run_input_thread(self) -> None:
        decoder = Decoder()
        while not self.exit_event.is_set() and not self._is_lost:
            data = self._read()
            awaits_reply = self._host.pacer.awaits_reply or self._graphics.awaits_reply
            for found in decoder.feed(data, time.monotonic(), awaits_reply):
                self._hand_on(found)
            self._ask_again_if_overdue()

    def _hand_on(self, found: Input) -> None:
        if found == INTERRUPT and not self._host.confirms_quitting:
            self._watchdog.expect_the_end(128 + signal.SIGINT)
        if isinstance(found, CursorReply):
            self._host.pacer.replied(found.column)
        elif isinstance(found, BackgroundReply):
            self._call(self._host.use_background, found.name)
        elif isinstance(found, GraphicsReply):
            self._soon(self._graphics.hear, found)
        elif message := message_of(found):
            self.process_message(message)

    def _read(self) -> bytes:
        if self._host.backlog > _MAX_BACKLOG:  # leave a flood of keys in the pty, not in memory
            time.sleep(_POLL_SECONDS)
            return b""
        readable, _, _ = select.select([self.fileno], [], [], _POLL_SECONDS)
        if not readable:
            return b""
        with suppress(OSError):
            if data := os.read(self.fileno, 4096):
                return data
        self._lose_terminal()
        return b""

    def _lose_terminal(self) -> None:
        if not self._is_lost:
            self._is_lost = True
            self._end(128 + signal.SIGHUP)

    def _end(self, status: int) -> None:
        self._watchdog.expect_the_end(status)
        self._call(self._host.action_end, status)

    def _call(self, function: Callable[[Any], None], argument: object) -> None:
        """Run a function in the app's own thread and context."""
        self._soon(self._host.call_later, function, argument)

    def _soon(self, function: Callable[..., object], *arguments: object) -> None:
        with suppress(RuntimeError):  # the loop has ended already
            self._loop.call_soon_threadsafe(function, *arguments)
