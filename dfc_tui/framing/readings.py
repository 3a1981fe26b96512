"""The numbers of a frame, predicted beside measured, and the state that they add up to."""

import math
from typing import Any

from dfc_model import Estimate, Prediction
from dfc_model.live.measured_state import measured_state
from dfc_model.model.real_cars import mean_speed, traffic_units
from dfc_model.theory.phase_words import shown_phase
from dfc_model.theory.prediction import FLOW, littles_law
from dfc_model.theory.ring_flow import RING_FLOW
from dfc_tui.frame.parts import Reading, Readings, Summary
from dfc_tui.framing.sight import Sight
from dfc_tui.text.wording import DASH, OBSERVABLE_LABELS, TRAFFIC_LABELS


def readings_of(sight: Sight) -> Readings:
    """The measured and the predicted numbers, as far as the lesson lets them be seen."""
    average = sight.history.average
    estimates = average.estimates()
    scope, predicted = _predicted(sight)
    in_real_units = _in_real_units(sight, estimates)
    lines = tuple(
        Reading(
            name=name,
            label=OBSERVABLE_LABELS[name],
            measured=estimates[name] if sight.shows_reading(name) else None,
            predicted=Estimate(predicted[name]) if scope and sight.shows_prediction(name) else None,
            in_real_units=in_real_units.get(name, ("", "")),
        )
        for name in FLOW
    )
    speed = in_real_units.get("speed", ("", ""))
    return Readings(lines, sight.history.is_measured, scope, sight.parameters.length, speed)


def _predicted(sight: Sight) -> tuple[str, dict[str, Any]]:
    """The road that a theory speaks of, and its readings. Of two states, those of the nearer."""
    parameters = sight.parameters
    density = sight.history.average.density
    flow = RING_FLOW.answer_if_any(parameters)
    if flow and flow.holds_from_any_start:
        current = flow.current(density)
        travel_time = littles_law(parameters.length, density, current)
        values = {"density": density, "current": current, "travel_time": travel_time}
        return flow.scope.in_words, values
    prediction = sight.simulation.scene.prediction
    if prediction is None:
        return "", {}
    branches = prediction.branches or [prediction]
    nearest = min(branches, key=lambda branch: abs((branch.density or 0) - density))
    return prediction.scope.in_words, nearest.state()


def _in_real_units(sight: Sight, estimates: dict[str, Estimate]) -> dict[str, tuple[str, str]]:
    """For Krauss cars: each reading as a traffic engineer would give it, and the speed."""
    parameters = sight.parameters
    if not (parameters.rules.has_real_units and sight.shows_reading("current")):
        return {}
    travel_time = estimates["travel_time"] if sight.shows_reading("travel_time") else Estimate()
    speed = mean_speed(parameters.length, travel_time)
    texts = []
    for unit, value in traffic_units(estimates["density"], estimates["current"], speed).items():
        amount = DASH if value.mean is None else f"{value.mean:.0f}"
        texts.append(f"{amount} {TRAFFIC_LABELS[unit]}")
    per_km, per_hour, km_per_hour = texts
    return {
        "density": (per_km, ""),
        "current": (per_hour, ""),
        "travel_time": ("seconds", "in s"),
        "speed": (f"speed {km_per_hour}", f"{km_per_hour}, {per_hour.replace(' cars', '')}"),
    }


def summary_of(sight: Sight) -> Summary:
    """The predicted phase, or what stands in for it on this road."""
    prediction = sight.simulation.scene.prediction
    if sight.parameters.is_ring:
        reason = "No car enters or leaves. Each density that you try adds a point below."
        return Summary("ring", reason)
    if not (sight.shows_theory if prediction else sight.shows_readings):
        hidden = "theory" if prediction else "state"
        return Summary("What do you expect?", f"The {hidden} is hidden for now.")
    if prediction is None:
        return _measured_summary(sight)
    phase = shown_phase(prediction.phase, prediction.parameters)
    if _is_draining(sight, prediction):
        reason = "The road still holds more cars than this phase has."
        return Summary("once drained", reason, prediction.label, phase)
    return Summary(prediction.title, prediction.reason, prediction.label, phase)


def _measured_summary(sight: Sight) -> Summary:
    """A state is named only once the road has had the time to show it."""
    history = sight.history
    least_age = max(2 * history.period, 2 * history.parameters.length)
    is_on_its_way = sight.simulation.rule.is_on_its_way and not history.period
    if history.average.age < least_age or is_on_its_way:
        return Summary("settling", "No theory covers this road, so its state is being measured.")
    state = measured_state(history.average, history.parameters)
    return Summary(state.name, state.reason, lead="measured: ")


def _is_draining(sight: Sight, prediction: Prediction) -> bool:
    """Whether a queue is left over, as at a green light. The phase's own sentence is false then."""
    if sight.history.average.is_measured or prediction.density is None or not sight.shows_readings:
        return False
    parameters = sight.parameters
    is_steady = not (prediction.shock_wanders or parameters.ends.acts_late)
    noise = 1.5 / math.sqrt(parameters.length)
    return is_steady and sight.simulation.road.density > prediction.density + noise
