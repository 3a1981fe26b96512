"""Starting a seat's process: afresh, or on Linux as a fork of one that has its imports done."""

import asyncio
import itertools
import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from typing import NamedTuple, Protocol

from dfc_tui.drawing.theme import Theme

_INHERITED = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
_STUDENT = "dfc_tui.classroom.student"


class Descriptors(NamedTuple):
    """All that a seat gets. Nothing that its student sent reaches an argument or a variable."""

    terminal: int
    handover: int
    line: int


class Process(Protocol):
    def send_signal(self, sig: int) -> None: ...

    def poll(self) -> int | None: ...


class Launcher(Protocol):
    def launch(self, descriptors: Descriptors, theme: Theme) -> Process:
        """The descriptors stay the caller's to close."""

    def close(self) -> None: ...


def launcher_for_this_system() -> Launcher:
    """On macOS it is unsafe to go on in a fork."""
    return Forking() if sys.platform == "linux" else Spawning()


class Spawning:
    def launch(self, descriptors: Descriptors, theme: Theme) -> Process:
        terminal, handover, line = descriptors
        return start_python("process", [handover, line], terminal)

    def close(self) -> None:
        """It holds nothing."""


class Forking:
    """Textual fixes its colours as it is imported, so each kind of them has a parent of its own."""

    def __init__(self) -> None:
        self._parents: dict[tuple[int, bool], _Parent] = {}

    def launch(self, descriptors: Descriptors, theme: Theme) -> Process:
        colors = (theme.colors, theme.true_color)
        if colors not in self._parents or self._parents[colors].has_ended:
            self._parents[colors] = _Parent(*colors)
        return self._parents[colors].fork(descriptors)

    def close(self) -> None:
        for parent in self._parents.values():
            parent.close()


class _Parent:
    """Our end of `student/parent.py`. A seat goes by a ticket, as only its parent knows its id."""

    def __init__(self, colors: int, true_color: bool) -> None:
        self.has_ended = False
        self.statuses: dict[int, int] = {}
        self._tickets = itertools.count()
        self._loop = asyncio.get_running_loop()
        self._socket, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        with theirs:
            words = (str(colors), str(int(true_color)))
            self._process = start_python("parent", [theirs.fileno()], subprocess.DEVNULL, *words)
        self._socket.setblocking(False)
        self._loop.add_reader(self._socket, self._hear)

    def fork(self, descriptors: Descriptors) -> Process:
        ticket = next(self._tickets)
        socket.send_fds(self._socket, [json.dumps([ticket, None]).encode()], descriptors)
        return _Forked(self, ticket)

    def pass_on(self, ticket: int, number: int) -> None:
        with suppress(OSError):  # closing its pty then ends the seat
            self._socket.send(json.dumps([ticket, number]).encode())

    def close(self) -> None:
        if not self.has_ended:
            self.has_ended = True
            self._loop.remove_reader(self._socket)
            self._socket.close()
            self._process.kill()
            self._process.wait()

    def _hear(self) -> None:
        try:
            ticket, status = json.loads(self._socket.recv(256))
        except BlockingIOError:
            return
        except (OSError, ValueError):
            self.close()
        else:
            self.statuses[ticket] = status


class _Forked:
    def __init__(self, parent: _Parent, ticket: int) -> None:
        self._parent = parent
        self._ticket = ticket
        self._status: int | None = None

    def send_signal(self, sig: int) -> None:
        if self._status is None:
            self._parent.pass_on(self._ticket, sig)

    def poll(self) -> int | None:
        """The seats of a parent that has died run on, and nobody learns how they end."""
        if self._status is None:
            unknown = -signal.SIGHUP if self._parent.has_ended else None
            self._status = self._parent.statuses.pop(self._ticket, unknown)
        return self._status


def start_python(
    module: str, passed: list[int], terminal: int, *words: str
) -> "subprocess.Popen[bytes]":
    """A module of `student/`, with these descriptors, and with none of the server's secrets."""
    environment = {name: os.environ[name] for name in _INHERITED if name in os.environ}
    environment |= {"TERM": "xterm", "PYTHONUTF8": "1", "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{_STUDENT}.{module}", *map(str, passed), *words],
        stdin=terminal,
        stdout=terminal,
        stderr=subprocess.DEVNULL,  # a crash must not show a student the server's files
        env=environment,
        cwd="/",
        pass_fds=passed,
        start_new_session=True,
    )
