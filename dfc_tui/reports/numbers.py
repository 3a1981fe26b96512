"""The single numbers of a result about one road."""

from dfc_model import Estimate, Exact, Fluctuations, MeanField, Measurement, Prediction
from dfc_model.measuring.result import OBSERVABLES
from dfc_model.theory.prediction import FLOW
from dfc_tui.text.wording import OBSERVABLE_LABELS, number, with_error


def numbers_of(result: object) -> dict[str, Estimate]:
    """A result's single numbers, by name. A sweep or a diagram has none."""
    if isinstance(result, Fluctuations):
        return numbers_of(result.measurement) | result.figures()
    if isinstance(result, Measurement):
        return {name: getattr(result, name) for name in OBSERVABLES}
    if isinstance(result, Exact | MeanField | Prediction):
        names = [name for name in OBSERVABLES if hasattr(result, name)]
        return {name: Estimate(getattr(result, name)) for name in names}
    return {}


def in_words(value: Estimate) -> str:
    return number(value.mean, 6) if value.stderr is None else with_error(value)


def flow_in_words(result: object) -> str:
    """A sentence of its density, current and travel time, as far as it has them."""
    numbers = numbers_of(result)
    known = [name for name in FLOW if numbers[name].mean is not None]
    parts = [f"{OBSERVABLE_LABELS[name]} {in_words(numbers[name])}" for name in known]
    return f"{', '.join(parts)}.".capitalize() if parts else ""
