"""The curves of a response, and what they say of the controller."""

from dfc_model import SpaceTime
from dfc_model.studies.response import BAND, Response
from dfc_model.theory.mean_field_response import mean_field_response
from dfc_tui.drawing.figures import Chart, Series
from dfc_tui.text.wording import change_in_words, number

_ADVICE = {
    "too short": "give it a longer --interval, or more --rows",
    "too noisy": "give it more --replicas",
}


def response_charts(record: SpaceTime, response: Response) -> list[Chart]:
    """One for each curve, beside the mean field's where that covers the road."""
    earlier = record.earlier_parameters
    unit = record.parameters.rules.time_unit
    times = response.times
    theory = (
        mean_field_response(earlier, record.parameters, record.start, record.warmup, times)
        if record.before
        else None
    )
    title = change_in_words(earlier, record.parameters)
    charts = []
    for name, (mean, error) in response.curves().items():
        series = [Series("measured", times, mean, error=error if record.replicas > 1 else None)]
        if theory is not None:
            series.insert(0, Series("mean field", times, theory[name], "dashed", 1))
        label = name if name == "density" else f"{name} (cars per {unit.removesuffix('s')})"
        charts.append(Chart(title, f"time t ({unit})", label, series, quantity=name))
    return charts


def settling_in_words(record: SpaceTime, response: Response) -> str:
    time, overshoot, doubt = response.settling()
    if time is None:
        return f"The run was {doubt} to tell when the density settles: {_ADVICE[doubt]}."
    if not time:
        return "The density does not change."
    unit = record.parameters.rules.time_unit
    first, *_, last = response.density.mean.tolist()
    words = (
        f"The density goes from {number(first, 3)} to {number(last, 3)}, and settles to within "
        f"{BAND:.0%} of its largest swing after {time:,g} {unit}"
    )
    if overshoot is None:
        return f"{words}."
    if overshoot:
        return f"{words}, with an overshoot of {overshoot:.1%}."
    return f"{words}, with no overshoot beyond the noise."
