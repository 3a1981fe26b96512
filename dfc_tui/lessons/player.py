"""A student's way through a lesson."""

from contextlib import suppress
from itertools import islice

from dfc_model import InputError
from dfc_model.model.parameters import ADDED_LATER
from dfc_tui.lessons.goal_watch import GoalWatch
from dfc_tui.lessons.lesson import CONTROLS, Lesson, LessonStep
from dfc_tui.lessons.solving import locked, opening_scenes, within_ranges
from dfc_tui.simulation.simulation import Checkpoint, Simulation


class Player:
    """`answers` and `met` go by the index of the step. Call `go_to` to take over the road."""

    def __init__(self, lesson: Lesson, simulation: Simulation) -> None:
        self.lesson, self._simulation = lesson, simulation
        self.index = 0
        self.answers: dict[int, int] = {}
        self.met: set[int] = set()
        self._as_left: dict[int, Checkpoint] = {}
        self._watch: GoalWatch | None = None

    @property
    def step(self) -> LessonStep:
        return self.lesson.steps[self.index]

    @property
    def is_done(self) -> bool:
        """Whether the student may go on. A wrong prediction is no obstacle."""
        if self.step.choices:
            return self.index in self.answers
        return self.step.goal is None or self.index in self.met

    @property
    def is_last(self) -> bool:
        return self.index + 1 == len(self.lesson.steps)

    @property
    def hidden(self) -> tuple[str, ...]:
        is_task = self.step.choices or self.step.goal
        return () if is_task and self.is_done else self.step.hide

    @property
    def least_speed(self) -> float:
        """An automatic speed is never so slow that a goal keeps its student waiting."""
        goal = self.step.goal
        return 0 if goal is None or self.is_done else max(100, goal.hold / 3)

    def choose(self, choice: int) -> None:
        if choice > len(self.step.choices):
            raise InputError(f"Answer with a digit from 1 to {len(self.step.choices)}.")
        self.answers.setdefault(self.index, choice)

    def observe(self) -> None:
        if self._watch is not None and not self.is_done and self._watch.is_met():
            self.met.add(self.index)

    def progress(self) -> str:
        return self._watch.progress("readings" in self.hidden) if self._watch else ""

    def leave(self) -> None:
        """Remember the road, for coming back to this step."""
        self._as_left[self.index] = self._simulation.checkpoint()

    def go_to(self, index: int, afresh: bool = False) -> None:
        """To a step as it was left, or else as the steps before it should have left it."""
        if index in self._as_left and not afresh:
            self._simulation.restore(self._as_left[index])
        else:
            self._simulation.apply(
                next(islice(opening_scenes(self.lesson), index, None)), restart=True
            )
        self._begin(index)

    def go_on(self) -> None:
        """To the next step, on the road as it is, unless that step has been visited."""
        self.leave()
        if (index := self.index + 1) in self._as_left:
            self.go_to(index)
            return
        if (scene := self.lesson.steps[index].scene) is not None:
            self._simulation.apply(scene, self.lesson.steps[index].restarts)
        self._begin(index)

    def reset(self) -> None:
        """An answer stands, but a goal is to be met again."""
        self.met.discard(self.index)
        self.go_to(self.index, afresh=True)

    def _begin(self, index: int) -> None:
        self.index, simulation = index, self._simulation
        if self.step.controls != CONTROLS:  # one that the step names is there to be used
            simulation.revealed |= set(self.step.controls) & set(ADDED_LATER) - {"entry_rates"}
        if goal := self.step.goal:
            with suppress(InputError):  # what the student cannot change must not bar the goal
                fixed = locked(self.step.controls)
                simulation.update(parameters=within_ranges(simulation.parameters, goal, fixed))
        self._watch = GoalWatch(goal, simulation) if goal else None
