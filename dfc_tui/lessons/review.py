"""What would strand or puzzle a student in a lesson that does open."""

import dataclasses
from collections.abc import Iterator
from typing import Any

from dfc_model import InputError, Parameters
from dfc_model.basics.message import Message
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.measuring.result import OBSERVABLES
from dfc_model.model.parameters import RING, SETTABLE
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.card import most_lines
from dfc_tui.lessons.lesson import RING_POINTS, Goal, Lesson, LessonStep
from dfc_tui.lessons.solving import locked, opening_scenes, solve, within_ranges
from dfc_tui.simulation.scene import Scene

_COLUMNS = 80
_MOST_LINES = 12  # more would leave the diagram under five lines of 24
_NARROWEST = 0.002  # of a range, as a share of its value or of 1


def problems(lesson: Lesson) -> list[str]:
    found = list(lesson.garbled)
    steps_with_scenes = zip(lesson.steps, opening_scenes(lesson), strict=True)
    for number, (step, scene) in enumerate(steps_with_scenes, 1):
        place = f"{lesson.source or lesson.name}, step {number}"
        found += [f"{place}: {text}" for text in _problems_of(step, scene)]
    return found


def _problems_of(step: LessonStep, scene: Scene) -> Iterator[str]:
    """What would trouble a student at this step: its length, or a goal that is no task."""
    lines = most_lines(step, _COLUMNS, Theme())
    if lines > _MOST_LINES:
        yield f"it takes {lines} lines, and {_MOST_LINES} fit on 80×24: shorten it or split it"
    if step.goal is None:
        return
    for stage in step.goal.stages:
        if scene.parameters.is_ring:
            reason = "a ring has no phase" if stage.phases else ""
        elif RING not in step.controls and stage.ranges.keys() & {RING, RING_POINTS}:
            reason = "it needs a ring"
        else:
            reason = _why_unreachable(stage, scene.parameters, step.controls)
        if reason:
            yield f"the goal cannot be met: {reason}"
    if step.controls and _is_met_already(step.goal.stages, scene, step.controls):
        yield "its opening scene already meets the goal, so a student need only wait"


def _is_met_already(stages: list[Goal], scene: Scene, controls: tuple[str, ...]) -> bool:
    """Whether, by the theory, the scene meets a goal that asks for more than time."""
    if not any(stage.phases or stage.ranges for stage in stages):
        return False
    try:
        parameters = within_ranges(scene.parameters, stages[-1], locked(controls))
        scene = scene.replace(parameters=parameters)
    except InputError:
        return False
    prediction = scene.prediction
    values = {name: getattr(scene.parameters, name) for name in SETTABLE}
    if prediction and not scene.parameters.ends.acts_late:
        values |= prediction.state()
    return all(_holds(stage, values) for stage in stages)


def _holds(goal: Goal, values: dict[str, Any]) -> bool:
    for name, (low, high) in goal.ranges.items():
        value = values.get(name)
        if value is None or not low <= value <= high:
            return False
    return goal.allows_phase(values.get("phase"))


def _why_unreachable(goal: Goal, parameters: Parameters, controls: tuple[str, ...]) -> str:
    """Why no setting of the controls meets the goal on an open road, or "" if one may."""
    for name in OBSERVABLES:
        low, high = goal.ranges.get(name, (0, 1))
        can_be_exact = name != "travel_time" and (low == 0 or high == 1)
        if high - low < _NARROWEST * max(high, 1) and not can_be_exact:
            return f"{name} is a noisy average, so give it a wider [lowest, highest]"
    try:
        parameters = within_ranges(parameters, goal, controls)
        parameters = within_ranges(parameters, goal, locked(controls))
    except InputError as error:
        return Message.of(error).plain
    model = parameters.rules.describe(parameters)
    dynamics = dynamics_of(parameters)
    if reason := PHASE_THEORY.why_not(parameters):
        least_current, _ = goal.ranges.get("current", (0, 1))
        if least_current > dynamics.most_current:
            return f"{model} carries a current of at most {dynamics.most_current:g}"
        return reason.plain if goal.phases else ""
    if "length" in controls and "length" not in goal.ranges:  # then any travel time can be had
        ranges = {name: span for name, span in goal.ranges.items() if name != "travel_time"}
        goal = dataclasses.replace(goal, ranges=ranges)
    if solve(goal, parameters, controls) is None:
        return f"in {model}, no setting of its controls gives {_in_words(goal)}"
    return ""


def _in_words(goal: Goal) -> str:
    parts = [f"phase {' or '.join(goal.phases)}"] if goal.phases else []
    for name, (low, high) in goal.ranges.items():
        parts.append(f"{name} {low:g} to {high:g}" if high > low else f"{name} {low:g}")
    return " with ".join(parts)
