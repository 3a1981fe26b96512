"""The mean-field problem, with any diffusion constant reduced to the TASEP's D = ½.

The paper's discretised Burgers equation has the bond current

    F = ρ_i(1 − ρ_{i+1}) − (D − ½)(ρ_{i+1} − ρ_i).

With ρ = ½ − D + 2D·u this is ¼ − D² + 4D²·u_i(1 − u_{i+1}): the TASEP's mean field for u, on
a clock that runs 2D times as fast. That scheme is free of oscillations as long as 0 ≤ u ≤ 1.
"""

from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple

from dfc_model.basics.arrays import Floats, Values
from dfc_model.basics.errors import NoTheoryError
from dfc_model.basics.message import Message
from dfc_model.model.parameters import Parameters
from dfc_model.theory.coverage import (
    DISTANCE_IS_A_DELAY,
    PAPERS_ROAD,
    WITH_A_BOTTLENECK,
    WITH_A_DETECTOR,
    Theory,
)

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
        has_feature = self.parameters.bottleneck_site or self.parameters.entry_rates
        if has_feature and self.diffusion != TASEP_DIFFUSION:
            raise NoTheoryError(
                Message("a `bottleneck` or `entry_rates` needs the default `diffusion`")
            )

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
    def top_rate(self) -> float:
        return max(0.0, self.scaled(self.parameters.law.top_rate))

    def reading(self, profile: Floats) -> float:
        """The mean that the law goes by."""
        return self.parameters.ends.detector.density(profile)

    def alpha(self, mean: float) -> float:
        rate = self.parameters.law.rate(self.unscaled(mean))
        return max(0.0, self.scaled(rate))

    def mean_alpha(self, before: float, after: float) -> float:
        law = self.parameters.law
        rate = law.mean_rate(self.unscaled(before), self.unscaled(after))
        return max(0.0, self.scaled(rate))

    @cached_property
    def steepest(self) -> float:
        """The most by which one more car changes the entry rate. Scaling leaves it as it is."""
        return self.parameters.law.steepest / self.parameters.counted_sites

    def obeys_the_law(self, alpha: float, mean: float) -> bool:
        """Whether the law gives this rate at this density, or jumps past it there."""
        rates = [self.alpha(mean + shift) for shift in (-_DENSITY_SLACK, 0, _DENSITY_SLACK)]
        return min(rates) - _RATE_SLACK <= alpha <= max(rates) + _RATE_SLACK


class _LiveMeanField(Theory[Reservoirs]):
    """The equations themselves, which `MeanFieldFlow` runs from any profile."""

    name = "mean field, live"
    refusal = "the mean field does not describe {}"
    supports = (
        PAPERS_ROAD
        | WITH_A_BOTTLENECK
        | WITH_A_DETECTOR
        | {"sharpness", "entry_rates", "delay", "ring"}
    )

    def _solve(self, parameters: Parameters) -> Reservoirs:
        return Reservoirs(parameters)


class _TransientMeanField(_LiveMeanField):
    name = "mean field in time"
    supports = _LiveMeanField.supports - {"ring"}


class _SteadyMeanField(_TransientMeanField):
    name = "steady mean field"
    refusal = "no steady mean field describes {}"
    supports = PAPERS_ROAD | WITH_A_BOTTLENECK | {"sharpness", "entry_rates", "detector_to"}
    because = MappingProxyType(
        {"delay": "under which it may never come to rest", "detector_from": DISTANCE_IS_A_DELAY}
    )

    def _advice(self, parameters: Parameters) -> str:
        if TRANSIENT_MEAN_FIELD.covers(parameters):
            return Message("give a `time`")
        return super()._advice(parameters)


LIVE_MEAN_FIELD = _LiveMeanField()
TRANSIENT_MEAN_FIELD = _TransientMeanField()
STEADY_MEAN_FIELD = _SteadyMeanField()
