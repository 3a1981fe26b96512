"""Marks from the ledgers of one or more classes: a point for each right answer and each goal."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from dfc_tui.classroom.record.candidates import Candidate, candidates_in
from dfc_tui.classroom.record.class_list import CANVAS_MAXIMUM
from dfc_tui.classroom.record.headings import is_from_canvas, is_key
from dfc_tui.classroom.record.ledger import Ledger
from dfc_tui.classroom.record.recognition import running_numbers_in
from dfc_tui.classroom.record.tasks import Task

Table = list[list[object]]
"""Its first row has the headings."""

_NAME = "name"
_SIGNS = {1: "✓", 0: "✗", None: "·"}
KEY_TO_THE_SIGNS = "A sign for each question and goal: ✓ a point, ✗ wrong, · not done."
_DROPPED_BY_CANVAS = re.compile(r"(current|final).*(score|points|grade)", re.IGNORECASE)


class Marks:
    """`classes` go by name, in the order in which they began.

    Attributes:
        tasks: Those that count: of each assigned lesson, and each question that was polled.
        extras: Those of other lessons, which somebody has done.
        notes: What a teacher should know of these marks.
    """

    def __init__(self, classes: Mapping[str, Ledger]) -> None:
        lists = [ledger.class_list for ledger in classes.values() if ledger.class_list]
        columns = (name for each in lists for name in each.columns)
        self._columns = list(dict.fromkeys(columns))
        self.delimiter = lists[-1].delimiter if lists else ","
        self.candidates, self.notes = candidates_in(classes)
        self.tasks, self.extras = _tasks_in(list(classes.values()))
        self._labels = _labels([*self.tasks, *self.extras])
        if self.extras:
            lessons = ", ".join(dict.fromkeys(task.lesson for task in self.extras))
            self.notes.append(f"Not in the total, since it was not assigned: work in {lessons}.")

    def total(self, candidate: Candidate) -> int:
        return sum(candidate.points.get(task.id, 0) for task in self.tasks)

    def label(self, task: Task) -> str:
        return self._labels[task.id] + (" (extra)" if task in self.extras else "")

    def by_student(self) -> Table:
        """A task that was not done is empty."""
        tasks = [*self.tasks, *self.extras]
        table: Table = [[*self._identity_headings, *map(self.label, tasks), "total", "maximum"]]
        for each in self.candidates:
            points = [each.points.get(task.id) for task in tasks]
            table.append([*self._identity_of(each), *points, self.total(each), len(self.tasks)])
        return table

    def for_a_screen(self) -> Table:
        """The same by name, with a sign for each task of a lesson, so that it fits."""
        tasks = [*self.tasks, *self.extras]
        lessons = list(dict.fromkeys(task.lesson for task in tasks))
        table: Table = [[_NAME, *lessons, f"total of {len(self.tasks)}"]]
        for each in self.candidates:
            signs = dict.fromkeys(lessons, "")
            for task in tasks:
                signs[task.lesson] += _SIGNS[each.points.get(task.id)]
            table.append([each.name, *signs.values(), self.total(each)])
        return table

    def codes(self) -> Table:
        rows: Table = [[*self._identity_of(each), each.code] for each in self.candidates]
        return [[*self._identity_headings, "code"], *rows]

    def for_import(self, title: str) -> Table:
        """The total alone, as the place that the list came from takes it."""
        if not self._columns:
            heading = f"{title} (out of {len(self.tasks)})"
            return [[_NAME, heading], *([each.name, self.total(each)] for each in self.candidates)]
        listed = [each for each in self.candidates if each.is_listed]
        is_canvas = is_from_canvas(self._columns)
        columns = self._columns if is_canvas else self._without_blank_keys(listed)
        rows: Table = [[*map(each.identity.get, columns), self.total(each)] for each in listed]
        if not is_canvas:  # Moodle would take a row for the maximum for an unknown student
            self.notes.append(
                f"In Moodle, first add a grade item whose maximum is {len(self.tasks)}, and map "
                "this total to it. An item that the import creates is graded out of 100."
            )
            return [[*columns, f"{title} (out of {len(self.tasks)})"], *rows]
        # Canvas reads a number in brackets as an assignment's id.
        title = re.sub(r"[()]", "", title)
        heading = "dfc-tui" if _DROPPED_BY_CANVAS.search(title) else title
        maximum: list[object] = [
            f"    {CANVAS_MAXIMUM}",
            *[""] * (len(columns) - 1),
            len(self.tasks),
        ]
        return [[*columns, heading], maximum, *rows]

    def _without_blank_keys(self, listed: Sequence[Candidate]) -> list[str]:
        """Moodle gives the marks of a row with a blank key to the student above it."""
        running = running_numbers_in([each.identity for each in listed])
        keys = [name for name in self._columns if is_key(name) and name not in running]
        gappy = [name for name in keys if not all(each.identity.get(name) for each in listed)]
        if gappy and gappy == keys:
            self.notes.append(f"Some students have no {gappy[0]}: fill that in before an import.")
            return self._columns
        return [name for name in self._columns if name not in gappy]

    def by_question(self) -> Table:
        """The share is of those who answered."""
        table: Table = [["question", "answers", "right", "most common wrong answer"]]
        for task in (*self.tasks, *self.extras):
            if task.question is None:
                continue
            given = [each.answers[task.id] for each in self.candidates if task.id in each.answers]
            wrong = [answer for answer in given if not task.question.judge(answer)]
            share = f"{1 - len(wrong) / len(given):.0%}" if given else None
            commonest = "{} ({})".format(*task.question.most_common(wrong)) if wrong else None
            table.append([self.label(task), len(given), share, commonest])
        return table

    @property
    def _identity_headings(self) -> list[str]:
        return self._columns or [_NAME]

    def _identity_of(self, candidate: Candidate) -> list[str | None]:
        cells = [candidate.identity.get(name) for name in self._identity_headings]
        return cells if candidate.is_listed else [candidate.name, *cells[1:]]


def _tasks_in(ledgers: Sequence[Ledger]) -> tuple[list[Task], list[Task]]:
    """The tasks that count, and the extras. If no lesson was assigned, all that were used count."""
    counting: dict[str, Task] = {}
    extras: dict[str, Task] = {}
    for ledger in ledgers:
        lessons = ledger.assigned or [ledger.tasks[id].lesson for id in ledger.asked]
        for id, task in ledger.tasks.items():
            if not (task.lesson and task.gives_a_point):
                continue
            if task.lesson in lessons or id in ledger.polled:
                counting[id] = task
            elif id in ledger.asked:
                extras[id] = task
    return _in_order(counting), _in_order({id: extras[id] for id in extras if id not in counting})


def _in_order(tasks: Mapping[str, Task]) -> list[Task]:
    lessons = list(dict.fromkeys(task.lesson for task in tasks.values()))
    return sorted(tasks.values(), key=lambda task: (lessons.index(task.lesson), task.step or 0))


def _labels(tasks: Sequence[Task]) -> dict[str, str]:
    """Two editions of a lesson can have different tasks at one step."""
    labels = {}
    times_seen: Counter[str] = Counter()
    for task in tasks:
        label = f"{task.lesson} {task.step}" + ("" if task.question else " goal")
        times_seen[label] += 1
        labels[task.id] = label + (
            f", edition {times_seen[label]}" if times_seen[label] > 1 else ""
        )
    return labels
