"""The time scales of a road: its period under a delay, and its correlation time."""

import math

from dfc_model.model.parameters import Parameters
from dfc_model.theory.prediction import prediction_if_any


def delay_period(parameters: Parameters) -> float:
    """The period of N under a delay: the predicted one, or else a rough 4τ. 0 without a delay."""
    prediction = prediction_if_any(parameters)
    oscillation = prediction.oscillation if prediction else None
    return oscillation.period if oscillation else 4 * parameters.delay


def expected_correlation_time(parameters: Parameters) -> float:
    """Roughly the correlation time of N, which a short record cannot show for itself."""
    prediction, length = prediction_if_any(parameters), parameters.length
    if prediction is None or prediction.density is None:
        return 2.0 * length
    if prediction.shock_wanders:
        return float(length**2)
    if prediction.phase in ("CD", "CE"):
        return length
    return length / max(abs(1 - 2 * prediction.density), 2 / math.sqrt(length))
