"""One student's SSH session: the app and nothing else."""

import asyncio
import dataclasses
import math
import signal
import socket
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import asyncssh

from dfc_tui.app.terminal.decoder import Decoder
from dfc_tui.app.terminal.inputs import Reply
from dfc_tui.app.terminal.watchdog import RESTORE
from dfc_tui.classroom.limits import style_of
from dfc_tui.classroom.server.child import StudentProcess
from dfc_tui.classroom.server.link import Link
from dfc_tui.classroom.server.names import Login
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.seat_reports import handle_report
from dfc_tui.classroom.server.students import Student
from dfc_tui.drawing.theme import detect_theme

_INPUT_BYTES_PER_SECOND = 1000  # far beyond typing; the rest is dropped
_BURST_SECONDS = 4
_NAME_AGAIN = "That name cannot be shown. Your name, in letters:"
_PARTING_SECONDS = 1.0  # ssh hangs up first, if it is given the time


class Seat(asyncssh.SSHServerSession[bytes]):
    def __init__(
        self, room: Classroom, on_seated: Callable[[], None], on_closed: Callable[[], None]
    ) -> None:
        self.child: StudentProcess | None = None
        self.work_heard = 0
        self._room = room
        self._on_seated = on_seated
        self._on_closed = on_closed
        self._farewell = ""
        self._paid_until = 0.0
        self._warned_at = -math.inf
        self._decoder = Decoder()
        self._last_key = time.monotonic()
        self._idle_check: asyncio.TimerHandle | None = None

    def connection_made(self, chan: asyncssh.SSHServerChannel[bytes]) -> None:
        self._channel = chan

    def pty_requested(
        self, term_type: str, term_size: tuple[int, int, int, int], term_modes: Mapping[int, int]
    ) -> bool:
        return True

    def shell_requested(self) -> bool:
        return True

    def exec_requested(self, command: str) -> bool:
        """Accepted only so that the refusal can be explained."""
        return True

    def session_started(self) -> None:
        room = self._room
        login = Login.of(self._channel.get_extra_info("username"))
        returning = room.returning(login.name, login.code)
        if self._channel.get_command() is not None:
            self._refuse("this server runs no commands. Connect without one")
        elif self._channel.get_terminal_type() is None:
            self._refuse("dfc-tui needs a terminal. Connect with ssh -t")
        elif len(room.seats) >= room.limits.max_students and returning not in room.seats:
            self._refuse("this classroom is full. Please try again in a moment")
        else:
            self._start(login, returning)

    def data_received(self, data: bytes, datatype: asyncssh.DataType) -> None:
        """Pass on what the rate allows. The terminal's own replies do not count as keys."""
        now = time.monotonic()
        self._paid_until = max(self._paid_until, now - _BURST_SECONDS)
        allowed = max(0, int((now - self._paid_until) * _INPUT_BYTES_PER_SECOND))
        data = data[:allowed]
        self._paid_until += len(data) / _INPUT_BYTES_PER_SECOND
        if any(not isinstance(found, Reply) for found in self._decoder.feed(data, now)):
            self._last_key = now
        if self.child is not None:
            self.child.type(data)

    def terminal_size_changed(self, width: int, height: int, pixwidth: int, pixheight: int) -> None:
        if self.child is not None:
            self.child.resize(*_pty_size(width, height))

    def pause_writing(self) -> None:
        if self.child is not None:
            self.child.pause_reading()

    def resume_writing(self) -> None:
        if self.child is not None:
            self.child.resume_reading()

    def eof_received(self) -> bool:
        self.dismiss("")
        return True

    def connection_lost(self, exc: Exception | None) -> None:
        if self.child is not None:
            self.child.kill()
        asyncio.get_running_loop().call_later(_PARTING_SECONDS, self._on_closed)

    def dismiss(self, farewell: str) -> None:
        self._farewell = farewell
        if self.child is not None:
            self.child.stop()

    def _start(self, login: Login, returning: Student | None) -> None:
        """Start the app, and seat a new or a returning student at it."""
        room = self._room
        earlier_style = returning.style if returning else ()
        try:
            self._start_process((*earlier_style, *login.style))
        except OSError:
            self._refuse("the server has no room for another student")
            return
        self.ended: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        room.processes.add(self)
        student = returning or room.enrol(login.name)
        student.add_style(login.style)
        room.seat(student, self, is_back=returning is not None)
        if login.code and not returning:
            room.note(f"{student.name} gave a code that nobody has.")
            room.tell(student, "Nobody in this class has that code, so you start afresh.")
        elif login.cannot_be_shown and not returning:
            room.tell(student, _NAME_AGAIN, asks_for_name=True)
        self._on_seated()
        self._check_idle()

    def _start_process(self, style: tuple[str, ...]) -> None:
        room = self._room
        wishes: dict[str, Any] = {**room.theme_options, **style_of(style)}
        theme = detect_theme({"TERM": self._channel.get_terminal_type() or ""}, "utf-8", **wishes)
        columns, lines, _, _ = self._channel.get_terminal_size()
        ours, theirs = socket.socketpair()
        with theirs:
            self.child = StudentProcess(
                lessons=room.lessons,
                line=theirs,
                settings=dataclasses.replace(room.settings, theme=theme),
                size=_pty_size(columns, lines),
                on_output=self._write,
                on_end=self._ended,
            )
        self.link = Link(ours, lambda line: handle_report(room, self, line))

    def _check_idle(self) -> None:
        """Warn an idle student, and then close the seat. Watching the teacher is not idle."""
        room = self._room
        now = time.monotonic()
        if room.is_paused or room.is_presenting:
            self._last_key = now
        minutes = room.limits.idle_minutes
        warning_seconds = min(60.0, 30 * minutes)
        until_warning = self._last_key + 60 * minutes - warning_seconds - now
        if until_warning > 0:
            wait = min(until_warning, warning_seconds)
        elif self._warned_at > self._last_key:
            self.dismiss(f"Closed after {minutes:g} minutes without a key.")
            return
        else:  # even a server that was stopped for hours gives the whole warning
            self._warned_at = now
            wait = warning_seconds
            if student := room.student_on(self):
                room.tell(student, f"Press a key: without one, your seat closes in {wait:.0f} s.")
        self._idle_check = asyncio.get_running_loop().call_later(wait, self._check_idle)

    def _ended(self, status: int) -> None:
        """The app's process has gone: free the seat, and tell the student how to come back."""
        if self._idle_check is not None:
            self._idle_check.cancel()
        self.link.finish()
        student = self._room.student_on(self)
        self._room.unseat(self)
        self._room.processes.discard(self)
        self.ended.set_result(None)
        if status not in (0, 128 + signal.SIGTERM):  # the app had no chance to do this itself
            self._write(RESTORE.encode())
        has_crashed = status != 0 and not self._farewell
        farewell = "Sorry, the app stopped." if has_crashed else self._farewell
        if student is not None and not self._room.is_over:
            farewell += f"\r\nTo go on where you were, connect with the user name {student.code}."
        self._leave(farewell.strip(), status=1 if has_crashed else 0)

    def _refuse(self, reason: str) -> None:
        name = Login.of(self._channel.get_extra_info("username")).name
        self._room.note(f"Refused {name}: {reason.partition('.')[0]}.")
        self._leave(f"Sorry, {reason}.", status=1)

    def _leave(self, message: str, status: int) -> None:
        self._write(f"{message}\r\n".encode() if message else b"")
        self._channel.exit(status)

    def _write(self, data: bytes) -> None:
        with suppress(BrokenPipeError):
            self._channel.write(data)


def _pty_size(columns: int, lines: int) -> tuple[int, int]:
    return min(columns or 80, 0xFFFF), min(lines or 24, 0xFFFF)  # the app applies the cap
