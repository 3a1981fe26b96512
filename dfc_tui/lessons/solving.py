"""Settings that meet a goal, by the theory where there is one."""

import dataclasses
from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from dfc_model import InputError, Parameters
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.model.bulk import PhasePoint
from dfc_model.model.parameters import QUANTITIES
from dfc_model.model.rules import DYNAMICS
from dfc_model.theory.prediction import BISTABLE, littles_law, phase_of
from dfc_model.theory.starts import default_start
from dfc_tui.lessons.lesson import Goal, Lesson
from dfc_tui.simulation.scene import RING, Scene

_SEARCHED = PhasePoint._fields[:4]
_GRID_POINTS = {1: 101, 2: 41, 3: 11, 4: 6}  # by how many parameters change together


def within_ranges(parameters: Parameters, goal: Goal, names: tuple[str, ...]) -> Parameters:
    """With each of `names` that the goal bounds moved into its range. It may be refused."""
    wanted = {n: span for n, span in goal.ranges.items() if n in names and n in QUANTITIES}
    if lacking := [n for n in wanted if n != "sharpness" and getattr(parameters, n) is None]:
        owner = next(rules.name for rules in DYNAMICS.values() if lacking[0] in rules.defaults)
        parameters = parameters.replace(dynamics=owner) if "dynamics" in names else parameters
    for name, (low, high) in wanted.items():
        value, allowed = getattr(parameters, name), parameters.range_of(name)
        if value is None or not low <= value <= high:
            middle = (low + max(low, min(high, allowed.high))) / 2
            parameters = parameters.replace(**{name: round(middle, 0 if allowed.whole else 6)})
    return parameters


def solve(goal: Goal, parameters: Parameters, controls: tuple[str, ...]) -> Parameters | None:
    """A road that meets the goal by changing the fewest `controls`, or None.

    Without a theory, only the goal's bounds on parameters are heeded.
    """
    parameters = within_ranges(parameters, goal, controls)
    if (bulk := dynamics_of(parameters).bulk()) is None or parameters.delay:
        return None if goal.phases and bulk is None else parameters
    length = parameters.length
    slack = {"density": 0.01 + 3 / length, "current": 0.003 + 0.5 / length}  # finite size, noise

    def miss(values: PhasePoint) -> tuple[float, float]:
        """How far outside the goal a setting is, and then how far from its middle."""
        states = parameters.law.steady_states(values, bulk)
        wrong_phase = bool(goal.phases) and phase_of(states) not in goal.phases
        scores = []
        for state in states:
            travel_time = littles_law(length, state.density, state.current) or 1e12
            found = {"density": state.density, "current": state.current, "travel_time": travel_time}
            outside = off_centre = 0.0
            for name, (low, high) in goal.ranges.items():
                if name in found:
                    gap = abs(found[name] - (low + high) / 2)
                    room = (high - low) / 2 + slack.get(name, 0.05 * high)
                    outside += max(gap - room, 0) / max(high, 1)
                    off_centre += gap / room
            scores.append((wrong_phase + outside, off_centre))
        return min(scores)

    spans = {name: goal.ranges.get(name, (0, 1)) for name in _SEARCHED if name in controls}
    here = nearest = PhasePoint.of(parameters)
    for count in range(len(spans) + 1):
        nearest = min([nearest, *_grid(here, spans, count)], key=miss)
        for _ in range(2 * (count > 1)):  # a narrow goal lies between the points of a coarse grid
            nearest = min([nearest, *_grid(nearest, spans, 1)], key=miss)
        if miss(nearest)[0] == 0:
            try:
                return parameters.replace(**nearest._asdict())
            except InputError:
                return None
    return None


def _grid(
    around: PhasePoint, spans: dict[str, tuple[float, float]], count: int
) -> Iterator[PhasePoint]:
    for names in combinations(spans, count) if count else ():
        points = _GRID_POINTS[count] if around.sharpness is None else _GRID_POINTS[count] // 3 + 2
        axes = (set(np.linspace(*spans[name], points).round(4).tolist()) for name in names)
        for values in product(*map(sorted, axes)):
            yield around._replace(**dict(zip(names, values, strict=True)))


def opening_scenes(lesson: Lesson) -> Iterator[Scene]:
    """How a student who did every task would find the road at each step."""
    scene, is_dense = lesson.scene, False
    for index, step in enumerate(lesson.steps):
        scene = step.scene or scene
        prediction = scene.prediction
        keeps_dense = is_dense and prediction is not None and prediction.phase == BISTABLE
        start = "full" if keeps_dense else default_start(scene.parameters)
        sets_its_start = step.restarts or not index or scene.ring is not None
        yield scene if sets_its_start else dataclasses.replace(scene, start=start)
        for stage in step.goal.stages if step.goal else ():
            try:
                if scene.ring is None:
                    solved = solve(stage, scene.parameters, step.controls) or scene.parameters
                    scene = scene.replace(parameters=solved)
                else:
                    density = sum(stage.ranges.get(RING, (scene.ring,) * 2)) / 2
                    solved = within_ranges(scene.parameters, stage, step.controls)
                    scene = scene.replace(parameters=solved, ring=density)
            except InputError:
                continue
            is_dense = stage.ranges.get("density", (0, 1))[0] > 0.5


def locked(controls: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name for name in QUANTITIES if name not in controls)
