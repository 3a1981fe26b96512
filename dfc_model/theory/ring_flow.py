"""The current on a ring, against its density."""

from dataclasses import dataclass

from dfc_model.basics.message import Message
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.model.ends import EVEN
from dfc_model.model.parameters import Parameters
from dfc_model.theory.capacity import CAPACITY, Capacity
from dfc_model.theory.coverage import (
    APPROXIMATE,
    ENDLESS,
    IN_STEPS,
    THIS_LENGTH,
    WITH_A_BOTTLENECK,
    Scope,
    Theory,
)


@dataclass(frozen=True)
class RingFlow:
    """For rings with the length, the drivers and the bottleneck of `parameters`."""

    parameters: Parameters
    capacity: Capacity | None

    @property
    def is_exact(self) -> bool:
        return self.capacity is None or self.capacity.is_exact

    @property
    def endless_scope(self) -> Scope:
        return ENDLESS if self.is_exact else APPROXIMATE

    @property
    def scope(self) -> Scope:
        """The road that `current` is for."""
        return self.endless_scope if self._finite_factor is None else THIS_LENGTH

    @property
    def label(self) -> str:
        if not self.is_exact:
            return self.scope.label
        return "exact" if self.scope == THIS_LENGTH else f"exact ({self.scope.label})"

    @property
    def holds_from_any_start(self) -> bool:
        return not self.parameters.rules.jam_may_stay

    def holds_from(self, start: str) -> bool:
        return self.holds_from_any_start or start == EVEN

    def endless_current(self, density: float) -> float:
        free = dynamics_of(self.parameters).ring_current(density) or 0.0
        return free if self.capacity is None else min(free, self.capacity.current)

    def current(self, density: float) -> float:
        """On a ring of this length where that is known, and otherwise on an endless one."""
        return self.endless_current(density) * (self._finite_factor or 1)

    @property
    def _finite_factor(self) -> float | None:
        return dynamics_of(self.parameters).finite_ring_factor() if self.is_exact else None


class _RingFlowTheory(Theory[RingFlow]):
    name = "ring's flow"
    refusal = "no theory gives the flow of {}"
    supports = (
        WITH_A_BOTTLENECK | IN_STEPS | {"length", "dynamics", "ring", "sigma", "accel", "decel"}
    )

    def _unknown_dynamics(self, parameters: Parameters) -> str | None:
        model = parameters.rules.describe(parameters)
        if parameters.bottleneck_site and parameters.rules.discrete:
            return Message("{} with a `bottleneck`", model)
        return model if dynamics_of(parameters).ring_current(0) is None else None

    def _uncovered(self, parameters: Parameters) -> str | None:
        if not parameters.is_ring:
            return Message("an open road, which has no `ring`")
        return super()._uncovered(parameters)

    def _solve(self, parameters: Parameters) -> RingFlow:
        return RingFlow(parameters, CAPACITY.answer_if_any(parameters))


RING_FLOW = _RingFlowTheory()
