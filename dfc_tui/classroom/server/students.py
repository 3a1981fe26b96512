"""Who is in the class, and how far each has come."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dfc_model import Parameters
from dfc_model.model.arrays import Ints
from dfc_tui.classroom.messages import Place
from dfc_tui.lessons.lesson import Lesson


class Glimpse(NamedTuple):
    """A student's own diagram: the Kind of each site, or the two packed densities of each row."""

    rows: Ints
    has_cars: bool
    status: str


@dataclass(eq=False)
class Student:
    """`points` holds a measured density for each road that the student has let settle.

    `since` is on the class's clock. `knows_code` is False for one who came from an old record.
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
    move: tuple[int, Place] | None = None
    notice: tuple[int, str] | None = None
    rows_recorded: int = 0
    next_guess: float = 0.0

    def has_done(self, lessons: Sequence[Lesson], number: int, index: int) -> bool:
        step, place = lessons[number].steps[index], self.place
        is_task = bool(step.choices or step.goal)
        return not is_task or index in (*place.answers.get(number, ()), *place.met.get(number, ()))

    def is_done(self, lessons: Sequence[Lesson]) -> bool:
        """Whether they have done the step that they are on, if any."""
        number = self.place.lesson
        return (
            number is None
            or not lessons[number].steps
            or self.has_done(lessons, number, self.place.step)
        )

    def has_finished(self, lessons: Sequence[Lesson], number: int) -> bool:
        """They have done every task of a lesson, and reached its end or left it."""
        count = len(lessons[number].steps)
        has_begun = number in self.place.answers
        is_past = self.place.lesson != number or self.place.step == count - 1
        return (
            has_begun and is_past and all(self.has_done(lessons, number, k) for k in range(count))
        )

    def score(self, lessons: Sequence[Lesson]) -> tuple[int, int]:
        """Right answers, and answers given to questions that have a right one."""
        marks = [
            choice == answer
            for number, answers in self.place.answers.items()
            for index, choice in answers.items()
            if choice and (answer := lessons[number].steps[index].answer)
        ]
        return sum(marks), len(marks)

    def whereabouts(self, lessons: Sequence[Lesson]) -> tuple[str, str]:
        """The name of their lesson, and the step as in 2/5."""
        if self.place.lesson is None or not (lesson := lessons[self.place.lesson]).steps:
            return "free play", ""
        return lesson.name, f" {self.place.step + 1}/{len(lesson.steps)}"
