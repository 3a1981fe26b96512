"""A student's seat from its admission to its end, whichever door they came by."""

import asyncio
import dataclasses
import math
import signal
import socket
import time
from collections.abc import Mapping
from typing import Any, Protocol

from dfc_tui.app.terminal.decoder import Decoder
from dfc_tui.app.terminal.inputs import Reply
from dfc_tui.app.terminal.watchdog import RESTORE
from dfc_tui.classroom.limits import style_of
from dfc_tui.classroom.messages import Act, Hidden, framed
from dfc_tui.classroom.names import Login
from dfc_tui.classroom.server import attendance
from dfc_tui.classroom.server.child import StudentProcess
from dfc_tui.classroom.server.link import Link
from dfc_tui.classroom.server.room import Classroom, Ending, Farewell
from dfc_tui.classroom.server.seat_reports import handle_report
from dfc_tui.classroom.server.students import Student
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.theme import detect_theme

_INPUT_BYTES_PER_SECOND = 1000  # far beyond typing; the rest is dropped
_BURST_SECONDS = 4
_NAME_AGAIN = "That name cannot be shown. Your name, in letters:"
_FULL = Farewell(Ending.FULL, "Sorry, this classroom is full. Please try again in a moment.")
_NO_ROOM = Farewell(Ending.FULL, "Sorry, the server has no room for another student.")
_NOT_LISTED = Farewell(
    Ending.REFUSED, "Sorry, that code is not known, and only a personal code lets you in."
)
_UNKNOWN_CODE = Farewell(
    Ending.REFUSED, "Sorry, that code is not known. Try it again, or join by your name."
)
OVER = Farewell(Ending.OVER, "The class has ended. Thank you for coming.")


class Viewer(Protocol):
    """The far end of a door: a terminal, or a page."""

    @property
    def terminal(self) -> str:
        """Its kind, as TERM would name it."""

    @property
    def size(self) -> tuple[int, ...]: ...

    def fit(self, settings: AppSettings) -> AppSettings:
        """Those of an app that it can show."""

    def show(self, data: bytes) -> None: ...

    def show_card(self, card: Mapping[str, Any]) -> None:
        """Only an app that leaves its card to a page reports one."""

    def close(self, farewell: Farewell, code: str = "") -> None:
        """`code` is that of a student who can come back by it."""


class Seat:
    def __init__(self, room: Classroom, viewer: Viewer) -> None:
        self.child: StudentProcess | None = None
        self.work_heard = 0
        self._room = room
        self._viewer = viewer
        self._farewell: Farewell | None = None
        self._has_hung_up = False
        self._paid_until = 0.0
        self._warned_at = -math.inf
        self._decoder = Decoder()
        self._last_key = time.monotonic()
        self._idle_check: asyncio.TimerHandle | None = None

    async def admit(self, login: Login, address: str) -> bool:
        """For one who has given the password or a key. A refusal closes the viewer."""
        room = self._room
        has_a_list = room.ledger.class_list is not None
        known = attendance.returning(room, login.name, login.code)
        if login.code or has_a_list:
            is_heard = await room.logins.try_a_guess(address, known is not None)
            known = attendance.returning(room, login.name, login.code) if is_heard else None
        if has_a_list and known is None:
            return self._refuse(f"a login from {address}", _NOT_LISTED)
        if login.code and known is None:
            return self._refuse(f"a login from {address}", _UNKNOWN_CODE)
        return self.take(login, known)

    def take(self, login: Login, known: Student | None) -> bool:
        """Start the app, and seat a new or a `known` student at it."""
        room = self._room
        name = known.name if known else login.name
        if self._has_hung_up or room.is_over:
            return self._refuse(name, OVER)
        if len(room.seats) >= room.limits.max_students and known not in room.seats:
            return self._refuse(name, _FULL)
        try:
            self._start_process((*(known.account.style if known else ()), *login.style))
        except OSError:
            return self._refuse(name, _NO_ROOM)
        self.ended: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        room.processes.add(self)

        student = known or attendance.enrol(room, login.name)
        attendance.add_style(room, student, login.style)
        attendance.seat(room, student, self, is_back=known is not None)
        if known is None and login.cannot_be_shown:
            room.tell(student, _NAME_AGAIN, asks_for_name=True)
        self._check_idle()
        return True

    def type(self, data: bytes) -> None:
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

    def act(self, name: str, text: str) -> None:
        """Like a key, it is dropped if the app has no room for it."""
        self._last_key = time.monotonic()
        self.link.offer(framed(Act(name, text)))

    def hide(self, is_hidden: bool) -> None:
        self.link.send_state(Hidden(is_hidden))

    def show_card(self, card: Mapping[str, Any]) -> None:
        self._viewer.show_card(card)

    def resize(self, *size: int) -> None:
        if self.child is not None:
            self.child.resize(*size)

    def hold_output(self, holds: bool) -> None:
        """While the viewer's link is full."""
        if self.child is not None and holds:
            self.child.pause_reading()
        elif self.child is not None:
            self.child.resume_reading()

    def hang_up(self) -> None:
        """The viewer has gone."""
        self._has_hung_up = True
        if self.child is not None:
            self.child.kill()

    def dismiss(self, farewell: Farewell) -> None:
        self._farewell = farewell
        if self.child is not None:
            self.child.stop()

    def _start_process(self, style: tuple[str, ...]) -> None:
        room = self._room
        wishes: dict[str, Any] = {**room.theme_options, **style_of(style)}
        theme = detect_theme({"TERM": self._viewer.terminal}, "utf-8", **wishes)
        ours, theirs = socket.socketpair()
        with theirs:
            self.child = StudentProcess(
                launcher=room.launcher,
                lessons=room.lessons,
                line=theirs,
                settings=self._viewer.fit(dataclasses.replace(room.settings, theme=theme)),
                size=self._viewer.size,
                on_output=self._viewer.show,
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
            self.dismiss(Farewell(Ending.LEFT, f"Closed after {minutes:g} idle minutes."))
            return
        else:  # even a server that was stopped for hours gives the whole warning
            self._warned_at = now
            wait = warning_seconds
            if student := room.student_on(self):
                room.tell(
                    student,
                    f"Still there? Unless you do something, your seat closes in {wait:.0f} s.",
                )
        self._idle_check = asyncio.get_running_loop().call_later(wait, self._check_idle)

    def _ended(self, status: int) -> None:
        """The app's process has gone: free the seat, and tell the student how to come back."""
        room = self._room
        if self._idle_check is not None:
            self._idle_check.cancel()
        self.link.finish()
        student = room.student_on(self)
        attendance.unseat(room, self)
        room.processes.discard(self)
        self.ended.set_result(None)

        if status not in (0, 128 + signal.SIGTERM):  # the app had no chance to do this itself
            self._viewer.show(RESTORE.encode())
        usual = (
            Farewell(Ending.FAILED, "Sorry, the app stopped.") if status else Farewell(Ending.LEFT)
        )
        can_rejoin = student is not None and not (room.is_over or student.account.is_listed)
        self._viewer.close(self._farewell or usual, student.code if student and can_rejoin else "")

    def _refuse(self, who: str, farewell: Farewell) -> bool:
        if not self._has_hung_up:
            reason = farewell.text.removeprefix("Sorry, ").partition(".")[0]
            self._room.note(f"Refused {who}: {reason}.")
            self._viewer.close(farewell)
        return False


async def close_seats(room: Classroom) -> None:
    room.is_over = True
    while room.processes:
        for seat in room.processes:
            seat.dismiss(OVER)
        await asyncio.wait([seat.ended for seat in room.processes])
    room.launcher.close()
    await asyncio.sleep(0.2)  # for the farewells to leave
