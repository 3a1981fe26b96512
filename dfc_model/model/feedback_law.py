"""What an entry law provides. Simulators and solvers know nothing else about it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, final

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.model.bulk import Bulk, SteadyState

_HUNDREDTHS = tuple(k / 100 for k in range(101))


class Counts(Protocol):
    """The part of Parameters that turns a law of the density into one of the cars counted."""

    @property
    def counted_sites(self) -> int: ...


@dataclass(frozen=True)
class FeedbackLaw(ABC):
    """The entry rate as a function of the density. Under any law, ρ* parts − from +."""

    rho_star: float

    has_threshold = False
    """Whether ρ* acts on the rate, so that a phase's sign names the rate in force."""
    is_switch = False
    """Whether the rate jumps at N*."""

    @abstractmethod
    def rate(self, density: float) -> float:
        """The entry rate at a mean density."""

    @property
    @abstractmethod
    def top_rate(self) -> float: ...

    @property
    @abstractmethod
    def rises(self) -> bool:
        """Whether a fuller road can let more cars in, which may give it several steady states."""

    @property
    def steepest(self) -> float:
        """The largest |dα/dρ|."""
        return math.inf

    @property
    def knots(self) -> Sequence[float]:
        """Densities from 0 to 1, so close that the law does nothing new between two of them."""
        return _HUNDREDTHS

    def mean_rate(self, before: float, after: float) -> float:
        """The mean entry rate while the density moves evenly between two close values."""
        return self.rate((before + after) / 2)

    def holds_free_flow(self, density: float) -> bool:
        """Whether it falls so steeply there that free flow counts as CD, and not as LD."""
        return False

    def tends_to(self, rate: float) -> bool:
        """Whether it comes ever closer to this rate, and never reaches it."""
        return False

    @final
    def rates(self, parameters: Counts) -> Floats:
        """α(n) for each number of cars that the detector can hold. Simulators read these."""
        length = parameters.counted_sites
        return np.array([self.rate(cars / length) for cars in range(length + 1)], float)

    def closed_form(self, beta: float, bulk: Bulk) -> list[SteadyState] | None:
        """The stable states of an infinite road, where no equation has to be solved for them."""
        if self.steepest > 0:
            return None
        return [self.signed(bulk.plain(self.rate(0), beta, ""))]

    def signed(self, state: SteadyState) -> SteadyState:
        is_below = self.rho_star > 0 and state.density <= self.rho_star
        return state._replace(phase=state.phase + ("-" if is_below else "+"))


@dataclass(frozen=True)
class ConstantLaw(FeedbackLaw):
    """The plain road's one α."""

    alpha: float

    def rate(self, density: float) -> float:
        return self.alpha

    @property
    def top_rate(self) -> float:
        return self.alpha

    @property
    def rises(self) -> bool:
        return False

    @property
    def steepest(self) -> float:
        return 0.0


@dataclass(frozen=True)
class TwoRateLaw(FeedbackLaw):
    """From α− well below the threshold to α+ well above it."""

    alpha_minus: float
    alpha_plus: float

    has_threshold = True

    @property
    def top_rate(self) -> float:
        return max(self.alpha_minus, self.alpha_plus)

    @property
    def rises(self) -> bool:
        return self.alpha_plus > self.alpha_minus
