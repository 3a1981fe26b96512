"""Who is in the class, and how far each has come."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dfc_model import Parameters
from dfc_model.basics.arrays import Ints
from dfc_tui.classroom.messages import Move, Notice, Place, StepId, Work
from dfc_tui.classroom.server.ledger import Task
from dfc_tui.lessons.lesson import Lesson, LessonStep


class Glimpse(NamedTuple):
    """A student's own diagram by row and site: each site's Kind, or else its density."""

    rows: Ints
    has_cars: bool
    status: str


@dataclass(eq=False, kw_only=True)
class Student:
    """Their answers and goals are not here, but in the ledger.

    Attributes:
        knows_code: False for one who came back from a record without its secrets.
        since: When they came to their step, on the class's clock.
        points: A measured density for each road that they have let settle.
        next_guess: When they may next try a code, on the monotonic clock.
    """

    number: int
    name: str
    code: str
    place: Place
    style: tuple[str, ...] = ()
    knows_code: bool = True
    since: float = 0.0
    has_hand_up: bool = False
    points: dict[Parameters, float] = field(default_factory=dict)
    glimpse: Glimpse | None = None
    move: Move | None = None
    notice: Notice | None = None
    rows_recorded: int = 0
    next_guess: float = 0.0

    def add_style(self, words: Iterable[str]) -> None:
        """A later word overrides an earlier one, as light does dark."""
        new = tuple(words)
        self.style = (*(word for word in self.style if word not in new), *new)


class Score(NamedTuple):
    """Only questions that have a right answer count."""

    right: int
    answered: int


class Progress:
    """One student's work, set against the class's lessons."""

    def __init__(self, lessons: Sequence[Lesson], work: Work, at: StepId | None) -> None:
        self.work = work
        self._lessons = lessons
        self._at = at

    @property
    def score(self) -> Score:
        marks = []
        for at, choice in self.work.answers.items():
            right_choice = step_at(self._lessons, at).answer
            if choice and right_choice:
                marks.append(choice == right_choice)
        return Score(right=marks.count(True), answered=len(marks))

    @property
    def has_done_the_step(self) -> bool:
        """The one that they are on. Free play has no task."""
        at = self._at
        return at is None or not self._lessons[at.lesson].steps or self._has_done(at)

    @property
    def whereabouts(self) -> tuple[str, str]:
        """The name of their lesson, and the step as in " 2/5"."""
        if self._at is None or not self._lessons[self._at.lesson].steps:
            return "free play", ""
        lesson = self._lessons[self._at.lesson]
        return lesson.name, f" {self._at.step + 1}/{len(lesson.steps)}"

    def has_finished(self, number: int) -> bool:
        """Whether every task of a lesson is done. One without tasks is read to its last step."""
        steps = self._lessons[number].steps
        if not any(step.is_task for step in steps):
            return self._at == StepId(number, len(steps) - 1)
        return all(self._has_done(StepId(number, index)) for index in range(len(steps)))

    def _has_done(self, at: StepId) -> bool:
        is_task = step_at(self._lessons, at).is_task
        return not is_task or at in self.work.answers or at in self.work.met


def step_at(lessons: Sequence[Lesson], at: StepId) -> LessonStep:
    return lessons[at.lesson].steps[at.step]


def task_at(lessons: Sequence[Lesson], at: StepId) -> Task:
    return Task(lessons[at.lesson].name, at.step + 1)


def find_task(lessons: Sequence[Lesson], task: Task) -> StepId | None:
    """None if no lesson here has that step. A scenario counts as having one."""
    for number, lesson in enumerate(lessons):
        if lesson.name == task.lesson and 1 <= task.step <= max(len(lesson.steps), 1):
            return StepId(number, task.step - 1)
    return None
