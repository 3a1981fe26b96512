"""What a delay τ does to a pinned shock: N makes a triangular wave about N*.

With j(α) the current that an entrance lets through and J the outflow, N rises at u = j(α−) − J and
falls at d = J − j(α+), each for τ too long. So the period is τ(2 + u/d + d/u), the swing from
trough to crest (u + d)τ, and the mean N* + (u − d)τ/2. This needs a queue that neither vanishes nor
reaches the entrance.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from dfc_model.basics.message import Message
from dfc_model.model.parameters import Parameters
from dfc_model.theory.capacity import bottleneck_near_an_end
from dfc_model.theory.coverage import IN_STEPS, PAPERS_ROAD, WITH_A_BOTTLENECK, Theory
from dfc_model.theory.steady_states import bulk_of, steady_states, unknown_bulk

_LEAST_SWING = 2.0  # × the noise


class Oscillation(NamedTuple):
    """`period` is in time units or steps, and `swing` in cars, from trough to crest."""

    period: float
    swing: float


class Wave(NamedTuple):
    """The formula holds up to `longest_delay`, and `breach` says what the queue does there.

    `noise` is about the standard deviation that N has without any delay.
    """

    delay: float
    oscillation: Oscillation
    density: float
    longest_delay: float
    breach: str
    noise: float

    @property
    def stands_out(self) -> bool:
        """Whether the swing can be told from the noise."""
        return self.oscillation.swing > _LEAST_SWING * self.noise

    @property
    def holds(self) -> bool:
        return self.delay < self.longest_delay

    @property
    def caveat(self) -> str:
        limit = f"τ = {self.longest_delay:,.0f}, where the queue {self.breach}"
        if not self.holds:
            return f"The oscillation's formula stops holding at {limit}."
        if not self.stands_out:
            return (
                f"The delay's swing of {self.oscillation.swing:.2g} cars is lost in the noise of "
                f"N, which is roughly {self.noise:.1g}."
            )
        return (
            f"The oscillation's formula is for a long road. It holds up to {limit}, "
            "and noise blurs it sooner."
        )


class _OscillationTheory(Theory[Wave]):
    name = "oscillation"
    refusal = "no formula gives the oscillation of {}"
    supports = PAPERS_ROAD | WITH_A_BOTTLENECK | IN_STEPS | {"delay"}

    def _unknown_dynamics(self, parameters: Parameters) -> str | None:
        return unknown_bulk(parameters)

    def _beyond_its_limits(self, parameters: Parameters) -> str | None:
        if not parameters.ends.delays_feedback:
            return Message("a road without a `delay` in its feedback")
        if wave_of(parameters) is None:
            return "a road without a pinned shock"
        return bottleneck_near_an_end(parameters)

    def _solve(self, parameters: Parameters) -> Wave:
        wave = wave_of(parameters)
        assert wave is not None
        return wave


OSCILLATION = _OscillationTheory()


@lru_cache(maxsize=64)
def wave_of(parameters: Parameters) -> Wave | None:
    """The formula for a switch, whether or not it holds. None unless that pins a shock."""
    bulk = bulk_of(parameters)
    state = steady_states(parameters.law, parameters.beta, bulk)[0]
    if state.shock_position is None:
        return None
    rise = bulk.inflow(parameters.alpha_minus) - state.current
    fall = state.current - bulk.inflow(parameters.alpha_plus)
    if min(rise, fall) <= 0:
        return None
    low, high = state.density_range
    limits = {
        "vanishes": (state.density - low) * parameters.length / fall,
        "reaches the entrance": (high - state.density) * parameters.length / rise,
    }
    breach = min(limits, key=limits.__getitem__)
    period = parameters.delay * (2 + rise / fall + fall / rise)
    swing = parameters.delay * (rise + fall)
    return Wave(
        delay=parameters.delay,
        oscillation=Oscillation(round(period, 9), round(swing, 9)),
        density=state.density + (rise - fall) * parameters.delay / (2 * parameters.length),
        longest_delay=limits[breach],
        breach=breach,
        noise=_noise_of_count(parameters, outflow_rate=state.alpha_eff),
    )


def _noise_of_count(parameters: Parameters, outflow_rate: float) -> float:
    """N walks about N*, and its chances fall off by β/α− a car below it and by α+/β above."""
    ratios = (outflow_rate / parameters.alpha_minus, parameters.alpha_plus / outflow_rate)
    return math.sqrt(sum(ratio / (1 - ratio) ** 2 for ratio in ratios))
