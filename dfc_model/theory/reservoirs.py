"""The mean-field problem, with any diffusion constant reduced to the TASEP's D = ½.

The paper's discretised Burgers equation has the bond current

    F = ρ_i(1 − ρ_{i+1}) − (D − ½)(ρ_{i+1} − ρ_i).

With ρ = ½ − D + 2D·u this is ¼ − D² + 4D²·u_i(1 − u_{i+1}): the TASEP's mean field for u, on
a clock that runs 2D times as fast. That scheme is free of oscillations as long as 0 ≤ u ≤ 1.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dfc_model.basics.arrays import Floats, Values
from dfc_model.basics.errors import NoTheoryError
from dfc_model.basics.message import Message
from dfc_model.model.bulk import PhasePoint
from dfc_model.model.parameters import Parameters

TASEP_DIFFUSION = 0.5
_DENSITY_SLACK = 1e-7
_RATE_SLACK = 1e-6


class ProfileAndRate(NamedTuple):
    """A state of the mean field, in terms of u, with the entry rate in force."""

    profile: Floats
    alpha: float

    @property
    def mean(self) -> float:
        return float(self.profile.mean())


@dataclass(frozen=True)
class Reservoirs:
    """The two ends of the road, in terms of u."""

    parameters: Parameters
    diffusion: float = TASEP_DIFFUSION

    def __post_init__(self) -> None:
        rules = self.parameters.rules
        if not rules.has_mean_field:
            raise NoTheoryError(
                "the mean-field equations describe continuous time, not "
                f"{rules.describe(self.parameters)}: simulate it with measure"
            )
        if self.diffusion != TASEP_DIFFUSION and self.lacks_closed_form:
            raise NoTheoryError(
                Message("a `bottleneck` or `entry_rates` needs the default `diffusion`")
            )

    @property
    def lacks_closed_form(self) -> bool:
        """Whether the steady state lacks a closed form, and is found by running in time."""
        return bool(self.parameters.bottleneck_site) or not self.parameters.law.has_phases

    def scaled(self, density: Values) -> Values:
        return (density - (0.5 - self.diffusion)) / (2 * self.diffusion)

    def unscaled(self, u: Values) -> Values:
        return 0.5 - self.diffusion + 2 * self.diffusion * u

    def unscaled_current(self, current: float) -> float:
        return 0.25 - self.diffusion**2 + 4 * self.diffusion**2 * current

    @cached_property
    def beta(self) -> float:
        return max(0.0, self.scaled(self.parameters.beta))

    @cached_property
    def threshold(self) -> float:
        return self.scaled(self.parameters.rho_star)

    @cached_property
    def alphas(self) -> tuple[float, float]:
        """α− and α+."""
        minus = self.parameters.alpha_minus
        plus = self.parameters.alpha_plus
        return max(0.0, self.scaled(minus)), max(0.0, self.scaled(plus))

    @cached_property
    def _point(self) -> PhasePoint:
        return PhasePoint.of(self.parameters)

    def alpha(self, mean: float) -> float:
        rate = self.parameters.law.rate(self._point, self.unscaled(mean))
        return max(0.0, self.scaled(rate))

    def mean_alpha(self, before: float, after: float) -> float:
        law = self.parameters.law
        rate = law.mean_rate(self._point, self.unscaled(before), self.unscaled(after))
        return max(0.0, self.scaled(rate))

    @cached_property
    def steepest(self) -> float:
        """The most by which one more car changes the entry rate. Scaling leaves it as it is."""
        return self.parameters.law.steepest(self._point) / self.parameters.length

    def obeys_the_law(self, alpha: float, mean: float) -> bool:
        """Whether the law gives this rate at this density, or jumps past it there."""
        rates = [self.alpha(mean + shift) for shift in (-_DENSITY_SLACK, 0, _DENSITY_SLACK)]
        return min(rates) - _RATE_SLACK <= alpha <= max(rates) + _RATE_SLACK
