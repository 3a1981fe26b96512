"""How long a road remembers."""

import math

from dfc_model.model.parameters import Parameters
from dfc_model.theory.prediction import prediction_if_any


def memory_time(parameters: Parameters) -> float:
    """Roughly how long N remembers: a short record cannot show that for itself."""
    prediction, length = prediction_if_any(parameters), parameters.length
    if prediction is None or prediction.density is None:
        return 2.0 * length
    if prediction.shock_wanders:
        return float(length**2)
    if prediction.phase in ("CD", "CE"):
        return length
    return length / max(abs(1 - 2 * prediction.density), 2 / math.sqrt(length))
