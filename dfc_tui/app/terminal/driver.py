"""Textual's POSIX driver, paced and made to survive a lost terminal.

This is the only file that builds on Textual's internals, and why its version is bounded.
"""

import codecs
import os
import select
import shutil
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Protocol

from textual import events
from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message
from textual.messages import InBandWindowResize

from dfc_tui.app.terminal.input_filter import BACKGROUND_QUESTION, InputFilter
from dfc_tui.app.terminal.output import Output, compacted
from dfc_tui.app.terminal.pacing import QUESTION, Pacer
from dfc_tui.app.terminal.watchdog import Watchdog
from dfc_tui.control.settings import AppSettings
from dfc_tui.text.transliteration import same_width

_POLL_SECONDS = 0.05
_MAX_BACKLOG = 1000
_FIRST_REPLY_SECONDS, _LAST_REPLY_SECONDS = 1.5, 3.0


class Host(Protocol):
    """What the driver needs of its app."""

    settings: AppSettings
    pacer: Pacer
    backlog: int
    return_code: int | None
    confirms_quitting: bool

    def action_end(self, status: int) -> None: ...
    def tell(self, message: str) -> None: ...
    def use_background(self, background: str) -> None: ...
    def call_later(self, callback: Callable[..., None], *arguments: object) -> bool: ...


class PacedDriver(LinuxDriver):
    def __init__(self, app: Any, **options: Any) -> None:
        super().__init__(app, **options)
        self._host: Host = app
        self._is_lost = self._has_news = False
        self._file = Output(sys.stdout.fileno(), self._lose_terminal)  # type: ignore[assignment]
        self._is_paced, self._watchdog = False, Watchdog(self.fileno)

    def start_application_mode(self) -> None:
        for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
            signal.signal(number, lambda heard, _: self._end(128 + heard))
        super().start_application_mode()  # type: ignore[no-untyped-call]
        self.write("\x1b[?1003l\x1b[?1002h")  # a mouse that merely moves would fill a slow link
        if self._host.settings.theme.background is None and os.environ.get("TERM") != "linux":
            self.write(BACKGROUND_QUESTION)
        self._is_paced, self._began = True, time.monotonic()
        self.flush()

    def write(self, data: str) -> None:
        settings = self._host.settings
        data = same_width(data) if settings.theme.ascii else data
        data = compacted(data) if settings.saves_bytes else data
        self._host.pacer.wrote(len(data.encode(errors="replace")))
        self._has_news = True
        super().write(data)

    def flush(self) -> None:
        """Textual calls this after each frame."""
        if self._is_paced and self._has_news and self._host.pacer.should_ask():
            self.write(QUESTION)
        self._has_news = False

    def disable_input(self) -> None:
        if self._is_paced and not self._is_lost:
            patience = max(0.0, self._began + _FIRST_REPLY_SECONDS - time.monotonic())
            self._host.pacer.await_replies(patience, _LAST_REPLY_SECONDS)
        self._is_paced = False
        self.write("\x1b[?1002l")
        super().disable_input()

    def stop_application_mode(self) -> None:
        """A terminal without an alternate screen would keep the last frame under the next line."""
        self.write("\x1b[0m\x1b[H\x1b[2J")
        super().stop_application_mode()

    def _request_terminal_sync_mode_support(self) -> None:
        """macOS Terminal prints this query as a "p". Over SSH nothing tells that it is the one."""
        if not self._host.settings.is_remote:
            super()._request_terminal_sync_mode_support()

    def close(self) -> None:
        super().close()
        if self._host.return_code is not None:  # it also closes to be suspended
            self._watchdog.stand_down()

    def process_message(self, message: Message) -> None:
        # A size that comes with the keys would bypass the cap, and the pty tells it anyway.
        is_size = isinstance(message, events.Resize | InBandWindowResize)
        if not is_size and not isinstance(message, events.AppFocus | events.AppBlur):
            super().process_message(message)  # a change of focus would repaint everything

    def _query_in_band_window_resize(self) -> None:
        """Not asked for: see process_message."""

    def _get_terminal_size(self) -> tuple[int, int]:
        capped, largest = self._host.settings.window(), self._host.settings.largest_window
        if capped != shutil.get_terminal_size():
            self._call(
                self._host.tell,
                "Sorry, this app draws at most {} × {} characters.".format(*largest),
            )
        return capped

    def run_input_thread(self) -> None:
        parser, decode = XTermParser(), codecs.getincrementaldecoder("utf-8")("ignore").decode
        replies = InputFilter(
            self._host.pacer.replied, lambda name: self._call(self._host.use_background, name)
        )
        while not self.exit_event.is_set() and not self._is_lost:
            keys = replies.keys(decode(self._read()), time.monotonic())
            if "\x03" in keys and not self._host.confirms_quitting:
                self._watchdog.expect_the_end(128 + signal.SIGINT)
            for message in (*(parser.feed(keys) if keys else ()), *parser.tick()):
                self.process_message(message)

    def _read(self) -> bytes:
        if self._host.backlog > _MAX_BACKLOG:  # leave a flood of keys in the pty, not in memory
            time.sleep(_POLL_SECONDS)
            return b""
        if not select.select([self.fileno], [], [], _POLL_SECONDS)[0]:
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
        with suppress(RuntimeError):  # the loop has ended already
            self._loop.call_soon_threadsafe(self._host.call_later, function, argument)
