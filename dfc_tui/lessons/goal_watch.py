"""Watching a road until it has met a goal."""

from dfc_model.measuring.result import OBSERVABLES
from dfc_tui.lessons.lesson import RING_POINTS, Goal
from dfc_tui.simulation.scene import ADJUSTABLE
from dfc_tui.simulation.simulation import Simulation
from dfc_tui.text.wording import OBSERVABLE_LABELS, number, phase_label


class GoalWatch:
    def __init__(self, goal: Goal, simulation: Simulation) -> None:
        self._stages, self._simulation = goal.stages, simulation
        self._start_over()

    def is_met(self) -> bool:
        """Call this as the road runs."""
        simulation = self._simulation
        # A new average means a change or a restart, after which the goal must hold afresh.
        if self._shortfall() or self._average is not simulation.history.average:
            self._start_over()
        elif simulation.time - self._true_since >= self._stages[0].hold:
            if len(self._stages) == 1:
                return True
            del self._stages[0]
            self._start_over()
        return False

    def progress(self, hides_readings: bool) -> str:
        """What the goal still lacks, or its own hint, which gives less away."""
        goal = self._stages[0]
        if shortfall := self._shortfall():
            return goal.hint or (shortfall.partition(", now")[0] if hides_readings else shortfall)
        held = max(0.0, self._simulation.time - self._true_since) / max(goal.hold, 1)
        return f"measuring, {min(held, 1):.0%}"

    def _start_over(self) -> None:
        self._true_since, self._average = self._simulation.time, self._simulation.history.average

    def _shortfall(self) -> str:
        goal, simulation = self._stages[0], self._simulation
        prediction = simulation.scene.prediction
        if goal.phases and (prediction is None or prediction.phase not in goal.phases):
            return "needs phase " + " or ".join(map(phase_label, goal.phases))
        for name, (low, high) in sorted(
            goal.ranges.items(), key=lambda item: item[0] in OBSERVABLES
        ):
            if name in OBSERVABLES:
                label, value = OBSERVABLE_LABELS[name], getattr(simulation.history.average, name)
            elif name == RING_POINTS:
                if not low <= len(simulation.ring_points) <= high:
                    return f"needs {low:g} points, now {len(simulation.ring_points)}"
                continue
            else:
                label, value = ADJUSTABLE[name].symbol, simulation.scene.value(name)
            if value is None or not low <= value <= high:
                wanted = f"= {low:g}" if low == high else f"{low:g} to {high:g}"
                return f"needs {label} {wanted}, now {number(value, 3)}"
        return ""
