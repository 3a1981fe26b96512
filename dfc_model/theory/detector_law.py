"""A law that reads a detector at the entrance, as a law of the whole road's density.

A long road is either uniform, so that the detector reads its density, or it has one shock. With the
shock at s, a queue up to q, a detector up to y, and a jump Δ from the density ρ₀ of free flow,

    the road has ρ = ρ₀ + Δ·(q − s), and the detector reads ρ₀ + Δ·max(min(q, y) − s, 0)/y.

So the reading is a broken line in ρ, and the theory of the whole road holds for the law along it.
That line is level while the shock lies beyond the detector.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dfc_model.model.bulk import DENSITY_DIGITS, Bulk, SteadyState
from dfc_model.model.feedback_law import FeedbackLaw


def of_the_whole_road(law: FeedbackLaw, beta: float, bulk: Bulk) -> FeedbackLaw:
    """β stands for whatever limits the outflow. Without a queue, the law stays as it is."""
    share = bulk.counted_share
    if share == 1 or beta >= bulk.critical_rate or law.steepest == 0:
        return law
    shock = bulk.coexistence(beta, density=0.5)
    assert shock.domains is not None
    low, high = shock.domains
    _, fullest = shock.density_range
    counted_queue = min(shock.queue_end, share)
    unseen = low + (high - low) * (shock.queue_end - counted_queue)
    top_reading = low + (high - low) * counted_queue / share
    return _AlongTheLine(
        rho_star=law.rho_star,
        law=law,
        densities=(0.0, low, round(unseen, DENSITY_DIGITS), round(fullest, DENSITY_DIGITS), 1.0),
        readings=(0.0, low, low, round(top_reading, DENSITY_DIGITS), 1.0),
    )


@dataclass(frozen=True)
class _AlongTheLine(FeedbackLaw):
    """The corners of the broken line. The second and third are the ends of its level part."""

    law: FeedbackLaw
    densities: tuple[float, ...]
    readings: tuple[float, ...]

    def rate(self, density: float) -> float:
        return self.law.rate(self._reading(density))

    @property
    def top_rate(self) -> float:
        return self.law.top_rate

    @property
    def rises(self) -> bool:
        return self.law.rises

    @cached_property
    def knots(self) -> Sequence[float]:
        return sorted({*map(self._least_density, self.law.knots), *self.densities})

    def holds_free_flow(self, density: float) -> bool:
        return self.law.holds_free_flow(density)

    def tends_to(self, rate: float) -> bool:
        return self.law.tends_to(rate)

    def signed(self, state: SteadyState) -> SteadyState:
        as_read = self.law.signed(state._replace(density=self._reading(state.density)))
        return state._replace(phase=as_read.phase)

    def closed_form(self, beta: float, bulk: Bulk) -> list[SteadyState] | None:
        """The switch's own, at the density at which the detector reads ρ*."""
        if not self.law.is_switch:
            return None
        states = self._switching_at(self._least_density(self.rho_star), beta, bulk)
        _, low, unseen, *_ = self.densities
        if self.rises or not 0 < self.rho_star == low < unseen:
            return states

        # Free flow reads just ρ*, and so control is blind to a shock beyond the detector.
        if self.law.rate(1) == beta:
            return self._switching_at(unseen, beta, bulk)
        if self.law.rate(1) < beta < self.law.rate(0):
            return [bulk.coexistence(beta, (low + unseen) / 2, wanders=True)]
        return states

    def _switching_at(self, density: float, beta: float, bulk: Bulk) -> list[SteadyState] | None:
        return replace(self.law, rho_star=density).closed_form(beta, bulk)

    def _reading(self, density: float) -> float:
        return float(np.interp(density, self.densities, self.readings))

    def _least_density(self, reading: float) -> float:
        if reading <= self.readings[1]:
            return reading
        return round(
            float(np.interp(reading, self.readings[2:], self.densities[2:])), DENSITY_DIGITS
        )
