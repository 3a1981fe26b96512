"""The questions and goals of a class, each with an id that follows from what it asks."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from dfc_tui.classroom.record import events
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.question import Question, question_of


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
    """By the index of their step. An id does not depend on that, nor on the other steps."""
    tasks = {}
    times_seen: Counter[str] = Counter()
    for index, step in enumerate(lesson.steps):
        if step.is_task:
            content = id_of(lesson.name, step.question.to_dict() if step.question else step.text)
            times_seen[content] += 1
            id = id_of(content, times_seen[content])
            tasks[index] = Task(id, lesson.name, index + 1, step.question)
    return tasks


def keeping(lesson: Lesson, kept: Mapping[str, events.LessonKept]) -> list[events.Event]:
    """The events that keep a lesson as it is now, unless it is `kept` so already."""
    if lesson.name in kept and kept[lesson.name].text == lesson.text:
        return []
    event = events.LessonKept(lesson.name, lesson.source, lesson.text)
    return [event, *(task.event for task in tasks_of(lesson).values())]
