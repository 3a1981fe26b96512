"""The time scales of a road: a delay's period, a wandering shock's crossing, and its memory."""

import math

from dfc_model.model.parameters import Parameters
from dfc_model.theory.oscillation import OSCILLATION
from dfc_model.theory.prediction import PHASE_THEORY


def delay_period(parameters: Parameters) -> float:
    """The period of N if control acts late: the predicted one, or else roughly four delays."""
    wave = OSCILLATION.answer_if_any(parameters)
    return wave.oscillation.period if wave and wave.holds else 4 * parameters.whole_delay


def crossing_time(parameters: Parameters) -> float:
    """About how long a wandering shock takes to cross the road, L²/2D. 0 if none wanders.

    Each car that arrives or leaves moves it by 1/Δ sites, with Δ the jump in density. So D = J/Δ.
    """
    prediction = PHASE_THEORY.answer_if_any(parameters)
    if not (prediction and prediction.shock_wanders and prediction.domains and prediction.current):
        return 0.0
    low, high = prediction.domains
    diffusion = prediction.current / (high - low)
    return (prediction.queue_end * parameters.length) ** 2 / (2 * diffusion)


def swing_can_be_seen(parameters: Parameters) -> bool:
    """Whether a delay would stand out from the noise, if control is at work."""
    wave = OSCILLATION.answer_if_any(parameters)
    return wave.stands_out if wave else parameters.whole_delay >= parameters.length / 4


def expected_correlation_time(parameters: Parameters) -> float:
    """Roughly the correlation time of N, which a short record cannot show for itself."""
    prediction = PHASE_THEORY.answer_if_any(parameters)
    length = parameters.length
    if parameters.is_ring:
        return float(length**1.5 / 4)
    if prediction is None or prediction.density is None:
        return 2.0 * length
    if prediction.shock_wanders:
        return float(length**2)
    if prediction.phase in ("CD", "CE"):
        return length
    return length / max(abs(1 - 2 * prediction.density), 2 / math.sqrt(length))
