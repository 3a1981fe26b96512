"""Who is in the class, and how far each has come."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dfc_model.basics.arrays import Ints
from dfc_model.model.parameters import Parameters
from dfc_tui.allowance import Allowance
from dfc_tui.classroom.messages import Move, Notice, Place, StepId, Work
from dfc_tui.classroom.record.ledger import Account, Ledger, Whereabouts
from dfc_tui.classroom.record.tasks import Task, tasks_of
from dfc_tui.lessons.lesson import Lesson, LessonStep

EVENTS_IN_A_BURST = 2000
"""Beyond it, what a student can repeat without end is refused or left out, and that is logged."""
_EVENTS_PER_SECOND = 0.5


class Glimpse(NamedTuple):
    """A student's own diagram by row and site: each site's Kind, or else its density."""

    rows: Ints
    has_cars: bool
    status: str


@dataclass(eq=False, kw_only=True)
class Student:
    """What lasts of them is in their `account`, which only events change.

    Attributes:
        since: When they came to their step, on the class's clock.
        points: A measured density for each road that they have let settle.
        next_guess: When they may next try a code, on the monotonic clock.
        events: How many more they may cause just now.
    """

    number: int
    account: Account
    place: Place
    since: float = 0.0
    has_hand_up: bool = False
    points: dict[Parameters, float] = field(default_factory=dict)
    glimpse: Glimpse | None = None
    move: Move | None = None
    notice: Notice | None = None
    next_guess: float = 0.0
    events: Allowance = field(
        default_factory=lambda: Allowance(_EVENTS_PER_SECOND, EVENTS_IN_A_BURST)
    )

    @property
    def name(self) -> str:
        return self.account.name

    @property
    def code(self) -> str:
        return self.account.code or ""


class Course:
    """The lessons of a class. It translates between a seat's indices and the journal's names."""

    def __init__(self, lessons: Sequence[Lesson]) -> None:
        self.lessons = lessons
        self.tasks: dict[StepId, Task] = {
            StepId(number, index): task
            for number, lesson in enumerate(lessons)
            for index, task in tasks_of(lesson).items()
        }
        self.steps = {task.id: at for at, task in self.tasks.items()}

    def step(self, at: StepId) -> LessonStep:
        return self.lessons[at.lesson].steps[at.step]

    def name_of(self, at: StepId) -> tuple[str, int]:
        return self.lessons[at.lesson].name, at.step + 1

    def find(self, place: Whereabouts | None) -> StepId | None:
        """The lesson that has this step, or None. A scenario counts as having one."""
        for number, lesson in enumerate(self.lessons):
            if (
                place
                and lesson.name == place.lesson
                and 1 <= place.step <= max(len(lesson.steps), 1)
            ):
                return StepId(number, place.step - 1)
        return None

    def work_in(self, ledger: Ledger, account: Account) -> Work:
        """The student's work, for the steps that these lessons have."""
        counted = ledger.answers_of(account)
        answers = dict.fromkeys(ledger.revealed) | counted  # None if only revealed
        sealed = counted.keys() - account.first_answers.keys() - ledger.revealed.keys()
        steps = self.steps
        return Work(
            {steps[task]: answer for task, answer in answers.items() if task in steps},
            frozenset(steps[task] for task in account.goals if task in steps),
            frozenset(steps[task] for task in sealed if task in steps),
        )


class Progress:
    """One student's work, set against the class's lessons."""

    def __init__(self, lessons: Sequence[Lesson], work: Work, at: StepId | None) -> None:
        self.work = work
        self._lessons = lessons
        self._at = at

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
        is_task = self._lessons[at.lesson].steps[at.step].is_task
        return not is_task or at in self.work.answers or at in self.work.met
