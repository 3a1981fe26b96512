"""The infinite road in continuous time, J = ρ(1 − ρ), without and with a bottleneck.

A bond of strength r carries at most

    j(r) ≈ ¼·(1 − exp(−r(4 − 2r + r²/12)/(1 − r))),

an approximation that is within 1.5×10⁻⁴ of simulation for r = 0.1 to 0.7. If b(1 − b) = j(r) and
b ≤ β, the bond acts as an exit of rate b, and free flow at density b follows it.
"""

import math

from dfc_model.model.bulk import Bulk, SteadyState

_TIE = 0.01
"""Within this share of the capacity, a queue's end roams for 100 sites past either obstacle."""


def capacity(strength: float) -> float:
    """The most current that a bottleneck carries, j(r)."""
    r = strength
    if r >= 1:
        return 0.25
    exponent = -r * (4 - 2 * r + r * r / 12) / (1 - r)
    return -math.expm1(exponent) / 4


class ContinuousBulk(Bulk):
    critical_rate = 0.5

    def __init__(self, strength: float = 1, place: float = 1) -> None:
        self._rate = round(0.5 - math.sqrt(0.25 - capacity(strength)), 12)
        self._place = place

    def current(self, density: float) -> float:
        return density * (1 - density)

    def low_density(self, alpha: float) -> float:
        return alpha

    def outflow_limit(self, beta: float) -> tuple[float, Bulk]:
        is_slower_than_the_exit = beta > 0 and self._rate <= beta
        if self._rate < self.critical_rate and is_slower_than_the_exit:
            return self._rate, self._before_the_bottleneck()
        return beta, self

    def rival_limit(self, beta: float) -> tuple[float, Bulk] | None:
        is_obstacle = 0 < beta < self.critical_rate and 0 < self._rate < self.critical_rate
        if not is_obstacle or abs(self.inflow(beta) / self.inflow(self._rate) - 1) > _TIE:
            return None
        if self._rate <= beta:
            return beta, ContinuousBulk().counted_up_to(self.counted_share)
        return self._rate, self._before_the_bottleneck()

    def _before_the_bottleneck(self) -> Bulk:
        return _BeforeBottleneck(place=self._place).counted_up_to(self.counted_share)


class _BeforeBottleneck(ContinuousBulk):
    """A queue ends at the bottleneck, whose rate b is passed in as `beta`."""

    def high_density(self, beta: float) -> float:
        return beta + self._place * (1 - 2 * beta)

    def plain_density(self, alpha: float, beta: float) -> float:
        if 0 < alpha == beta:
            return (beta + self.high_density(beta)) / 2
        return super().plain_density(alpha, beta)

    def plain(self, alpha: float, beta: float, sign: str) -> SteadyState:
        state = super().plain(alpha, beta, sign)
        return state._replace(queue_end=self._place) if alpha > beta else state

    def coexistence(self, beta: float, density: float, wanders: bool = False) -> SteadyState:
        state = super().coexistence(beta, density, wanders)
        return state._replace(domains=(beta, round(1 - beta, 12)), queue_end=self._place)
