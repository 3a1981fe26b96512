"""The state of a class, and what its teacher can do to it."""

import asyncio
import itertools
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from dfc_tui.classroom.caps import Caps
from dfc_tui.classroom.link import Link
from dfc_tui.classroom.logins import Logins
from dfc_tui.classroom.orders import Orders, Place
from dfc_tui.classroom.poll import Poll
from dfc_tui.classroom.record import Record
from dfc_tui.classroom.students import Student, draw_code
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson

_REMEMBERED_PER_SEAT = 10
_MOST_ROWS_PER_STUDENT = 2000
_SERIALS = itertools.count()


class Occupied(Protocol):
    ended: asyncio.Future[None]
    link: Link

    def dismiss(self, farewell: str) -> None: ...


@dataclass
class Classroom:
    """`students` goes by code, and keeps those who are gone. `events` is for the teacher to see."""

    lessons: Sequence[Lesson]
    settings: AppSettings
    theme_options: Mapping[str, object]
    caps: Caps
    logins: Logins
    log: Callable[[str], None] = lambda _: None
    record: Record | None = None
    students: dict[str, Student] = field(default_factory=dict)
    seats: dict[Student, Occupied] = field(default_factory=dict)
    processes: set[Occupied] = field(default_factory=set)
    """The seats, and those that have given way but are still closing."""
    is_over: bool = False
    events: deque[str] = field(default_factory=lambda: deque(maxlen=50))
    poll: Poll | None = None
    is_paused: bool = False
    is_presenting: bool = False
    opening: tuple[int, int] = (0, 0)
    """The indices of the lesson and the step that a newcomer starts in."""
    _enrolled: int = 0

    def enrol(self, name: str) -> Student:
        gone = [student for student in self.students.values() if student not in self.seats]
        if len(gone) >= _REMEMBERED_PER_SEAT * self.caps.max_students:
            del self.students[gone[0].code]
        while (code := draw_code()) in self.students:
            pass
        self._enrolled += 1
        name = f"student {self._enrolled}" if name in ("", "student") else name
        lesson, step = self.opening
        self.students[code] = Student(self._enrolled, name, code, Place(lesson, step, {}, {}, {}))
        return self.students[code]

    def seat(self, student: Student, seat: Occupied, is_back: bool) -> None:
        """A student's earlier seat, whose link may be dead without anyone knowing, gives way."""
        if (earlier := self.seats.pop(student, None)) is not None:
            earlier.dismiss("You have resumed somewhere else.")
        self.seats[student], student.notice = seat, None
        student.move = (next(_SERIALS), student.place) if is_back or any(self.opening) else None
        self.log(f"A student joined: {len(self.seats)} here.")
        self.note(f"{student.name} {'is back' if is_back else 'joined'}.")
        self.write(student, "resume" if is_back else "join")
        self.send_orders()

    def unseat(self, seat: Occupied) -> None:
        if (student := self.student_on(seat)) is not None:
            del self.seats[student]
            self.log(f"A student left: {len(self.seats)} here.")
            self.note(f"{student.name} left.")
            self.write(student, "leave")

    def student_on(self, seat: Occupied) -> Student | None:
        return next((student for student, taken in self.seats.items() if taken is seat), None)

    def note(self, event: str) -> None:
        self.events.append(f"{time.strftime('%H:%M')} {event}")

    def tell(self, student: Student, message: str) -> None:
        student.notice = (next(_SERIALS), message)
        self.send_orders()

    def write(self, student: Student, event: str, **values: object) -> None:
        student.rows_recorded += 1
        if self.record is not None and student.rows_recorded <= _MOST_ROWS_PER_STUDENT:
            try:
                self.record.add(event=event, student=student.number, name=student.name, **values)
            except OSError as error:
                self.log(problem := f"The record cannot be written: {error.strerror}.")
                self.note(problem)

    def send_everyone_to(self, lesson: int, step: int) -> None:
        """Those who are gone too, so that they come back to where the class is."""
        self.opening = lesson, step
        for student in self.students.values():
            student.place = student.place._replace(lesson=lesson, step=step, parameters={})
            student.move, student.since = (next(_SERIALS), student.place), time.monotonic()

    def send_orders(self) -> None:
        """Call this after any change. Only the seats that it concerns are written to."""
        for student, seat in self.seats.items():
            question = self.poll.seen_by(student.number) if self.poll else None
            modes = self.is_paused, self.is_presenting, question
            seat.link.order(
                Orders(student.name, student.code, *modes, student.move, student.notice)
            )
