"""The infinite road without feedback, from which each feedback law builds its phases."""

import copy
from abc import ABC, abstractmethod
from typing import NamedTuple, Self

DENSITY_DIGITS = 12  # so that 1 − 0.7 and a typed 0.3 are the same boundary


class SteadyState(NamedTuple):
    """A steady state. `domains` holds the densities before and after a shock, if any.

    A queue reaches to the share `queue_end` of the road, which is under 1 at a bottleneck.
    """

    phase: str
    density: float
    current: float
    alpha_eff: float
    domains: tuple[float, float] | None = None
    wanders: bool = False
    queue_end: float = 1.0

    @property
    def density_range(self) -> tuple[float, float]:
        """The mean densities with the shock at either end of its way."""
        low, high = self.domains or (self.density, self.density)
        return low, high - (1 - self.queue_end) * (high - low)

    @property
    def shock_position(self) -> float | None:
        if self.domains is None or self.wanders:
            return None
        low, high = self.domains
        _, fullest = self.density_range
        return round((fullest - self.density) / (high - low), DENSITY_DIGITS)


class Bulk(ABC):
    """The flow-density relation of one dynamics. It peaks at density ½."""

    critical_rate: float
    counted_share = 1.0
    """The controller counts the cars from the entrance up to this share of the road."""

    def counted_up_to(self, share: float) -> Self:
        bulk = copy.copy(self)
        bulk.counted_share = share
        return bulk

    @abstractmethod
    def current(self, density: float) -> float: ...

    @abstractmethod
    def low_density(self, alpha: float) -> float:
        """The density of free flow that is fed at a rate below the critical one."""

    def outflow_limit(self, beta: float) -> "tuple[float, Bulk]":
        """The rate that limits the outflow, and the theory in which it takes the place of β."""
        return beta, self

    def rival_limit(self, beta: float) -> "tuple[float, Bulk] | None":
        """The same for a second obstacle, if that passes nearly as many cars."""
        return None

    def inflow(self, rate: float) -> float:
        """The current that an end with this rate lets through."""
        return self._limited_by(rate, rate)

    def high_density(self, beta: float) -> float:
        return 1 - self.low_density(beta)

    def plain_density(self, alpha: float, beta: float) -> float:
        if min(alpha, beta) >= self.critical_rate or 0 < alpha == beta:
            return 0.5
        return self.low_density(alpha) if alpha <= beta else self.high_density(beta)

    def plain(self, alpha: float, beta: float, sign: str) -> SteadyState:
        """The state at one fixed entry rate, with `sign` added to the phase's name."""
        if 0 < alpha == beta < self.critical_rate:
            state = self.coexistence(beta, self.plain_density(alpha, beta), wanders=True)
            return state._replace(phase="LD" + sign)
        if min(alpha, beta) >= self.critical_rate:
            phase = "MC"
        elif alpha <= beta:
            phase = "LD"
        else:
            phase = "HD"
        density = self.plain_density(alpha, beta)
        return SteadyState(
            phase=phase + sign,
            density=round(density, DENSITY_DIGITS),
            current=self._limited_by(alpha, beta),
            alpha_eff=alpha,
        )

    def controlled(self, density: float) -> SteadyState:
        """Free flow that control holds at this density."""
        current = self.current(density)
        alpha_eff = _tidy(current / (1 - density))
        return SteadyState(phase="CD", density=density, current=_tidy(current), alpha_eff=alpha_eff)

    def coexistence(self, beta: float, density: float, wanders: bool = False) -> SteadyState:
        """Free flow and a queue side by side, in the shares that give this mean density."""
        low = round(self.low_density(beta), DENSITY_DIGITS)
        high = round(self.high_density(beta), DENSITY_DIGITS)
        return SteadyState(
            phase="CE",
            density=round(density, DENSITY_DIGITS),
            current=self._limited_by(beta, beta),
            alpha_eff=beta,
            domains=(low, high),
            wanders=wanders,
        )

    def _limited_by(self, alpha: float, beta: float) -> float:
        """The current, which the slower end sets unless both are fast."""
        rate = min(alpha, beta)
        density = self.low_density(rate) if rate < self.critical_rate else 0.5
        return _tidy(self.current(density))


def _tidy(value: float) -> float:
    """Without the last digits, which are rounding: 0.21, not 0.21000000000000002."""
    return float(f"{value:.14g}") if value > 1e-290 else 0.0
