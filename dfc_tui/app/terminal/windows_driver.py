"""Textual's Windows driver, with our decoder and without the kitty protocol.

Like `driver.py`, it builds on Textual's internals.
"""

import asyncio
import ctypes
import sys
import time
from ctypes import wintypes
from typing import Any

from textual.drivers import win32
from textual.drivers._writer_thread import WriterThread
from textual.drivers.windows_driver import WindowsDriver
from textual.events import Event
from typing_extensions import override

from dfc_tui.app.terminal.decoder import Decoder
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
        self._is_ascii = app.settings.theme.ascii

    @override
    def start_application_mode(self) -> None:
        self._restore_console = win32.enable_application_mode()
        self._writer_thread = WriterThread(sys.__stdout__ or sys.stdout)
        self._writer_thread.start()
        self.write(_OTHER_SCREEN_WITHOUT_CURSOR)
        self._enable_mouse_support()
        self._enable_bracketed_paste()
        loop = asyncio.get_running_loop()
        self._event_thread = _Reader(loop, self._app, self.exit_event, self.process_message)
        self._event_thread.start()

    @override
    def write(self, data: str) -> None:
        super().write(same_width(data) if self._is_ascii else data)


class _Reader(win32.EventMonitor):
    """The console gives each character of a sequence as a key of its own."""

    @override
    def run(self) -> None:
        decoder = Decoder()
        console = win32.GetStdHandle(win32.STD_INPUT_HANDLE)
        while not self.exit_event.is_set():
            has_input = win32.wait_for_handles([console], _POLL_MILLISECONDS) is not None
            data = self._read(console) if has_input else b""
            for found in decoder.feed(data, time.monotonic()):
                if isinstance(message := message_of(found), Event):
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
