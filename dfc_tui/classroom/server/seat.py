"""A student's seat from its admission to its end, whichever door they came by."""

import asyncio
import math
import socket
import time
from collections.abc import Callable
from typing import Protocol

from dfc_tui.classroom.names import Login, codes_within
from dfc_tui.classroom.server import attendance
from dfc_tui.classroom.server.link import Link
from dfc_tui.classroom.server.room import Classroom, Ending, Farewell
from dfc_tui.classroom.server.seat_reports import handle_report
from dfc_tui.classroom.server.students import Student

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
    """The far end of a door, a terminal or a page, and what runs for it."""

    is_a_page: bool

    def start(
        self,
        line: socket.socket,
        login: Login,
        known: Student | None,
        on_end: Callable[[int], None],
    ) -> None:
        """Start what runs, with its end of the `line`. `on_end` gets its exit code."""

    def stop(self, at_once: bool) -> None:
        """End what runs."""

    def close(self, farewell: Farewell, code: str = "") -> None:
        """`code` is that of a student who can come back by it."""


class Seat:
    def __init__(self, room: Classroom, viewer: Viewer) -> None:
        self.work_heard = 0
        self.is_a_page = viewer.is_a_page
        self._room = room
        self._viewer = viewer
        self._farewell: Farewell | None = None
        self._has_hung_up = False
        self._warned_at = -math.inf
        self._last_act = time.monotonic()
        self._idle_check: asyncio.TimerHandle | None = None

    async def admit(self, login: Login, address: str) -> bool:
        """Seat a student who has given the password or a key. A refusal closes the viewer."""
        room = self._room
        has_a_list = room.ledger.class_list is not None
        # A code within a name is a guess like any other, and must never reach the roster.
        for code in () if login.code else codes_within(login.name):
            if await room.logins.try_a_guess(address, attendance.with_code(room, code) is not None):
                login = login._replace(name="", code=code)
                break
        known = attendance.returning(room, login.name, login.code)
        if login.code or has_a_list:
            is_heard = await room.logins.try_a_guess(address, known is not None)
            known = attendance.returning(room, login.name, login.code) if is_heard else None
            if known is None:
                farewell = _NOT_LISTED if has_a_list else _UNKNOWN_CODE
                return self._refuse(f"a login from {address}", farewell)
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
            ours, theirs = socket.socketpair()
            with theirs:
                self._viewer.start(theirs, login, known, self._ended)
        except OSError:
            return self._refuse(name, _NO_ROOM)
        self.link = Link(ours, lambda line: handle_report(room, self, line))
        self.ended: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        room.processes.add(self)

        student = known or attendance.enrol(room, login.name)
        attendance.add_style(room, student, login.style)
        attendance.seat(room, student, self, is_back=known is not None)
        if known is None and login.cannot_be_shown:
            room.tell(student, _NAME_AGAIN, asks_for_name=True)
        self._check_idle()
        return True

    def note_an_act(self) -> None:
        """The student has done something, and so is not idle."""
        self._last_act = time.monotonic()

    def hang_up(self) -> None:
        """The viewer has gone."""
        self._has_hung_up = True
        self._viewer.stop(at_once=True)

    def dismiss(self, farewell: Farewell) -> None:
        self._farewell = farewell
        self._viewer.stop(at_once=False)

    def _check_idle(self) -> None:
        """Warn an idle student, and then close the seat. Watching the teacher is not idle."""
        room = self._room
        now = time.monotonic()
        if room.is_paused or room.is_presenting:
            self._last_act = now
        minutes = room.limits.idle_minutes
        warning_seconds = min(60.0, 30 * minutes)
        until_warning = self._last_act + 60 * minutes - warning_seconds - now
        if until_warning > 0:
            wait = min(until_warning, warning_seconds)
        elif self._warned_at > self._last_act:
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
        """What ran has ended: free the seat, and tell the student how to come back."""
        room = self._room
        if self._idle_check is not None:
            self._idle_check.cancel()
        self.link.finish()
        student = room.student_on(self)
        attendance.unseat(room, self)
        room.processes.discard(self)
        self.ended.set_result(None)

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
