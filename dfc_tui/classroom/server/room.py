"""The state of a class, and what its teacher can do to it."""

import asyncio
import itertools
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from dfc_tui.classroom.limits import ClassLimits
from dfc_tui.classroom.messages import Place, SeatState
from dfc_tui.classroom.server.link import Link
from dfc_tui.classroom.server.logins import Logins
from dfc_tui.classroom.server.names import draw_code, likeness
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.record import Record
from dfc_tui.classroom.server.students import Student
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson

_REMEMBERED_PER_SEAT = 10
_MOST_ROWS_PER_STUDENT = 2000
_STUCK_SECONDS = 180
_SERIALS = itertools.count()


class TakenSeat(Protocol):
    ended: asyncio.Future[None]
    link: Link

    def dismiss(self, farewell: str) -> None: ...


@dataclass
class Classroom:
    """`students` goes by code, and keeps those who are gone. `events` is for the teacher to see."""

    lessons: Sequence[Lesson]
    settings: AppSettings
    theme_options: Mapping[str, object]
    limits: ClassLimits
    logins: Logins
    log: Callable[[str], None] = lambda _: None
    record: Record | None = None
    students: dict[str, Student] = field(default_factory=dict)
    seats: dict[Student, TakenSeat] = field(default_factory=dict)
    processes: set[TakenSeat] = field(default_factory=set)
    """The seats, and those that have given way but are still closing."""
    is_over: bool = False
    events: deque[str] = field(default_factory=lambda: deque(maxlen=50))
    poll: Poll | None = None
    is_paused: bool = False
    is_presenting: bool = False
    opening: tuple[int, int] = (0, 0)
    """The indices of the lesson and the step that a newcomer starts in."""
    closed_step: tuple[int, int] | None = None
    watched: Student | None = None
    """The one whose road the teacher is looking at."""
    enrolled: int = 0
    save: Callable[[], None] = lambda: None
    """Keeps what a restarted server needs."""
    _stopped_seconds: float = 0.0
    _stopped_since: float | None = None

    @property
    def clock(self) -> float:
        """Seconds, less those in which the class was paused, voting or watching the teacher."""
        return (self._stopped_since or time.monotonic()) - self._stopped_seconds

    def is_stuck(self, student: Student) -> bool:
        is_late = self.clock - student.since > _STUCK_SECONDS
        is_waiting = (student.place.lesson, student.place.step) == self.closed_step
        return (
            student in self.seats and is_late and not (is_waiting or student.is_done(self.lessons))
        )

    def namesakes(self, student: Student) -> list[Student]:
        own = likeness(student.name)
        return [s for s in self.students.values() if s is not student and likeness(s.name) == own]

    def returning(self, name: str, code: str | None) -> Student | None:
        """The student with this code. One who never got a code is known by name instead."""
        unclaimed = (s for s in self.students.values() if not s.knows_code and s.name == name)
        return self.students.get(code or "") or next(unclaimed, None)

    def enrol(self, name: str) -> Student:
        gone = [student for student in self.students.values() if student not in self.seats]
        if len(gone) >= _REMEMBERED_PER_SEAT * self.limits.max_students:
            del self.students[gone[0].code]
        while (code := draw_code()) in self.students:
            pass
        self.enrolled += 1
        name = f"student {self.enrolled}" if name in ("", "student") else name
        lesson, step = self.opening
        self.students[code] = Student(self.enrolled, name, code, Place(lesson, step, {}, {}, {}))
        return self.students[code]

    def seat(self, student: Student, seat: TakenSeat, is_back: bool) -> None:
        """A student's earlier seat, whose link may be dead without anyone knowing, gives way."""
        if (earlier := self.seats.pop(student, None)) is not None:
            earlier.dismiss("You have resumed somewhere else.")
        self.seats[student], student.notice, student.since = seat, None, self.clock
        student.move = (next(_SERIALS), student.place) if is_back or any(self.opening) else None
        student.knows_code = True
        self.log(f"A student joined: {len(self.seats)} here.")
        self.note(f"{student.name} {'is back' if is_back else 'joined'}.")
        self.write(student, "resume" if is_back else "join")
        if not is_back:
            self.point_out_namesakes(student)
        self.update_seats()

    def point_out_namesakes(self, student: Student) -> None:
        """Tell of a name that is there twice, but not its code, which would give away the seat."""
        if self.namesakes(student):
            self.note(f"{student.name} is in the class twice.")
            self.tell(
                student,
                "This name is already in the class. If that was you, press I and type your code to "
                "get your old seat. Your teacher can tell you the code.",
            )

    def forget(self, student: Student) -> None:
        """Drop a student: their code stops working, and their vote no longer counts."""
        if self.students.pop(student.code, None) is None:
            return
        if seat := self.seats.get(student):
            self.unseat(seat)
        self.write(student, "remove")
        if self.poll is not None:
            self.poll.votes.pop(student.number, None)
        self.watched = None if self.watched is student else self.watched

    def remove(self, student: Student) -> None:
        if seat := self.seats.get(student):
            seat.dismiss("The teacher has closed this seat.")
        self.forget(student)

    def unseat(self, seat: TakenSeat) -> None:
        if (student := self.student_on(seat)) is not None:
            del self.seats[student]
            self.log(f"A student left: {len(self.seats)} here.")
            self.note(f"{student.name} left.")
            self.write(student, "leave")

    def student_on(self, seat: TakenSeat) -> Student | None:
        return next((student for student, taken in self.seats.items() if taken is seat), None)

    def note(self, event: str) -> None:
        self.events.append(f"{time.strftime('%H:%M')} {event}")

    def tell(self, student: Student, message: str) -> None:
        student.notice = (next(_SERIALS), message)
        self.update_seats()

    def write(self, student: Student | None, event: str, **values: object) -> None:
        """A row of the record, about a student or about the whole class."""
        if student is not None:
            student.rows_recorded += 1
            values |= {"student": student.number, "name": student.name}
        if self.record and not (student and student.rows_recorded > _MOST_ROWS_PER_STUDENT):
            try:
                self.record.add(event=event, **values)
            except OSError as error:
                self.complain(f"The record cannot be written: {error.strerror}.")

    def complain(self, problem: str) -> None:
        self.log(problem)
        self.note(problem)

    def send_everyone_to(self, lesson: int, step: int, is_closed: bool = False) -> None:
        """Move all students, and those who are gone too, who then come back to the class."""
        self.opening, self.closed_step = (lesson, step), (lesson, step) if is_closed else None
        for student in self.students.values():
            student.place = student.place._replace(lesson=lesson, step=step, parameters={})
            student.move, student.since = (next(_SERIALS), student.place), self.clock

    def ask(self, poll: Poll) -> None:
        self.poll = poll
        self.write(None, "poll", **poll.cells, words=" | ".join(poll.step.choices))

    def reveal(self, poll: Poll) -> None:
        """Show the answer. That completes the question's step, with each vote as the answer."""
        poll.shows_tally = poll.is_revealed = True
        if poll.source is None:
            return
        number, index = poll.source
        self.closed_step = None if self.closed_step == poll.source else self.closed_step
        for student in self.students.values():
            answers = student.place.answers
            given = {index: poll.votes.get(student.number, 0)} | answers.get(number, {})
            student.place = student.place._replace(answers=answers | {number: given})

    def close_poll(self) -> None:
        if self.poll is not None and self.poll.source == self.closed_step:
            self.closed_step = None
        self.poll = None

    def update_seats(self) -> None:
        """Call this after any change. Only the seats that it concerns are written to."""
        is_stopped = (
            self.is_paused or self.is_presenting or bool(self.poll and not self.poll.is_revealed)
        )
        if is_stopped != (self._stopped_since is not None):
            now = time.monotonic()
            self._stopped_seconds += now - (self._stopped_since or now)
            self._stopped_since = now if is_stopped else None
        self.save()
        for student, seat in self.seats.items():
            seat_state = SeatState(
                student.name, student.code, self.is_paused, self.is_presenting,
                self.poll.seen_by(student.number) if self.poll else None, student.move,
                student.notice, self.closed_step, student.has_hand_up, student is self.watched,
                student.style,
            )  # fmt: skip
            seat.link.send_state(seat_state)
