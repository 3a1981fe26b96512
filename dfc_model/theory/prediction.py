"""The phase of an infinitely long road, and its density, current and travel time."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import numpy as np

from dfc_model.dynamics.registry import dynamics_of
from dfc_model.model.arrays import Floats
from dfc_model.model.bulk import Bulk, Controls, State
from dfc_model.model.errors import NoTheoryError
from dfc_model.model.parameters import Parameters
from dfc_model.storage.documents import document
from dfc_model.theory.roaming_shock import roaming_state

BISTABLE = "bistable"
PHASES = ("LD-", "LD+", "HD-", "HD+", "MC-", "MC+", "CD", "CE", BISTABLE)
STATE_KEYS = ("density", "current", "travel_time", "alpha_eff", "shock_position", "phase")

# Unequal nudges, so that no probe lands on a diagonal boundary such as ρ* = β.
_NUDGES = [tuple(np.roll([1e-9, 3e-9, 7e-9, 17e-9], turn).tolist()) for turn in range(4)]


@dataclass(frozen=True)
class Prediction:
    """The steady state for L → ∞. A bistable road has its numbers in `branches` alone.

    `shock_position` is x_s/L, `domains` the densities on either side of a shock, and
    `borders` the other phases that meet at these parameters.
    """

    parameters: Parameters
    phase: str
    density: float | None = None
    current: float | None = None
    travel_time: float | None = None
    alpha_eff: float | None = None
    shock_position: float | None = None
    domains: tuple[float, float] | None = None
    branches: tuple["Prediction", ...] = ()
    is_limit: bool = True
    """False where L → ∞ would mislead, and the numbers are for the given L."""

    @cached_property
    def borders(self) -> tuple[str, ...]:
        return tuple(phase for phase in _neighbours(self.parameters) if phase != self.phase)

    @property
    def shock_wanders(self) -> bool:
        return self.domains is not None and self.shock_position is None

    def profile(self) -> Floats:
        """The bulk density at each site, without boundary layers; the lower of two branches."""
        if self.branches:
            return self.branches[0].profile()
        length, density = self.parameters.length, self.density or 0.0
        if self.domains is None:
            return np.full(length, density)
        low, high = self.domains
        shock = (high - density) / (high - low)
        reach = min(shock, 1 - shock) if self.shock_wanders else 0.0
        position = (np.arange(length) + 0.5) / length
        jammed = np.clip(0.5 + (position - shock) / max(2 * reach, 1 / length), 0, 1)
        return low + (high - low) * jammed

    def state(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in STATE_KEYS}

    def summary(self) -> dict[str, Any]:
        branches = [branch.state() for branch in self.branches]
        return self.state() | {"borders": list(self.borders), "branches": branches}

    def to_dict(self) -> dict[str, Any]:
        return document(self.parameters, **self.summary())


@lru_cache(maxsize=64)
def predict(parameters: Parameters) -> Prediction:
    """Predict the phase. Raises NoTheoryError for dynamics that have no known phase diagram."""
    law, controls, bulk = parameters.law, Controls.of(parameters), bulk_of(parameters)
    if roaming := roaming_state(law, controls, bulk, parameters.length):
        return dataclasses.replace(_prediction(parameters, roaming), is_limit=False)
    return limit_of(parameters)


def limit_of(parameters: Parameters) -> Prediction:
    """The state for L → ∞, as far as floats can tell the entry rate from β."""
    states = parameters.law.steady_states(Controls.of(parameters), bulk_of(parameters))
    branches = tuple(_prediction(parameters, state) for state in states)
    return branches[0] if len(states) == 1 else Prediction(parameters, BISTABLE, branches=branches)


def prediction_if_any(parameters: Parameters) -> Prediction | None:
    return None if dynamics_of(parameters).bulk() is None else predict(parameters)


def bulk_of(parameters: Parameters) -> Bulk:
    bulk = dynamics_of(parameters).bulk()
    if bulk is None:
        raise NoTheoryError(
            f"no theory gives the phases of {parameters.rules.describe(parameters)}: "
            "simulate it with measure"
        )
    return bulk


def phase_of(states: list[State]) -> str:
    return states[0].phase if len(states) == 1 else BISTABLE


def travel_time(length: int, density: float, current: float) -> float | None:
    """Little's law, N̄/J."""
    return length * density / current if current > 1e-290 else None


def _prediction(parameters: Parameters, state: State) -> Prediction:
    phase, density, current, alpha_eff, domains, _ = state
    trip, shock = travel_time(parameters.length, density, current), state.shock_position
    return Prediction(parameters, phase, density, current, trip, alpha_eff, shock, domains)


def _neighbours(parameters: Parameters) -> list[str]:
    """The phases an arbitrarily small change away. A value at the end of its range stays."""
    controls, bulk = Controls.of(parameters), bulk_of(parameters)
    names, law = Controls._fields[:4], parameters.law
    is_free = [0 < getattr(controls, name) < parameters.range_of(name).high for name in names]
    values: list[float] = [getattr(controls, name) for name in names]
    found = set()
    for sizes, signs in product(_NUDGES, product((-1, 1), repeat=4)):
        minus, plus, beta, threshold = (
            value * (1 + size * sign * free)
            for value, size, sign, free in zip(values, sizes, signs, is_free, strict=True)
        )
        plus = minus if controls.alpha_plus == controls.alpha_minus else plus
        nudged = Controls(minus, plus, beta, threshold, controls.sharpness)
        found.add(phase_of(law.steady_states(nudged, bulk)))
    return [phase for phase in PHASES if phase in found]
