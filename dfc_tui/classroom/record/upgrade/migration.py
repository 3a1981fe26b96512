"""The events of a class that an earlier release recorded. Its students keep their scores.

Those releases counted a vote even after its student had seen the answer. So an answer that a vote
overrode is left out, and each reveal comes after all the votes.
"""

import dataclasses
import re
from collections.abc import Callable, Sequence
from typing import Any

from dfc_model.basics.errors import InputError
from dfc_model.model.keywords import read_fields
from dfc_model.model.parameters import RING
from dfc_tui.classroom.limits import STYLE_WORDS
from dfc_tui.classroom.names import clean_name
from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.export import Row
from dfc_tui.classroom.record.ledger import Ledger
from dfc_tui.classroom.record.tasks import Task, id_of, keeping
from dfc_tui.classroom.record.upgrade.old_record import SECRETS_WITH_WORK, OldRecord, secrets_path
from dfc_tui.classroom.record.upgrade.old_tasks import OldTasks
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.question import ChoiceQuestion
from dfc_tui.text.wording import counted


def migrated(
    old: OldRecord, lessons: Sequence[Lesson], warn: Callable[[str], None]
) -> list[events.Entry]:
    migration = _Migration(old, lessons)
    for row in old.rows:
        migration.take_row(row)
    if old.secrets:
        try:
            migration.take_secrets(old.secrets)
        except (LookupError, TypeError, ValueError, AttributeError):
            damaged = secrets_path(old.path)
            raise InputError(f"{damaged} is damaged, or was changed by hand") from None
    if migration.left_out:
        warn(f"{counted(migration.left_out, 'row')} of {old.path.name} could not be read.")
    for name in sorted(migration.changed_lessons):
        warn(f"{name} is missing or has changed. Its earlier work counts as it was judged then.")
    return migration.finished()


class _Migration:
    def __init__(self, old: OldRecord, lessons: Sequence[Lesson]) -> None:
        self.left_out = 0
        self.changed_lessons: set[str] = set()
        self._old = old
        self._lessons = {lesson.name: lesson for lesson in lessons}
        self._tasks = OldTasks(old.rows, lessons)
        self._ledger = Ledger()
        self._entries: list[events.Entry] = []
        self._time = events.now()
        self._heirs: dict[int, int | None] = {}
        self._revealed: list[str] = []
        self._has_a_poll = False

    def finished(self) -> list[events.Entry]:
        for task in dict.fromkeys(self._revealed):
            self._add(events.Revealed(task))
        if not self._has_a_poll:
            self._add(events.PollClosed())
        self._add(events.Imported(self._old.cells))
        return [entry for entry in self._entries if not self._was_overridden(entry.event)]

    def _was_overridden(self, event: events.Event) -> bool:
        if not isinstance(event, events.Answered):
            return False
        student = self._present_number(event.student)
        return student is not None and event.task in self._ledger.accounts[student].votes

    def _present_number(self, student: int | None) -> int | None:
        """The number that a student has after any merges, or None if they were removed."""
        while student in self._heirs:
            assert student is not None
            student = self._heirs[student]
        return student

    def _add(self, event: events.Event) -> None:
        self._ledger.add(event)
        self._entries.append(events.Entry(self._time, event))

    def _id_of(self, task: Task) -> str:
        """A task's id. A task that is new is first entered in the journal, with its lesson."""
        if task.lesson in self._lessons:
            for event in keeping(self._lessons[task.lesson], self._ledger.lessons):
                self._add(event)
        if task.id not in self._ledger.tasks:
            self._add(task.event)
            self.changed_lessons |= {task.lesson} - {""}
        return task.id

    def _enrolled(self, number: int, name: str) -> int | None:
        student = self._present_number(number)
        if student is not None and student not in self._ledger.accounts:
            self._add(events.Joined(student, clean_name(name) or f"student {student}"))
        return student

    # The rows

    def take_row(self, row: Row) -> None:
        self._time = row.time
        if row.student is None:
            self._take_a_teachers_row(row)
        elif (student := self._enrolled(row.student, row.name)) is not None:
            self._take_a_students_row(row, student)

    def _take_a_teachers_row(self, row: Row) -> None:
        task = self._tasks.question(row.lesson, row.step, row.question)
        if task and row.event == "poll":
            self._add(events.Asked(self._id_of(task), row.round or 1))
        elif task and row.event == "reveal":
            self._revealed.append(self._id_of(task))
        elif row.event:
            self.left_out += 1

    def _take_a_students_row(self, row: Row, student: int) -> None:
        """Turn a row of an old record into the journal's events."""
        if row.event == "answer":
            self._take_an_answer(row, student)
        elif row.event == "goal" and row.step:
            task = self._tasks.goal(row.lesson, row.step)
            self._add(events.MetGoal(student, self._id_of(task)))
            self._add(events.Moved(student, row.lesson, row.step, {}))
        elif row.event == "rename":
            self._add(events.Renamed(student, clean_name(row.name)))
        elif row.event == "remove":
            self._add(events.Removed(student))
            self._heirs[student] = None
        elif row.event == "merge":
            self._take_a_merge(row, student)
        elif row.event not in ("join", "resume", "leave"):
            self.left_out += 1

    def _take_an_answer(self, row: Row, student: int) -> None:
        task = self._tasks.question(row.lesson, row.step, row.question)
        if not (task and task.question and 1 <= (row.choice or 0) <= len(task.question.choices)):
            self.left_out += 1
        elif row.round and row.choice:
            self._add(events.Voted(student, self._id_of(task), row.choice, row.round))
        elif task.step and row.choice:
            self._add(events.Answered(student, self._id_of(task), row.choice))
            self._add(events.Moved(student, row.lesson, task.step, {}))

    def _take_a_merge(self, row: Row, student: int) -> None:
        """The heir stands in the words, or in a record without that column in the question."""
        digits = re.search(r"\d{1,9}", row.words or row.question)
        heir = self._enrolled(int(digits[0]), row.name) if digits else None
        if heir is None or heir == student:
            self.left_out += 1
            return
        self._add(events.Merged(student, heir))
        self._heirs[student] = heir

    # The secrets, in which a step counts from 0

    def take_secrets(self, secrets: dict[str, Any]) -> None:
        if opening := secrets["closed_step"] or secrets["opening"]:
            lesson, index = opening
            self._add(events.Sent(lesson, index + 1, bool(secrets["closed_step"]), everyone=False))
        for stored in secrets["students"]:
            if self._enrolled(int(stored["number"]), stored["name"]) != int(stored["number"]):
                continue  # the record has them gone, just before the server stopped
            self._take_a_student(stored, secrets["roads"].get(stored["code"], ({}, None)))
            if secrets["format"] == SECRETS_WITH_WORK:
                self._take_their_work(stored)
        if secrets["poll"]:
            self._take_the_poll(secrets["poll"])

    def _take_a_student(self, stored: dict[str, Any], road: Sequence[Any]) -> None:
        student = int(stored["number"])
        parameters, ring = road
        if ring is not None:
            parameters = dataclasses.asdict(read_fields({**parameters, RING: ring}))
        lesson, index = stored["at"] or (None, 0)
        self._add(events.Renamed(student, clean_name(stored["name"])))
        self._add(events.Moved(student, lesson, index + 1, parameters))
        self._add(events.Styled(student, [word for word in stored["style"] if word in STYLE_WORDS]))
        if stored["knows_code"]:
            self._add(events.CodeGiven(student, str(stored["code"])))

    def _take_their_work(self, stored: dict[str, Any]) -> None:
        """What only these secrets know: reveals, and rows that a disk lost."""
        student = int(stored["number"])
        account = self._ledger.accounts[student]
        for lesson, index, choice in stored["answers"]:
            task = self._tasks.question(lesson, index + 1)
            if task is None or task.question is None or choice > len(task.question.choices):
                self.left_out += 1
            elif choice == 0:  # it was revealed before this student had voted
                self._revealed.append(self._id_of(task))
            elif task.id not in self._ledger.answers_of(account):
                self._add(events.Answered(student, self._id_of(task), int(choice)))
        for lesson, index in stored["met"]:
            self._add(events.MetGoal(student, self._id_of(self._tasks.goal(lesson, index + 1))))

    def _take_the_poll(self, stored: dict[str, Any]) -> None:
        """Open the poll that an old class had open, with its votes."""
        lesson, index = stored["at"] or ("", 0)
        text = str(stored["text"])
        typed = ChoiceQuestion(text, None, tuple(stored["choices"]))
        task = Task(id_of(text), "", None, typed)
        poll = self._ledger.poll
        if lesson:
            task = self._tasks.question(lesson, index + 1) or task
        elif poll is not None and poll.question.text == text:
            task = poll.task
        # Release 0.2.0 kept the earlier tallies, and no number of the round.
        round = int(stored["round"]) if "round" in stored else len(stored["earlier_tallies"]) + 1
        if poll is None or (poll.task, poll.round) != (task, round):
            self._add(events.Asked(self._id_of(task), round))
        if stored["shows_tally"]:
            self._add(events.TallyShown(with_answer=bool(stored["is_revealed"])))
        if stored["is_revealed"]:
            self._revealed.append(task.id)
        self._has_a_poll = True
