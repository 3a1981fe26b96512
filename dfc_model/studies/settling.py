"""When a mean density has settled after a change, and how far it overshot."""

import math
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import Estimate, Estimates

BAND = 0.05
"""The density has settled once it stays within this share of its largest distance from its end."""
SIGNIFICANCE = 4
"""Errors, which hardly one row in ten thousand exceeds by chance."""
FEWEST_REPLICAS = 8
"""For an error that can be trusted."""
TOO_SHORT = "too short"
TOO_NOISY = "too noisy"
_FEWEST_ROWS = 8
_ROUNDING = 1e-12


class Settled(NamedTuple):
    """A Settling, with the standard error of each number."""

    time: Estimate = Estimate()
    overshoot: Estimate = Estimate()
    doubt: str = ""


def last_quarter(curve: Floats) -> float:
    """The value at which a curve ends."""
    return float(curve[3 * len(curve) // 4 :].mean())


def band_of(density: Floats) -> float:
    return BAND * float(np.abs(density - last_quarter(density)).max())


def settled(times: Floats, curve: Estimates, replicas: int) -> Settled:
    """The end value is the mean of the last quarter. The whole second half must confirm it."""
    density, errors = curve
    rows = len(density)
    if rows < _FEWEST_ROWS:
        return Settled(doubt=TOO_SHORT)
    if np.ptp(density) < _ROUNDING:  # as on a ring, or a road that stands still
        return Settled(Estimate(0.0, 0.0))
    if replicas < FEWEST_REPLICAS:
        return Settled(doubt=TOO_NOISY)

    end = last_quarter(density)
    band = band_of(density)
    error = float(errors[rows // 2 :].mean())
    drift = abs(end - density[rows // 2 : 3 * rows // 4].mean())
    if drift > band / 4 + SIGNIFICANCE * error / 2:
        return Settled(doubt=TOO_SHORT)
    if SIGNIFICANCE * error > band:
        return Settled(doubt=TOO_NOISY)

    def first_row_within(distance: float | Floats) -> int:
        outside = np.flatnonzero(np.abs(density - end) > distance)
        return min(int(outside[-1]) + 1, rows - 1) if len(outside) else 0

    row = first_row_within(band)
    if row > rows // 2:
        return Settled(doubt=TOO_SHORT)
    # The time is known to half a row, and to how far one error of the density would move it.
    earliest = times[first_row_within(band + errors)]
    latest = times[first_row_within(band - errors)]
    time_error = math.hypot(latest - earliest, times[row] - times[max(row - 1, 0)]) / 2
    return Settled(Estimate(float(times[row] - times[0]), time_error), _overshoot(curve))


def _overshoot(curve: Estimates) -> Estimate:
    """How far the density passes its end value, as a share of its change, if it has one."""
    density, errors = curve
    end = last_quarter(density)
    change = end - density[0]
    if abs(change) <= max(band_of(density), SIGNIFICANCE * errors[0]):
        return Estimate()
    beyond = math.copysign(1, change) * (density - end)
    # A density that still creeps on is past its end value only at the very end.
    is_real = (beyond - beyond[3 * len(density) // 4 :].max() > SIGNIFICANCE * errors).any()
    share = beyond.max() / abs(change) if is_real else 0.0
    return Estimate(float(share), float(errors[beyond.argmax()] / abs(change)))
