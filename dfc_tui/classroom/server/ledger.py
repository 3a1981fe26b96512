"""The one account of each student's work: the sum of the events in the class's record.

A running class adds each event as it happens, and a resumed one adds the rows of its record. So
the two cannot disagree. docs/teaching.md states the rules.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple


class Event(NamedTuple):
    """A row of the record. `step` counts from 1, and an answer with a `round` is a vote."""

    event: str
    student: int | None = None
    name: str = ""
    lesson: str = ""
    step: int | None = None
    question: str = ""
    round: int | None = None
    choice: int | None = None
    correct: bool | None = None
    seconds: float | None = None
    words: str = ""


class Task(NamedTuple):
    """A step as the record names it, which holds whatever the order of the lessons."""

    lesson: str
    step: int


class Choice(NamedTuple):
    """`order` is the place of its event in the record."""

    order: int
    choice: int


@dataclass
class Account:
    """For each question, the `first_answers` given alone and the `last_votes` cast."""

    name: str = ""
    first_answers: dict[Task, Choice] = field(default_factory=dict)
    last_votes: dict[Task, Choice] = field(default_factory=dict)
    goals: set[Task] = field(default_factory=set)
    last_task: Task | None = None

    @property
    def answers(self) -> dict[Task, int]:
        """What counts: the last vote, and without one the first answer."""
        counted = self.first_answers | self.last_votes
        return {task: given.choice for task, given in counted.items()}

    def absorb(self, other: "Account") -> None:
        """Take over the work of a second seat, as if one student had done all of it."""
        for task, answer in other.first_answers.items():
            self.first_answers[task] = min(answer, self.first_answers.get(task, answer))
        for task, vote in other.last_votes.items():
            self.last_votes[task] = max(vote, self.last_votes.get(task, vote))
        self.goals |= other.goals
        self.last_task = other.last_task or self.last_task


class Ledger:
    """`accounts` goes by the student's number, and `enrolled` is the highest that was given out."""

    def __init__(self, events: Iterable[Event] = ()) -> None:
        self.accounts: dict[int, Account] = {}
        self.revealed: set[Task] = set()
        self.enrolled = 0
        self._rounds: dict[int, dict[int, Choice]] = {}  # of the latest poll, then by student
        self._count = 0
        for event in events:
            self.add(event)

    def votes_in(self, round: int) -> dict[int, int]:
        """Each student's choice in one round of the latest poll."""
        return {student: vote.choice for student, vote in self._rounds.get(round, {}).items()}

    def add(self, event: Event) -> None:
        self._count += 1
        task = None if event.step is None else Task(event.lesson, event.step)
        if event.event == "poll" and event.round == 1:
            self._rounds = {}
        elif event.event == "reveal" and task is not None:
            self.revealed.add(task)
        if event.student is None:
            return

        self.enrolled = max(self.enrolled, event.student)
        account = self.accounts.setdefault(event.student, Account())
        account.name = event.name or account.name
        if event.event == "answer" and event.choice is not None:
            self._add_answer(event.student, task, event.round, Choice(self._count, event.choice))
        elif event.event == "goal" and task is not None:
            account.goals.add(task)
            account.last_task = task
        elif event.event == "merge":
            # A record of release 0.1.0 has no column for words, and keeps them with the question.
            self._close(event.student, heir=_number_in(event.words or event.question))
        elif event.event == "remove":
            self._close(event.student, heir=None)

    def _add_answer(
        self, student: int, task: Task | None, round: int | None, given: Choice
    ) -> None:
        account = self.accounts[student]
        if round is not None:
            self._rounds.setdefault(round, {})[student] = given
        if task is None:  # a question that the teacher typed
            return
        if round is None:
            account.first_answers.setdefault(task, given)
            account.last_task = task
        else:
            account.last_votes[task] = given

    def _close(self, student: int, heir: int | None) -> None:
        """End an account. Its work and its votes go to the `heir`, if there is one."""
        account = self.accounts.pop(student)
        if heir is not None:
            self.accounts.setdefault(heir, Account(account.name)).absorb(account)
        for votes in self._rounds.values():
            vote = votes.pop(student, None)
            if vote is not None and heir is not None:
                votes[heir] = max(vote, votes.get(heir, vote))


def _number_in(words: str) -> int | None:
    digits = re.search(r"\d{1,9}", words)
    return int(digits[0]) if digits else None
