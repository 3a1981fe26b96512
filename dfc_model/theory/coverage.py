"""What every theory is asked: whether it covers a road, and if it does, its answer."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import MappingProxyType
from typing import Generic, NamedTuple, TypeVar

from dfc_model.basics.errors import NoTheoryError
from dfc_model.basics.message import Message
from dfc_model.model.parameters import Parameters

Answer = TypeVar("Answer")

PAPERS_ROAD = frozenset({"length", "dynamics", "alpha_minus", "alpha_plus", "beta", "rho_star"})
WITH_A_BOTTLENECK = frozenset({"bottleneck", "bottleneck_at"})
WITH_A_DETECTOR = frozenset({"detector_from", "detector_to"})
IN_STEPS = frozenset({"hop_prob", "vmax"})
"""Theories name their parameters one by one, so that a new one is covered by none of them."""
DISTANCE_IS_A_DELAY = "whose queue may swing for good, as news takes time to reach its detector"
"""Why a steady theory supports `detector_to` and not `detector_from`."""


class Scope(NamedTuple):
    """The road that an answer's numbers are for. The app has twelve characters for `in_words`."""

    label: str
    in_words: str


ENDLESS = Scope("L → ∞", "endless road")
THIS_LENGTH = Scope("this L", "this L")
LONG_ROAD = Scope("a long road", "long road")
WITHOUT_DELAY = Scope("L → ∞, without τ", "without τ")
APPROXIMATE = Scope("L → ∞, approximate", "endless road")


class Theory(ABC, Generic[Answer]):
    """The one place that knows which roads a theory covers. All else asks it."""

    name: str
    refusal: str
    """A sentence with {} for what it does not cover."""
    supports: frozenset[str]
    """The parameters that may have an effect. A road with any other is refused."""
    because: Mapping[str, str] = MappingProxyType({})
    """For a parameter that it does not support, a clause that says why not."""

    def why_not(self, parameters: Parameters) -> Message | None:
        """Why the theory does not cover this road, or None if it does."""
        uncovered = self._uncovered(parameters)
        return None if uncovered is None else Message(self.refusal, uncovered)

    def covers(self, parameters: Parameters) -> bool:
        return self._uncovered(parameters) is None

    def check(self, parameters: Parameters) -> None:
        """Refuse a road that it does not cover, without solving one that it does."""
        if reason := self.why_not(parameters):
            raise NoTheoryError(Message("{}: {}", reason, self._advice(parameters)))

    def solve(self, parameters: Parameters) -> Answer:
        self.check(parameters)
        return self._solve(parameters)

    def answer_if_any(self, parameters: Parameters) -> Answer | None:
        return self._solve(parameters) if self.covers(parameters) else None

    def _uncovered(self, parameters: Parameters) -> str | None:
        """What it is about the road that the theory does not describe, as a noun phrase."""
        if dynamics := self._unknown_dynamics(parameters):
            return dynamics
        for name in parameters.features:
            if name not in self.supports:
                feature = Message("a road with `{}`", name)
                return feature + f", {self.because[name]}" if name in self.because else feature
        return self._beyond_its_limits(parameters)

    def _unknown_dynamics(self, parameters: Parameters) -> str | None:
        """Unless a theory says otherwise, it is one of continuous time."""
        rules = parameters.rules
        return rules.describe(parameters) if rules.discrete else None

    def _beyond_its_limits(self, parameters: Parameters) -> str | None:
        """Words for a road whose every parameter is supported, but not with these values."""
        return None

    def _advice(self, parameters: Parameters) -> str:
        return "simulate it with measure"

    @abstractmethod
    def _solve(self, parameters: Parameters) -> Answer: ...
