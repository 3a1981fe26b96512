"""What a delay τ does to a pinned shock: N makes a triangular wave about N*.

With j(α) the current that an entrance lets through and J the outflow, N rises at u = j(α−) − J and
falls at d = J − j(α+), each for τ too long. So the period is τ(2 + u/d + d/u), the swing from
trough to crest (u + d)τ, and the mean N* + (u − d)τ/2. This needs a queue that neither vanishes nor
reaches the entrance.
"""

import math
from typing import NamedTuple

from dfc_model.model.bulk import Bulk, SteadyState
from dfc_model.model.parameters import Parameters

_LEAST_SWING = 2.0  # × the noise


class Oscillation(NamedTuple):
    """`period` is in time units or steps, and `swing` in cars, from trough to crest."""

    period: float
    swing: float


class Wave(NamedTuple):
    """The formula holds up to `longest_delay`, and `breach` says what the queue does there.

    `noise` is about the standard deviation that N has without any delay.
    """

    oscillation: Oscillation
    density: float
    longest_delay: float
    breach: str
    noise: float

    @property
    def stands_out(self) -> bool:
        """Whether the swing can be told from the noise."""
        return self.oscillation.swing > _LEAST_SWING * self.noise


def wave_of(road: Parameters, state: SteadyState, bulk: Bulk) -> Wave | None:
    """None unless a switch with a delay pins a shock."""
    if not (road.delay and road.law.is_switch and state.shock_position is not None):
        return None
    rise = bulk.inflow(road.alpha_minus) - state.current
    fall = state.current - bulk.inflow(road.alpha_plus)
    if min(rise, fall) <= 0:
        return None
    low, high = state.density_range
    limits = {
        "vanishes": (state.density - low) * road.length / fall,
        "reaches the entrance": (high - state.density) * road.length / rise,
    }
    breach = min(limits, key=limits.__getitem__)
    period = road.delay * (2 + rise / fall + fall / rise)
    swing = road.delay * (rise + fall)
    return Wave(
        oscillation=Oscillation(round(period, 9), round(swing, 9)),
        density=state.density + (rise - fall) * road.delay / (2 * road.length),
        longest_delay=limits[breach],
        breach=breach,
        noise=_noise_of_count(road, outflow_rate=state.alpha_eff),
    )


def _noise_of_count(road: Parameters, outflow_rate: float) -> float:
    """N walks about N*, and its chances fall off by β/α− a car below it and by α+/β above."""
    ratios = (outflow_rate / road.alpha_minus, road.alpha_plus / outflow_rate)
    return math.sqrt(sum(ratio / (1 - ratio) ** 2 for ratio in ratios))
