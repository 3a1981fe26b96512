"""Watching a road until it has met a goal."""

from collections.abc import Iterable
from typing import NamedTuple

from dfc_model.measuring.result import OBSERVABLES
from dfc_model.model.parameters import SETTABLE
from dfc_model.theory.phase_words import phase_label
from dfc_tui.lessons.lesson import RING_POINTS, Goal
from dfc_tui.simulation.simulation import Simulation
from dfc_tui.text.wording import OBSERVABLE_LABELS, number


class _Shortfall(NamedTuple):
    """What a goal `needs`, and the value that the road has `now`."""

    needs: str
    now: str = ""


class GoalWatch:
    def __init__(self, goal: Goal, simulation: Simulation) -> None:
        self._stages = goal.stages
        self._simulation = simulation
        self._start_over()

    @property
    def is_met(self) -> bool:
        return not self._stages

    def has_met_a_stage(self) -> bool:
        """Call this as the road runs. It is True once for each stage of the goal."""
        if self.is_met:
            return False
        simulation = self._simulation
        # A new average means a change or a restart, after which the goal must hold afresh.
        if self._shortfall() or self._average is not simulation.history.average:
            self._start_over()
            return False
        if self._now - self._true_since < self._stages[0].hold:
            return False
        del self._stages[0]
        self._start_over()
        return True

    def progress(self, hides_readings: bool) -> str:
        """What the goal still lacks, or its own hint, which gives less away."""
        if self.is_met:
            return "met"
        goal = self._stages[0]
        shortfall = self._shortfall()
        if shortfall is None:
            held = max(0.0, self._now - self._true_since) / max(goal.hold, 1)
            return f"measuring, {min(held, 1):.0%}"
        if goal.hint:
            return goal.hint
        if hides_readings or not shortfall.now:
            return f"needs {shortfall.needs}"
        return f"needs {shortfall.needs}, now {shortfall.now}"

    @property
    def _now(self) -> float:
        """A goal is about the readings, so it goes by their clock."""
        return self._simulation.observed[0].readings_time

    def _start_over(self) -> None:
        self._true_since = self._now
        self._average = self._simulation.history.average

    def _shortfall(self) -> _Shortfall | None:
        """The first thing that the present stage still lacks, if any."""
        goal = self._stages[0]
        prediction = self._simulation.scene.prediction
        if not goal.allows_phase(prediction.phase if prediction else None):
            return _Shortfall("phase " + " or ".join(map(phase_label, goal.phases)))
        settings_first = sorted(goal.ranges, key=lambda name: name in OBSERVABLES)
        for name in settings_first:
            low, high = goal.ranges[name]
            value = self._value_of(name)
            if value is not None and low <= value <= high:
                continue
            if name == RING_POINTS:
                spacing = f" that are {goal.apart:g} apart" if goal.apart else ""
                return _Shortfall(f"{low:g} points{spacing}", str(value))
            label = OBSERVABLE_LABELS[name] if name in OBSERVABLES else SETTABLE[name].symbol
            wanted = f"= {low:g}" if low == high else f"{low:g} to {high:g}"
            return _Shortfall(f"{label} {wanted}", number(value, 3))
        return None

    def _value_of(self, name: str) -> float | None:
        """A reading is the very number that the screen shows."""
        average = self._simulation.history.average
        if name == RING_POINTS:
            return _count_apart(self._simulation.ring_points, self._stages[0].apart)
        if name == "plus_fraction":
            return average.plus_fraction
        if name in OBSERVABLES:
            return average.estimates()[name].mean
        value: float | None = getattr(self._simulation.parameters, name)
        return value


def _count_apart(densities: Iterable[float], apart: float) -> int:
    """The most of them that can be picked with at least `apart` between neighbours."""
    picked: list[float] = []
    for density in sorted(densities):
        if not picked or density - picked[-1] >= apart - 1e-9:
            picked.append(density)
    return len(picked)
