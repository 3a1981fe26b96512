"""What a delay τ does to a pinned shock: N makes a triangular wave about N*.

With j(α) the current that an entrance lets through and J the outflow, N rises at u = j(α−) − J and
falls at d = J − j(α+), each for τ too long. So the period is τ(2 + u/d + d/u), the swing from
trough to crest (u + d)τ, and the mean N* + (u − d)τ/2. This needs a queue that neither vanishes nor
reaches the entrance.
"""

from typing import NamedTuple

from dfc_model.model.bulk import Bulk, SteadyState
from dfc_model.model.parameters import Parameters


class Oscillation(NamedTuple):
    """`period` is in time units or steps, and `swing` in cars, from trough to crest."""

    period: float
    swing: float


class Wave(NamedTuple):
    """The formula holds up to `longest_delay`, and `breach` says what the queue does there."""

    oscillation: Oscillation
    density: float
    longest_delay: float
    breach: str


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
    period, swing = road.delay * (2 + rise / fall + fall / rise), road.delay * (rise + fall)
    density = state.density + (rise - fall) * road.delay / (2 * road.length)
    return Wave(Oscillation(round(period, 9), round(swing, 9)), density, limits[breach], breach)
