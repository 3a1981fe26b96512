"""The questions and goals of a class, each with an id that follows from what it asks."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from dfc_tui.classroom.record import events
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.question import Question, question_of

_REWORDED = {
    "6cf5b43960d3": "83996becff42",  # phases 3
    "a5db2e58eddb": "e16f6e9a5839",  # phases 5
    "693c9534d4fb": "d66c83bc75ab",  # phases 6
    "59d1fa00a31f": "aaae8ca79511",  # shock 3
    "fe01f4c71576": "82fc660d3ee6",  # pinning 3
    "897bdcb948a4": "64fe7abe8214",  # pinning 6
    "669d25eb09cd": "42af6424e370",  # control 4
    "61f926d8809e": "9b55714c1533",  # jams 3
    "54dbcddb123a": "81da60778adc",  # light 3
    "a912ccc829ec": "30c8924ec330",  # light 5
    "03514674661d": "18e0ddb8fe20",  # ring 3
    "5f1d55fd5c15": "32351a5a12b9",  # ring 6
    "a40d38b63767": "53a1a78bc5f3",  # delay 3
    "dc091444f26e": "7f3f9a434b23",  # delay 6
    "ed6913ebf2c6": "d19cfbb96d8d",  # detector 6
}
"""A task of our own lessons that got new words keeps the id that it was released with."""


class Task(NamedTuple):
    """A goal has no `question`, and a question that the teacher typed has no lesson."""

    id: str
    lesson: str
    step: int | None
    question: Question | None

    @classmethod
    def of(cls, event: events.TaskSet) -> "Task":
        question = question_of(event.question) if event.question else None
        return cls(event.task, event.lesson, event.step, question)

    @property
    def event(self) -> events.TaskSet:
        question = self.question.to_dict() if self.question else None
        return events.TaskSet(self.id, self.lesson, self.step, question)

    @property
    def gives_a_point(self) -> bool:
        return self.question is None or self.question.right is not None


def id_of(*content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]


def tasks_of(lesson: Lesson) -> dict[int, Task]:
    """A lesson's tasks, by the index of their step. No id depends on the order of the steps."""
    tasks = {}
    times_seen: Counter[str] = Counter()
    for index, step in enumerate(lesson.steps):
        if step.is_task:
            content = id_of(lesson.name, step.question.to_dict() if step.question else step.text)
            times_seen[content] += 1
            id = id_of(content, times_seen[content])
            tasks[index] = Task(_REWORDED.get(id, id), lesson.name, index + 1, step.question)
    return tasks


def keeping(lesson: Lesson, kept: Mapping[str, events.LessonKept]) -> list[events.Event]:
    """The events that keep a lesson as it is now, unless it is `kept` so already."""
    if lesson.name in kept and kept[lesson.name].text == lesson.text:
        return []
    event = events.LessonKept(lesson.name, lesson.source, lesson.text)
    return [event, *(task.event for task in tasks_of(lesson).values())]
