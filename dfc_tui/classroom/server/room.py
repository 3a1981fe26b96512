"""The state of a class, and what its teacher can do to it."""

import asyncio
import itertools
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from dfc_tui.classroom.limits import ClassLimits
from dfc_tui.classroom.messages import Move, Notice, Place, SeatState, StepId, Work
from dfc_tui.classroom.server.ledger import Account, Event, Ledger
from dfc_tui.classroom.server.link import Link
from dfc_tui.classroom.server.logins import Logins
from dfc_tui.classroom.server.names import draw_code, likeness
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.record import Record
from dfc_tui.classroom.server.students import Progress, Student, find_task, task_at
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson

MOST_ROWS_PER_STUDENT = 2000
"""Beyond it, what a student can repeat without end is refused or left out, and that is logged."""
_REMEMBERED_PER_SEAT = 10
_STUCK_SECONDS = 180
_SERIALS = itertools.count()


class TakenSeat(Protocol):
    """`work_heard` counts its answers and goals, so that it can tell which are still on the way."""

    ended: asyncio.Future[None]
    link: Link
    work_heard: int

    def dismiss(self, farewell: str) -> None: ...


@dataclass
class Classroom:
    """Call `update_seats` after any change.

    Attributes:
        students: By code. It keeps those who are gone.
        processes: The seats, and those that have given way but are still closing.
        opening: The step that a newcomer starts in.
        watched: The student whose road the teacher is looking at.
        news: What has happened lately, for the console.
        log: Takes a line for a server without a console.
        save_secrets: Keeps what a restarted server needs beside the record.
    """

    lessons: Sequence[Lesson]
    settings: AppSettings
    theme_options: Mapping[str, object]
    limits: ClassLimits
    logins: Logins
    ledger: Ledger = field(default_factory=Ledger)
    record: Record | None = None
    students: dict[str, Student] = field(default_factory=dict)
    seats: dict[Student, TakenSeat] = field(default_factory=dict)
    processes: set[TakenSeat] = field(default_factory=set)
    poll: Poll | None = None
    opening: StepId = field(default_factory=lambda: StepId(0, 0))
    closed_step: StepId | None = None
    watched: Student | None = None
    is_paused: bool = False
    is_presenting: bool = False
    is_over: bool = False
    news: deque[str] = field(default_factory=lambda: deque(maxlen=50))
    log: Callable[[str], None] = lambda _: None
    save_secrets: Callable[[], None] = lambda: None
    _stopped_seconds: float = 0.0
    _stopped_since: float | None = None

    # The account of the students' work

    def write(self, event: Event, student: Student | None = None) -> None:
        """Count an event, and add it to the record. Nothing else changes anybody's work."""
        if student is not None:
            student.rows_recorded += 1
            event = event._replace(student=student.number, name=student.name)
        self.ledger.add(event)
        if self.record is not None:
            self.record.add(event)
            self.save_record()

    def save_record(self, can_wait: bool = True) -> None:
        if self.record is None:
            return
        if news := self.record.save(can_wait):
            self.complain(news)

    def work_of(self, student: Student) -> Work:
        """Their account, for the steps that this class's lessons have."""
        account = self.ledger.accounts.get(student.number, Account())
        given: dict[StepId, int | None] = {}
        choices = dict.fromkeys(self.ledger.revealed) | account.answers  # None if only revealed
        for task, choice in choices.items():
            at = find_task(self.lessons, task)
            steps = self.lessons[at.lesson].steps if at else ()
            if at and steps and (choice or 1) <= len(steps[at.step].choices):
                given[at] = choice
        met = (find_task(self.lessons, task) for task in account.goals)
        return Work(given, frozenset(filter(None, met)))

    def progress_of(self, student: Student) -> Progress:
        return Progress(self.lessons, self.work_of(student), student.place.at)

    @property
    def clock(self) -> float:
        """Seconds, less those in which the class was paused, voting or watching the teacher."""
        return (self._stopped_since or time.monotonic()) - self._stopped_seconds

    def is_stuck(self, student: Student) -> bool:
        if student not in self.seats or student.place.at == self.closed_step:
            return False
        is_late = self.clock - student.since > _STUCK_SECONDS
        return is_late and not self.progress_of(student).has_done_the_step

    # Coming and going

    def returning(self, name: str, code: str | None) -> Student | None:
        """The student with this code. One who never got a code is known by name instead."""
        unclaimed = (s for s in self.students.values() if not s.knows_code and s.name == name)
        return self.students.get(code or "") or next(unclaimed, None)

    def enrol(self, name: str) -> Student:
        """A new student, with a number and a code. The oldest of too many gone ones is dropped."""
        gone = [student for student in self.students.values() if student not in self.seats]
        if len(gone) >= _REMEMBERED_PER_SEAT * self.limits.max_students:
            self.complain(f"Too many have left: the code of {gone[0].name} no longer works.")
            del self.students[gone[0].code]
        number = self.ledger.enrolled + 1
        student = Student(
            number=number,
            name=f"student {number}" if name in ("", "student") else name,
            code=self.unused_code(),
            place=Place(self.opening, parameters={}),
        )
        self.students[student.code] = student
        self.write(Event("join"), student)
        return student

    def unused_code(self) -> str:
        codes = (draw_code() for _ in itertools.count())
        return next(code for code in codes if code not in self.students)

    def seat(self, student: Student, seat: TakenSeat, is_back: bool) -> None:
        """A student's earlier seat, whose link may be dead without anyone knowing, gives way."""
        earlier = self.seats.pop(student, None)
        if earlier is not None:
            earlier.dismiss("You have resumed somewhere else.")
        self.seats[student] = seat
        student.knows_code = True
        student.notice = None
        student.since = self.clock
        if self.closed_step not in (None, student.place.at):
            student.place = Place(self.closed_step, parameters={})
        starts_there = not is_back and self.opening == StepId(0, 0)
        student.move = None if starts_there else Move(next(_SERIALS), student.place)
        self.log(f"A student joined: {len(self.seats)} here.")
        if is_back:
            self.note(f"{student.name} is back.")
            self._write_attendance("resume", student)
        else:
            self.note(f"{student.name} joined.")
            self.point_out_namesakes(student)
        self.update_seats()

    def unseat(self, seat: TakenSeat) -> None:
        if (student := self.student_on(seat)) is not None:
            del self.seats[student]
            self.log(f"A student left: {len(self.seats)} here.")
            self.note(f"{student.name} left.")
            self._write_attendance("leave", student)

    def student_on(self, seat: TakenSeat) -> Student | None:
        return next((student for student, taken in self.seats.items() if taken is seat), None)

    def merge(self, second: Student, owner: Student) -> None:
        """One person has two seats. The `owner` of the earlier code gets the work and the seat."""
        seat = self.seats.pop(second)
        owner.add_style(second.style)
        owner.points |= second.points
        if self.ledger.accounts[second.number].last_task is not None:
            owner.place = second.place  # they have worked there since
        self._forget(second, Event("merge", words=f"into student {owner.number}"))
        self.seat(owner, seat, is_back=True)

    def remove(self, student: Student) -> None:
        """Their code stops working, and their work and their vote no longer count."""
        if student.code not in self.students:
            return
        if seat := self.seats.get(student):
            seat.dismiss("The teacher has closed this seat.")
            self.unseat(seat)
        self._forget(student, Event("remove"))

    def point_out_namesakes(self, student: Student) -> None:
        """Tell of a name that is there twice, but not its code, which would give away the seat."""
        others = (likeness(s.name) for s in self.students.values() if s is not student)
        if likeness(student.name) in others:
            self.note(f"{student.name} is in the class twice.")
            self.tell(
                student,
                "This name is already in the class. If that was you, press I and type your code to "
                "get your old seat. Your teacher can tell you the code.",
            )

    def _forget(self, student: Student, event: Event) -> None:
        del self.students[student.code]
        self.write(event, student)
        if self.watched is student:
            self.watched = None

    def _write_attendance(self, kind: str, student: Student) -> None:
        if student.rows_recorded < MOST_ROWS_PER_STUDENT:
            self.write(Event(kind), student)
        else:
            self.complain(f"Not recorded: a {kind} of {student.name}, who has too many rows.")

    # Messages

    def note(self, news: str) -> None:
        self.news.append(f"{time.strftime('%H:%M')} {news}")

    def complain(self, problem: str) -> None:
        self.log(problem)
        self.note(problem)

    def tell(self, student: Student, text: str, asks_for_name: bool = False) -> None:
        student.notice = Notice(next(_SERIALS), text, asks_for_name)
        self.update_seats()

    # What the teacher does

    def send_everyone_to(self, at: StepId, is_closed: bool = False) -> None:
        """Move all students, and those who are gone too, who then come back to the class."""
        self.poll = None
        self.opening = at
        self.closed_step = at if is_closed else None
        for student in self.students.values():
            student.place = Place(at, parameters={})
            student.move = Move(next(_SERIALS), student.place)
            student.since = self.clock

    def ask(self, poll: Poll) -> None:
        """Open a poll, or its next round."""
        self.poll = poll
        self.write(self.event_about(poll, "poll")._replace(words=" | ".join(poll.step.choices)))

    def reveal(self, poll: Poll) -> None:
        """Show the answer. That completes the question's step for the whole class."""
        if poll.is_revealed:
            return
        poll.shows_tally = True
        poll.is_revealed = True
        self._open_its_step(poll)
        self.write(self.event_about(poll, "reveal")._replace(choice=poll.step.answer))

    def close_poll(self) -> None:
        if self.poll is not None:
            self._open_its_step(self.poll)
        self.poll = None

    def event_about(self, poll: Poll, kind: str) -> Event:
        event = Event(kind, question=poll.step.text, round=poll.round)
        if poll.source is None:
            return event
        task = task_at(self.lessons, poll.source)
        return event._replace(lesson=task.lesson, step=task.step)

    def _open_its_step(self, poll: Poll) -> None:
        if poll.source == self.closed_step:
            self.closed_step = None

    # Keeping the seats up to date

    def update_seats(self) -> None:
        """Only the seats that a change concerns are written to."""
        self._stop_or_start_the_clock()
        self.save_secrets()
        for student, seat in self.seats.items():
            seat.link.send_state(self._state_for(student, seat))

    def _stop_or_start_the_clock(self) -> None:
        is_voting = self.poll is not None and not self.poll.is_revealed
        is_held = self.is_paused or self.is_presenting or is_voting
        if is_held and self._stopped_since is None:
            self._stopped_since = time.monotonic()
        elif not is_held and self._stopped_since is not None:
            self._stopped_seconds += time.monotonic() - self._stopped_since
            self._stopped_since = None

    def _state_for(self, student: Student, seat: TakenSeat) -> SeatState:
        return SeatState(
            name=student.name,
            code=student.code,
            style=student.style,
            work=self.work_of(student),
            work_heard=seat.work_heard,
            question=self.poll.seen_by(student.number, self.ledger) if self.poll else None,
            closed_step=self.closed_step,
            move=student.move,
            notice=student.notice,
            is_paused=self.is_paused,
            is_presenting=self.is_presenting,
            has_hand_up=student.has_hand_up,
            is_watched=student is self.watched,
        )
