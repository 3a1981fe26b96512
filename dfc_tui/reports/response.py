"""The curves of a response, and what they say of the controller."""

import numpy as np

from dfc_model import Estimate, SpaceTime
from dfc_model.studies.response import SHARE_BEFORE, Response
from dfc_model.studies.settling import (
    BAND,
    FEWEST_REPLICAS,
    SIGNIFICANCE,
    TOO_NOISY,
    TOO_SHORT,
    band_of,
    last_quarter,
)
from dfc_model.theory.mean_field_response import mean_field_response
from dfc_model.theory.oscillation import OSCILLATION
from dfc_tui.drawing.figures import Chart, Series
from dfc_tui.text.wording import change_in_words, number, with_error

_ADVICE = {
    TOO_SHORT: "give it a longer --interval, or more --rows",
    TOO_NOISY: "give it more --replicas",
}


def response_charts(record: SpaceTime, response: Response) -> list[Chart]:
    """One for each curve, beside the mean field's where that covers the road."""
    earlier = record.earlier_parameters
    unit = record.parameters.rules.time_unit
    times = response.times
    theory = (
        mean_field_response(earlier, record.parameters, record.run.start, record.run.warmup, times)
        if record.before
        else None
    )
    title = change_in_words(earlier, record.parameters)
    charts = []
    for name in response.curves():
        series = [_measured(record, response, name)]
        if theory is not None:
            series.insert(0, Series("mean field", times, theory[name], "dashed", 1))
        label = name if name == "density" else f"{name} (cars per {unit.removesuffix('s')})"
        charts.append(Chart(title, f"time t ({unit})", label, series, quantity=name))
    return charts


def _measured(record: SpaceTime, response: Response, name: str) -> Series:
    """A measured curve. It begins with its level before the change, so that the step shows."""
    points = np.array([response.times, *response.curves()[name]])
    level = _level_before(record, name)
    if level.mean is not None:
        lead = SHARE_BEFORE * response.times[-1]
        before = np.array([(-lead, *level), (0, *level)], float).T
        is_undefined_at_first = np.isnan(points[1, 0])  # a flow, which needs an interval
        points = np.hstack([before, points[:, int(is_undefined_at_first) :]])
    times, mean, error = points
    return Series("measured", times, mean, error=error if record.replicas > 1 else None)


def _level_before(record: SpaceTime, name: str) -> Estimate:
    return getattr(record.level_before, name, Estimate())


def settling_in_words(record: SpaceTime, response: Response) -> str:
    """What the mean density does after the change, and how far single roads stray from it."""
    if record.parameters.is_ring:
        return "A ring keeps its cars, so its density has nothing to settle to: see its outflow."
    if response.settled().time.mean == 0:
        return "The density does not change."
    return f"{_of_the_mean(record, response)} {_of_single_roads(record, response)}".strip()


def _of_the_mean(record: SpaceTime, response: Response) -> str:
    """When the mean density settles and how far it overshoots, or why the run cannot tell."""
    time, overshoot, doubt = response.settled()
    density, errors = response.density
    end = last_quarter(density)
    noise = SIGNIFICANCE * float(errors.max())
    is_level = np.abs(density - end).max() <= noise
    if doubt == TOO_NOISY and record.replicas >= FEWEST_REPLICAS and is_level:
        return f"The mean density stays at {number(end, 3)}, to within its noise of {noise:.1g}."
    if doubt:
        return f"The run was {doubt} to tell when the density settles: {_ADVICE[doubt]}."
    words = (
        f"The mean density goes from {number(density[0], 3)} to {number(end, 3)}, and settles to "
        f"within {BAND:.0%} of its largest swing after {with_error(time)} "
        f"{record.parameters.rules.time_unit}"
    )
    if overshoot.mean is None:
        return f"{words}."
    if overshoot.mean:
        return f"{words}, with an overshoot of {with_error(overshoot * 100)}%."
    return f"{words}, with no overshoot beyond the noise."


def _of_single_roads(record: SpaceTime, response: Response) -> str:
    spread = response.final_spread
    if not spread or record.replicas < FEWEST_REPLICAS:
        return ""
    words = f"The spread between the roads ends at {spread:.2g}"
    if response.settled().doubt or spread <= band_of(response.density.mean):
        return f"{words}."
    words = (
        f"Only the mean settles: the roads go on straying from it, with a spread of {spread:.2g}."
    )
    wave = OSCILLATION.answer_if_any(record.parameters)
    if wave and wave.stands_out:
        return f"{words} The delay keeps each one swinging, and they fall out of step."
    return words
