"""The state of a running class. What lasts of it changes only by `write`."""

import asyncio
import itertools
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, Protocol
from weakref import WeakKeyDictionary

from dfc_tui.classroom.limits import ClassLimits
from dfc_tui.classroom.messages import Ballot, Move, Notice, Place, SeatState, StepId, Work
from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.ledger import Ledger, Poll
from dfc_tui.classroom.record.recorder import Recorder
from dfc_tui.classroom.record.tasks import keeping
from dfc_tui.classroom.server.launchers import Launcher, launcher_for_this_system
from dfc_tui.classroom.server.link import Link
from dfc_tui.classroom.server.logins import Logins
from dfc_tui.classroom.server.students import Course, Progress, Student
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.question import Bar

_STUCK_SECONDS = 180
_SERIALS = itertools.count()


class Ending(StrEnum):
    """Why a seat was closed, or never given."""

    LEFT = "left"
    REPLACED = "replaced"
    REMOVED = "removed"
    OVER = "over"
    FULL = "full"
    REFUSED = "refused"
    FAILED = "failed"


class Farewell(NamedTuple):
    ending: Ending
    text: str = ""


class TakenSeat(Protocol):
    """`work_heard` counts its answers and goals, so that it can tell which are still on the way.

    One that `is_a_page` shares its process with others, and so is not told its student's code.
    """

    ended: asyncio.Future[None]
    link: Link
    work_heard: int
    is_a_page: bool

    def dismiss(self, farewell: Farewell) -> None: ...


@dataclass
class Classroom:
    """Call `update_seats` after any change. `attendance.py` and `leading.py` make most of them.

    Attributes:
        students: By number. It keeps those who are gone, and those on the list who never came.
        processes: The seats, and those that have given way but are still closing.
        replaced: The owner of each seat that has given way, whose last answers still count.
        share: Of its usual frames and replicas, which each seat may have just now.
        watched: The student whose road the teacher is looking at.
        news: What has happened lately, for the console.
        log: Takes each line of that, for a server without a console.
        save_codes: Writes the file of personal codes again.
    """

    lessons: Sequence[Lesson]
    settings: AppSettings
    theme_options: Mapping[str, object]
    limits: ClassLimits
    logins: Logins
    recorder: Recorder | None = None
    launcher: Launcher = field(default_factory=launcher_for_this_system)
    share: float = 1.0
    students: dict[int, Student] = field(default_factory=dict)
    seats: dict[Student, TakenSeat] = field(default_factory=dict)
    processes: set[TakenSeat] = field(default_factory=set)
    replaced: WeakKeyDictionary[TakenSeat, Student] = field(default_factory=WeakKeyDictionary)
    watched: Student | None = None
    is_paused: bool = False
    is_presenting: bool = False
    is_over: bool = False
    news: deque[str] = field(default_factory=lambda: deque(maxlen=50))
    log: Callable[[str], None] = lambda _: None
    save_codes: Callable[[], None] = lambda: None
    _stopped_seconds: float = 0.0
    _stopped_since: float | None = None

    def __post_init__(self) -> None:
        self.ledger = self.recorder.ledger if self.recorder else Ledger()
        self.course = Course(self.lessons)
        self.take_in_accounts()

    def take_in_accounts(self) -> None:
        """Make a student of each new account. They count as gone until they log in."""
        has_a_list = self.ledger.class_list is not None
        for number, account in self.ledger.accounts.items():
            if has_a_list and not account.is_listed:
                self.students.pop(number, None)
            elif number not in self.students:
                place = Place(self.opening, parameters={})
                at = self.course.find(account.place)
                if account.place is not None and (at or account.place.lesson is None):
                    place = Place(at, account.place.parameters)
                self.students[number] = Student(number=number, account=account, place=place)

    # What lasts

    def write(self, *happened: events.Event) -> None:
        for event in happened:
            if isinstance(event, events.StudentEvent) and event.student in self.students:
                self.students[event.student].events.spend()
            if self.recorder is None:
                self.ledger.add(event)
            else:
                self.recorder.add(events.Entry(events.now(), event))

    def task_at(self, at: StepId) -> str:
        """The id of a step's task, for an event. From then on its lesson is kept as it is now."""
        self.write(*keeping(self.lessons[at.lesson], self.ledger.lessons))
        return self.course.tasks[at].id

    @property
    def poll(self) -> Poll | None:
        return self.ledger.poll

    @property
    def polled_step(self) -> StepId | None:
        """The step that is put to the vote. None without a poll, or for one that was typed."""
        return self.course.steps.get(self.poll.task.id) if self.poll else None

    @property
    def opening(self) -> StepId:
        """The step that a newcomer starts in."""
        return self.course.find(self.ledger.opening) or StepId(0, 0)

    @property
    def closed_step(self) -> StepId | None:
        return self.course.find(self.ledger.closed)

    def work_of(self, student: Student) -> Work:
        return self.course.work_in(self.ledger, student.account)

    def progress_of(self, student: Student) -> Progress:
        return Progress(self.lessons, self.work_of(student), student.place.at)

    # The moment

    @property
    def clock(self) -> float:
        """Seconds, less those in which the class was paused, voting or watching the teacher."""
        return (self._stopped_since or time.monotonic()) - self._stopped_seconds

    def is_stuck(self, student: Student) -> bool:
        is_late = student in self.seats and self.clock - student.since > _STUCK_SECONDS
        if not is_late or student.place.at == self.closed_step:
            return False
        return not self.progress_of(student).has_done_the_step

    def student_on(self, seat: TakenSeat) -> Student | None:
        return next((student for student, taken in self.seats.items() if taken is seat), None)

    def move(self, student: Student, place: Place) -> None:
        """Order their seat to go there."""
        student.place = place
        student.move = Move(next(_SERIALS), place)
        student.since = self.clock

    # Messages

    def note(self, news: str) -> None:
        self.log(news)
        self.news.append(f"{time.strftime('%H:%M')} {news}")

    def tell(self, student: Student, text: str, **more: Any) -> None:
        """`more` are further fields of the Notice."""
        student.notice = Notice(next(_SERIALS), text, **more)
        self.update_seats(student)

    # Keeping the seats up to date

    def update_seats(self, only: Student | None = None) -> None:
        """What one student does concerns `only` their seat. Only a changed state is sent."""
        self._stop_or_start_the_clock()
        poll = self.poll
        tally = poll.tally if poll and poll.shows_tally else None
        for student in self.seats if only is None else {only} & self.seats.keys():
            seat = self.seats[student]
            seat.link.send_state(self._state_for(student, seat, tally))

    def _stop_or_start_the_clock(self) -> None:
        is_voting = self.poll is not None and not self.poll.is_revealed
        is_held = self.is_paused or self.is_presenting or is_voting
        if is_held and self._stopped_since is None:
            self._stopped_since = time.monotonic()
        elif not is_held and self._stopped_since is not None:
            self._stopped_seconds += time.monotonic() - self._stopped_since
            self._stopped_since = None

    def _state_for(
        self, student: Student, seat: TakenSeat, tally: tuple[Bar, ...] | None
    ) -> SeatState:
        """All that the class tells one seat just now."""
        return SeatState(
            name=student.name,
            student=student.number,
            code="" if student.account.is_listed or seat.is_a_page else student.code,
            is_listed=student.account.is_listed,
            needs_a_name=not student.account.has_a_name,
            style=student.account.style,
            work=self.work_of(student),
            work_heard=seat.work_heard,
            ballot=self._ballot_for(student, tally),
            closed_step=self.closed_step,
            move=student.move,
            notice=student.notice,
            is_paused=self.is_paused,
            is_presenting=self.is_presenting,
            has_hand_up=student.has_hand_up,
            share=self.share,
            is_watched=student is self.watched,
        )

    def _ballot_for(self, student: Student, tally: tuple[Bar, ...] | None) -> Ballot | None:
        poll = self.poll
        if poll is None:
            return None
        return Ballot(
            serial=poll.serial,
            round=poll.round,
            question=poll.question if poll.is_revealed else poll.question.without_answer(),
            vote=poll.vote_of(student.number),
            tally=tally,
            is_revealed=poll.is_revealed,
            source=self.polled_step,
        )
