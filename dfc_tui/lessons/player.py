"""A student's way through a lesson."""

from dfc_model import InputError
from dfc_model.model.parameters import QUANTITIES
from dfc_model.theory.prediction import prediction_if_any
from dfc_tui.lessons.lesson import MEASURED, Goal, Lesson, Step
from dfc_tui.simulation.simulation import Simulation
from dfc_tui.text.wording import OBSERVABLE_LABELS, number, phase_label


class Player:
    def __init__(self, lesson: Lesson, simulation: Simulation) -> None:
        self.lesson, self._simulation = lesson, simulation
        self.chosen: int | None = None
        self._is_met, self._average = False, simulation.history.average
        self._enter(0)

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.index]

    @property
    def is_done(self) -> bool:
        """Whether the student may go on. A wrong prediction is no obstacle."""
        if self.step.choices:
            return self.chosen is not None
        return self.step.goal is None or self._is_met

    @property
    def least_speed(self) -> float:
        """An automatic speed is never so slow that a goal keeps its student waiting."""
        goal = self.step.goal
        return 0 if goal is None or self.is_done else max(100, goal.hold / 3)

    def choose(self, choice: int) -> None:
        if choice > len(self.step.choices):
            raise InputError(f"Answer with a digit from 1 to {len(self.step.choices)}.")
        self.chosen = self.chosen or choice

    def observe(self) -> None:
        goal, history = self.step.goal, self._simulation.history
        if goal is None or self._is_met:
            return
        # A new average means a change or a restart, after which the goal must hold afresh.
        if self._shortfall(goal) or self._average is not history.average:
            self._true_since, self._average = self._simulation.time, history.average
        else:
            self._is_met = self._simulation.time - self._true_since >= goal.hold

    def progress(self) -> str:
        """What the goal still lacks."""
        goal = self.step.goal
        if goal is None or self._is_met:
            return ""
        held = max(0.0, self._simulation.time - self._true_since) / max(goal.hold, 1)
        return self._shortfall(goal) or f"measuring, {min(held, 1):.0%}"

    def turn(self, direction: int) -> bool:
        """Go a step on or back. False once the last step is behind."""
        if direction > 0 and not self.is_done:
            raise InputError(
                "First answer with a digit." if self.step.choices else "The goal is not met yet."
            )
        if self.index + direction == len(self.lesson.steps):
            return False
        self._enter(max(0, self.index + direction))
        if direction < 0:
            scenes = [self.lesson.scene, *(s.scene for s in self.lesson.steps[: self.index + 1])]
            self._simulation.apply([scene for scene in scenes if scene][-1], restart=True)
        return True

    def _enter(self, index: int) -> None:
        self.index, self.chosen, self._is_met = index, None, False
        if self.step.scene is not None:
            self._simulation.apply(self.step.scene, self.step.restarts)
        self._true_since, self._average = self._simulation.time, self._simulation.history.average

    def _shortfall(self, goal: Goal) -> str:
        parameters, average = self._simulation.parameters, self._simulation.history.average
        prediction = prediction_if_any(parameters)
        if goal.phases and (prediction is None or prediction.phase not in goal.phases):
            return "needs phase " + " or ".join(map(phase_label, goal.phases))
        for name, (low, high) in sorted(goal.ranges.items(), key=lambda item: item[0] in MEASURED):
            value = getattr(average if name in MEASURED else parameters, name)
            if value is None or not low <= value <= high:
                label = OBSERVABLE_LABELS[name] if name in MEASURED else QUANTITIES[name].symbol
                wanted = f"= {low:g}" if low == high else f"{low:g} to {high:g}"
                return f"needs {label} {wanted}, now {number(value, 3)}"
        return ""
