"""A student's process, on a pty of its own."""

import asyncio
import fcntl
import os
import pickle
import signal
import socket
import struct
import tempfile
import termios
from collections.abc import Callable, Sequence
from contextlib import suppress

from dfc_tui.allowance import Allowance
from dfc_tui.classroom.server.launchers import Descriptors, Launcher
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson

_GRACE_SECONDS = 4.0
_BYTES_PER_SECOND = 1000  # far beyond typing
_BURST = 4000


class StudentProcess:
    def __init__(
        self,
        launcher: Launcher,
        lessons: Sequence[Lesson],
        line: socket.socket,
        settings: AppSettings,
        size: Sequence[int],
        on_output: Callable[[bytes], None],
        on_end: Callable[[int], None],
    ) -> None:
        self._on_output = on_output
        self._on_end = on_end
        self._loop = asyncio.get_running_loop()
        self._is_open = True
        self._input = Allowance(_BYTES_PER_SECOND, _BURST)
        self._pty, terminal = os.openpty()
        try:
            os.set_blocking(self._pty, False)
            self.resize(*size)
            with tempfile.TemporaryFile() as handover:
                pickle.dump((lessons, settings), handover)
                handover.seek(0)
                descriptors = Descriptors(terminal, handover.fileno(), line.fileno())
                self._process = launcher.launch(descriptors, settings.theme)
        except OSError:
            os.close(self._pty)
            raise
        finally:
            os.close(terminal)
        self.resume_reading()

    def type(self, keys: bytes) -> bytes:
        """Returns those that the rate allows. A busy app's are dropped too, and never queued."""
        keys = keys[: max(int(self._input.left), 0)]
        self._input.spend(len(keys))
        if self._is_open:
            with suppress(OSError):
                os.write(self._pty, keys)
        return keys

    def resize(self, columns: int, lines: int, width: int = 0, height: int = 0) -> None:
        """With the `width` and `height` in pixels, a change of font counts as a resize too."""
        numbers = (lines or 24, columns or 80, width, height)
        size = struct.pack("HHHH", *(min(number, 0xFFFF) for number in numbers))
        if self._is_open:
            fcntl.ioctl(self._pty, termios.TIOCSWINSZ, size)

    def pause_reading(self) -> None:
        if self._is_open:
            self._loop.remove_reader(self._pty)

    def resume_reading(self) -> None:
        if self._is_open:
            self._loop.add_reader(self._pty, self._read)

    def stop(self) -> None:
        """Let the app restore the student's terminal, but not for ever."""
        self._process.send_signal(signal.SIGTERM)
        self._loop.call_later(_GRACE_SECONDS, self.kill)

    def kill(self) -> None:
        self._process.send_signal(signal.SIGKILL)
        self._close()

    def _read(self) -> None:
        try:
            data = os.read(self._pty, 65536)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            self._on_output(data)
        else:
            self._close()

    def _close(self) -> None:
        """The pty goes first: on macOS a process cannot exit while it holds unread output."""
        if self._is_open:
            self.pause_reading()
            self._is_open = False
            os.close(self._pty)
            self._loop.call_later(_GRACE_SECONDS, self._process.send_signal, signal.SIGKILL)
            self._reap()

    def _reap(self) -> None:
        if (status := self._process.poll()) is None:
            self._loop.call_later(0.02, self._reap)
        else:
            self._on_end(status)
