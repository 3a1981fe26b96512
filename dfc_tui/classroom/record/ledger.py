"""The one account of a class: the sum of its events.

A running class adds each event as it happens. A resumed one, and the marks, add those of the
journal. So they cannot disagree. docs/teaching.md states the rules.
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.tasks import Task, keeping
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.question import Answer, Bar, Question


class Given(NamedTuple):
    """`order` is the number of its event."""

    order: int
    answer: Answer


class Score(NamedTuple):
    """Only questions that have a right answer count."""

    right: int
    answered: int


class Whereabouts(NamedTuple):
    """A `lesson` of None is free play."""

    lesson: str | None
    step: int
    parameters: Mapping[str, Any]


@dataclass
class Account:
    """One student's work. From a record without codes it has no `code`, until they log in."""

    name: str
    code: str | None = None
    codes_held: set[str] = field(default_factory=set)
    sign_outs: int = 0
    style: tuple[str, ...] = ()
    place: Whereabouts | None = None
    listing: events.Listed | None = None
    is_listed: bool = False
    has_come: bool = False
    first_answers: dict[str, Given] = field(default_factory=dict)
    votes: dict[str, list[Given]] = field(default_factory=dict)
    goals: set[str] = field(default_factory=set)

    @property
    def has_work(self) -> bool:
        return bool(self.first_answers or self.votes or self.goals)

    @property
    def has_a_name(self) -> bool:
        """Until it has, a seat goes by its number."""
        return self.listing is not None or not re.fullmatch(r"student \d+", self.name)

    def absorb(self, other: "Account") -> None:
        """Take over the work of a second seat, as if one student had done all of it."""
        for task, answer in other.first_answers.items():
            self.first_answers[task] = min(answer, self.first_answers.get(task, answer))
        for task, votes in other.votes.items():
            self.votes[task] = sorted([*self.votes.get(task, ()), *votes])
        self.goals |= other.goals


@dataclass
class Poll:
    """Showing the tally ends the round. `serial` tells each round from every other."""

    task: Task
    question: Question
    round: int
    serial: int
    rounds: dict[int, dict[int, Given]]
    shows_tally: bool = False
    is_revealed: bool = False

    def votes(self, rounds_ago: int = 0) -> dict[int, Answer]:
        """Each student's vote."""
        votes = self.rounds.get(self.round - rounds_ago, {})
        return {student: vote.answer for student, vote in votes.items()}

    def vote_of(self, student: int) -> Answer | None:
        vote = self.rounds.get(self.round, {}).get(student)
        return vote.answer if vote else None

    @property
    def tally(self) -> tuple[Bar, ...]:
        return self.question.tally(list(self.votes().values()), list(self.votes(1).values()))


class Ledger:
    """The state of a class after its events.

    Attributes:
        accounts: By the student's number, of which `enrolled` is the highest given out.
        asked: The tasks that have been polled, answered or met.
        revealed: For each such task, the number of that event.
        closed: The opening step, while it may not be answered until its vote.
    """

    def __init__(self, happened: Iterable[events.Event] = ()) -> None:
        self.count = 0
        self.server: events.Opened | None = None
        self.first_server: events.Opened | None = None
        self.class_list: events.ListTaken | None = None
        self.lessons: dict[str, events.LessonKept] = {}
        self.tasks: dict[str, Task] = {}
        self.assigned: list[str] = []
        self.asked: set[str] = set()
        self.polled: set[str] = set()
        self.revealed: dict[str, int] = {}
        self.accounts: dict[int, Account] = {}
        self.enrolled = 0
        self.opening: Whereabouts | None = None
        self.closed: Whereabouts | None = None
        self.poll: Poll | None = None
        for event in happened:
            self.add(event)

    # What follows from the events

    def answers_of(self, account: Account) -> dict[str, Answer]:
        """What counts: the last vote before they were shown the answer, or else their own."""
        counted = {task: given.answer for task, given in account.first_answers.items()}
        for task, votes in account.votes.items():
            own = account.first_answers.get(task)
            shown = min(self.revealed.get(task, math.inf), own.order if own else math.inf)
            if in_time := [vote for vote in votes if vote.order < shown]:
                counted[task] = in_time[-1].answer
        return counted

    def verdicts_on(self, account: Account) -> dict[str, bool]:
        """Whether each answer is right, for those that count and have a right answer."""
        verdicts = {}
        for task, answer in self.answers_of(account).items():
            question = self.tasks[task].question
            if question is not None and (verdict := question.judge(answer)) is not None:
                verdicts[task] = verdict
        return verdicts

    def score_of(self, account: Account) -> Score:
        verdicts = self.verdicts_on(account)
        return Score(right=sum(verdicts.values()), answered=len(verdicts))

    @property
    def lessons_as_asked(self) -> dict[str, events.LessonKept]:
        """The lessons that can no longer change, since work hangs on them."""
        names = {self.tasks[task].lesson for task in self.asked}
        return {name: kept for name, kept in self.lessons.items() if name in names}

    # Adding them up

    def add(self, event: events.Event) -> None:
        self.count += 1
        if isinstance(event, events.StudentEvent):
            self._add_of_a_student(event)
        else:
            self._add_of_the_class(event)

    def _add_of_the_class(self, event: events.Event) -> None:
        """Add an event that concerns the whole class."""
        match event:
            case events.Opened():
                self.server = event
                self.first_server = self.first_server or event
            case events.ListTaken():
                self.class_list = event
            case events.LessonKept(lesson=name):
                self.lessons[name] = event
                self.tasks = {
                    id: task
                    for id, task in self.tasks.items()
                    if task.lesson != name or id in self.asked
                }
            case events.TaskSet():
                self.tasks[event.task] = Task.of(event)
            case events.Assigned() if event.lesson not in self.assigned:
                self.assigned.append(event.lesson)
            case events.Sent():
                self._send(event)
            case events.StepOpened():
                self.closed = None
            case events.Asked():
                self._ask(event)
            case events.TallyShown() if self.poll is not None:
                self.poll.shows_tally = True
                self.poll.is_revealed |= event.with_answer
            case events.Revealed():
                self.asked.add(event.task)
                self.revealed.setdefault(event.task, self.count)
            case events.PollClosed():
                self.poll = None

    def _send(self, event: events.Sent) -> None:
        self.opening = Whereabouts(event.lesson, event.step, {})
        self.closed = self.opening if event.is_closed else None
        if event.everyone:
            for account in self.accounts.values():
                account.place = self.opening

    def _ask(self, event: events.Asked) -> None:
        task = self.tasks[event.task]
        assert task.question is not None
        rounds = {}
        if self.poll is not None and self.poll.task == task and event.round > 1:
            rounds = self.poll.rounds
        self.poll = Poll(task, task.question, event.round, self.count, rounds)
        self.asked.add(task.id)
        self.polled.add(task.id)

    def _add_of_a_student(self, event: events.StudentEvent) -> None:
        """Add an event to one student's account, which their first event opens."""
        if isinstance(event, events.Joined | events.Listed):
            self.enrolled = max(self.enrolled, event.student)
            self.accounts.setdefault(event.student, Account(event.name))
        account = self.accounts[event.student]
        match event:
            case events.Voted():
                self._vote(account, event)
            case events.Answered():
                self.asked.add(event.task)
                account.first_answers.setdefault(event.task, Given(self.count, event.answer))
            case events.MetGoal():
                self.asked.add(event.task)
                account.goals.add(event.task)
            case events.Moved():
                account.place = Whereabouts(event.lesson, event.step, event.parameters)
            case events.Joined():
                account.has_come = True
            case events.Listed():
                account.name = event.name
                account.listing = event
                account.is_listed = True
            case events.Unlisted():
                account.is_listed = False
            case events.CodeGiven():
                account.code = event.code
                account.codes_held.add(event.code)
            case events.SignedOut():
                account.sign_outs += 1
            case events.Dismissed():
                self._move_votes(event.student, heir=None)
            case events.Renamed():
                account.name = event.name
            case events.Styled():
                account.style = tuple(event.style)
            case events.Merged():
                self._close(event.student, event.heir)
            case events.Removed():
                self._close(event.student, heir=None)

    def _vote(self, account: Account, event: events.Voted) -> None:
        vote = Given(self.count, event.answer)
        self.asked.add(event.task)
        if self.tasks[event.task].lesson:  # a question that was typed is nobody's work
            account.votes.setdefault(event.task, []).append(vote)
        if self.poll is not None and self.poll.task.id == event.task:
            self.poll.rounds.setdefault(event.round, {})[event.student] = vote

    def _close(self, student: int, heir: int | None) -> None:
        """End an account. Its work and its votes go to the `heir`, if there is one."""
        account = self.accounts.pop(student)
        if heir is not None:
            self.accounts[heir].absorb(account)
        self._move_votes(student, heir)

    def _move_votes(self, student: int, heir: int | None) -> None:
        for votes in self.poll.rounds.values() if self.poll else ():
            vote = votes.pop(student, None)
            if vote is not None and heir is not None:
                votes[heir] = max(vote, votes.get(heir, vote))


def assigning(lesson: Lesson, ledger: Ledger) -> list[events.Event]:
    """The events that make a lesson count for the marks. Free play has none."""
    if not lesson.steps:
        return []
    assigned = [] if lesson.name in ledger.assigned else [events.Assigned(lesson.name)]
    return [*keeping(lesson, ledger.lessons), *assigned]
