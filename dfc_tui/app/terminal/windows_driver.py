"""Textual's Windows driver, with our decoder and without the kitty protocol.

Like `driver.py`, it builds on Textual's internals.
"""

import asyncio
import ctypes
import sys
import time
from collections.abc import Callable
from ctypes import wintypes
from functools import partial
from typing import Any

from textual.drivers import win32
from textual.drivers._writer_thread import WriterThread
from textual.drivers.windows_driver import WindowsDriver
from textual.events import Event
from typing_extensions import override

from dfc_tui.app.terminal.decoder import Decoder
from dfc_tui.app.terminal.graphics import PATIENCE_SECONDS, Graphics, around_pictures
from dfc_tui.app.terminal.inputs import GraphicsReply
from dfc_tui.app.terminal.messages import message_of
from dfc_tui.text.transliteration import same_width

_OTHER_SCREEN_WITHOUT_CURSOR = "\x1b[?1049h\x1b[?25l"
_POLL_MILLISECONDS = 50
_RECORDS = 256
_KEY_EVENT = 1
_SIZE_EVENT = 4


class ConsoleDriver(WindowsDriver):
    def __init__(self, app: Any, **options: Any) -> None:
        super().__init__(app, **options)
        self._host = app
        self._graphics = Graphics(app.settings.theme, partial(app.call_later, app.use_cell))
        app.clear_terminal = lambda: self.write(self._graphics.removal() + "\x1b[2J")

    @override
    def start_application_mode(self) -> None:
        self._restore_console = win32.enable_application_mode()
        self._writer_thread = WriterThread(sys.__stdout__ or sys.stdout)
        self._writer_thread.start()
        self.write(_OTHER_SCREEN_WITHOUT_CURSOR)
        self._enable_mouse_support()
        self._enable_bracketed_paste()
        loop = asyncio.get_running_loop()
        self.write(self._graphics.first_questions(self._host.settings.window(), None))
        loop.call_later(PATIENCE_SECONDS, self._graphics.give_up_if_silent)
        reader = _Reader(loop, self._app, self.exit_event, self.process_message)
        reader.on_reply = lambda reply: loop.call_soon_threadsafe(self._graphics.hear, reply)
        self._event_thread = reader
        reader.start()

    @override
    def write(self, data: str) -> None:
        super().write(
            same_width(data) if self._host.settings.theme.ascii else around_pictures(data)
        )

    @override
    def flush(self) -> None:
        """Textual calls this after each frame."""
        self.write(self._graphics.changes_to(self._host.pictures))


class _Reader(win32.EventMonitor):
    """The console gives each character of a sequence as a key of its own."""

    on_reply: Callable[[GraphicsReply], object]

    @override
    def run(self) -> None:
        decoder = Decoder()
        console = win32.GetStdHandle(win32.STD_INPUT_HANDLE)
        while not self.exit_event.is_set():
            has_input = win32.wait_for_handles([console], _POLL_MILLISECONDS) is not None
            data = self._read(console) if has_input else b""
            for found in decoder.feed(data, time.monotonic()):
                if isinstance(found, GraphicsReply):
                    self.on_reply(found)
                elif isinstance(message := message_of(found), Event):
                    self.process_event(message)

    def _read(self, console: wintypes.HANDLE) -> bytes:
        records = (win32.INPUT_RECORD * _RECORDS)()
        count = wintypes.DWORD()
        win32.KERNEL32.ReadConsoleInputW(console, records, _RECORDS, ctypes.byref(count))
        characters = ""
        for record in records[: count.value]:
            if record.EventType == _SIZE_EVENT:
                size = record.Event.WindowBufferSizeEvent.dwSize
                self.on_size_change(size.X, size.Y)
            elif record.EventType == _KEY_EVENT and record.Event.KeyEvent.bKeyDown:
                characters += record.Event.KeyEvent.uChar.UnicodeChar
        # A key that only modifies others gives a NUL, and a rare letter comes in two halves.
        halves = characters.replace("\0", "").encode("utf-16", "surrogatepass")
        return halves.decode("utf-16", "ignore").encode()
