"""Settings that meet a goal, by the theory where there is one."""

import dataclasses
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from dfc_model import InputError, Parameters
from dfc_model.model.bulk import Bulk, SteadyState
from dfc_model.model.entry_laws import PhasePoint
from dfc_model.model.parameters import ALPHA, RING, SETTABLE, names_in
from dfc_model.model.parts import Part
from dfc_model.model.rules import defaults_by_dynamics
from dfc_model.theory.prediction import PHASE_THEORY, littles_law
from dfc_model.theory.starts import usual_start
from dfc_model.theory.steady_states import BISTABLE, bulk_of, phase_of, steady_states
from dfc_tui.lessons.lesson import FEEDBACK_SWITCH, Goal, Lesson, LessonStep
from dfc_tui.simulation.features import as_steered
from dfc_tui.simulation.scene import Scene
from dfc_tui.simulation.setting_aside import with_feedback_switched

_SEARCHED = ("alpha_minus", "alpha_plus", "beta", "rho_star")
_GRID_POINTS = {1: 101, 2: 41, 3: 11, 4: 6}  # by how many parameters change together
_REFINEMENTS = 2
_ENDLESS = 1e12  # the travel time without a current
Spans = dict[str, tuple[float, float]]


class _Miss(NamedTuple):
    """How far a setting is outside a goal, and then how far from its middle."""

    outside: float
    off_centre: float


def within_ranges(parameters: Parameters, goal: Goal, names: tuple[str, ...]) -> Parameters:
    """With each of `names` that the goal bounds moved into its range. It may be refused."""
    wanted = {name: goal.ranges[name] for name in goal.ranges if name in names and name in SETTABLE}
    wanted.pop(RING, None)  # an open road is not closed for it
    if "dynamics" in names:
        parameters = _with_dynamics_that_has(parameters, wanted)
    for name, (low, high) in wanted.items():
        value = getattr(parameters, name)
        if value is None or not low <= value <= high:
            allowed = parameters.range_of(name)
            middle = round((low + max(low, min(high, allowed.high))) / 2, 0 if allowed.whole else 6)
            parameters = parameters.replace(**as_steered(parameters, name, middle, names))
    return parameters


def _with_dynamics_that_has(parameters: Parameters, names: Iterable[str]) -> Parameters:
    """The road in a dynamics that has these parameters, as Krauss cars have σ."""
    for name in names:
        users = list(defaults_by_dynamics(name))
        if users and parameters.dynamics not in users:
            return parameters.replace(dynamics=users[0])
    return parameters


def solve(goal: Goal, parameters: Parameters, controls: tuple[str, ...]) -> Parameters | None:
    """A road that meets the goal by changing the fewest `controls`, or None.

    Without a theory, only the goal's bounds on parameters are heeded.
    """
    solved = _search(goal, within_ranges(parameters, goal, controls), controls)
    if solved is None and FEEDBACK_SWITCH in controls:
        switched = with_feedback_switched(parameters, None).parameters
        return _search(goal, within_ranges(switched, goal, controls), controls)
    return solved


def _search(goal: Goal, parameters: Parameters, controls: tuple[str, ...]) -> Parameters | None:
    """Try no change, then a grid over each control, then over each pair, and so on."""
    if not PHASE_THEORY.covers(parameters):
        return None if goal.phases else parameters
    if parameters.ends.delays_feedback:
        return parameters
    bulk = bulk_of(parameters)
    names = [name for name in _SEARCHED if name in controls and name in parameters.in_use]
    if ALPHA in controls and not parameters.has_feedback and "alpha_minus" not in controls:
        names.append(ALPHA)
    spans = {name: goal.ranges.get(name, (0, 1)) for name in names}
    miss = partial(_miss, goal, parameters, bulk)
    here = PhasePoint.of(parameters)
    nearest = here
    for count in range(len(spans) + 1):
        nearest = min([nearest, *_grid(here, spans, count)], key=miss)
        if count > 1:  # a narrow goal lies between the points of a coarse grid
            for _ in range(_REFINEMENTS):
                nearest = min([nearest, *_grid(nearest, spans, 1)], key=miss)
        if miss(nearest).outside == 0:
            try:
                return parameters.replace(
                    **{
                        name: getattr(nearest, name)
                        for name in _SEARCHED
                        if name in parameters.in_use
                    }
                )
            except InputError:
                return None
    return None


def _miss(goal: Goal, parameters: Parameters, bulk: Bulk, point: PhasePoint) -> _Miss:
    """How far a road misses a goal. A bistable one counts with its better branch."""
    states = steady_states(parameters.law if point.entry_rates else point.law, point.beta, bulk)
    best = min(_miss_of_state(goal, state, parameters.length) for state in states)
    if goal.allows_phase(phase_of(states)):
        return best
    return best._replace(outside=best.outside + 1)


def _miss_of_state(goal: Goal, state: SteadyState, length: int) -> _Miss:
    """How far a steady state lies outside a goal's ranges, and from their middles."""
    slack = {"density": 0.01 + 3 / length, "current": 0.003 + 0.5 / length}  # finite size, noise
    found = {
        "density": state.density,
        "current": state.current,
        "travel_time": littles_law(length, state.density, state.current) or _ENDLESS,
    }
    outside = 0.0
    off_centre = 0.0
    for name, (low, high) in goal.ranges.items():
        if name in found:
            gap = abs(found[name] - (low + high) / 2)
            room = (high - low) / 2 + slack.get(name, 0.05 * high)
            outside += max(gap - room, 0) / max(high, 1)
            off_centre += gap / room
    return _Miss(outside, off_centre)


def _grid(around: PhasePoint, spans: Spans, count: int) -> Iterator[PhasePoint]:
    """Settings that differ from `around` in `count` of the controls."""
    if count == 0:
        return
    points = _GRID_POINTS[count]
    if around.sharpness is not None:  # each point of a smooth law takes a search of its own
        points = points // 3 + 2
    for names in combinations(spans, count):
        axes = [np.unique(np.linspace(*spans[name], points).round(4)).tolist() for name in names]
        for values in product(*axes):
            changes = dict(zip(names, values, strict=True))
            if ALPHA in changes:
                alpha = changes.pop(ALPHA)
                changes |= dict.fromkeys(names_in(Part.ALPHAS), alpha)
            yield around._replace(**changes)


def opening_scenes(lesson: Lesson) -> Iterator[Scene]:
    """How a student who did every task would find the road at each step."""
    scene = lesson.scene
    is_dense = False
    for index, step in enumerate(lesson.steps):
        scene = step.scene or scene
        if step.restarts or index == 0 or scene.parameters.is_ring:
            yield scene
        else:
            yield dataclasses.replace(scene, start=_start_as_left(scene, is_dense))
        if step.goal is None:
            continue
        for stage in step.goal.stages:
            with suppress(InputError):
                scene = _after_meeting(stage, scene, step)
                least_density, _ = stage.ranges.get("density", (0, 1))
                is_dense = least_density > 0.5


def _start_as_left(scene: Scene, is_dense: bool) -> str:
    """A bistable road stays on the branch that the last goal took it to."""
    is_bistable = scene.prediction is not None and scene.prediction.phase == BISTABLE
    return "full" if is_dense and is_bistable else usual_start(scene.parameters)


def _after_meeting(goal: Goal, scene: Scene, step: LessonStep) -> Scene:
    density = scene.parameters.ring
    if density is None:
        solved = solve(goal, scene.parameters, step.controls)
        return scene.replace(parameters=solved or scene.parameters)
    low, high = goal.ranges.get(RING, (density, density))
    parameters = within_ranges(scene.parameters, goal, step.controls)
    return scene.replace(parameters=parameters.replace(ring=(low + high) / 2))


def locked(controls: tuple[str, ...]) -> tuple[str, ...]:
    """The parameters that none of the controls can change."""
    free = set(controls)
    if ALPHA in free:
        free.update(names_in(Part.ALPHAS))
    if FEEDBACK_SWITCH in free or set(names_in(Part.ALPHAS)) <= free:
        free.add(ALPHA)
    return tuple(name for name in SETTABLE if name not in {*free, RING})
