"""Exact stationary averages at finite L."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dfc_model.dynamics.registry import dynamics_of
from dfc_model.model.arrays import Floats
from dfc_model.model.errors import InputError, NoTheoryError
from dfc_model.model.parameters import Parameters
from dfc_model.storage.documents import document
from dfc_model.theory.prediction import travel_time

MAX_MATRIX_PRODUCT_LENGTH = 2000


@dataclass(frozen=True)
class Exact:
    parameters: Parameters
    method: str
    profile: Floats
    plus_fraction: float
    current: float
    count_distribution: Floats | None = None
    """P(N) for N = 0..L."""

    @property
    def density(self) -> float:
        return float(self.profile.mean())

    @property
    def travel_time(self) -> float | None:
        return travel_time(len(self.profile), self.density, self.current)

    def to_dict(self) -> dict[str, Any]:
        names = ("density", "current", "travel_time", "plus_fraction", "method")
        values = {name: getattr(self, name) for name in names}
        counts = None if self.count_distribution is None else self.count_distribution.tolist()
        return document(
            self.parameters, **values, profile=self.profile.tolist(), count_distribution=counts
        )


def exact(parameters: Parameters) -> Exact:
    """The matrix product where feedback has no effect, and otherwise the master equation."""
    rules, length = parameters.rules, parameters.length
    if dynamics_of(parameters).transitions() is None:
        raise NoTheoryError(f"{rules.describe(parameters)} has no exact solution: use measure")
    rates = parameters.law.rates(parameters)[:-1]  # no car enters a full road, whatever the rate
    is_plain = not rules.discrete and np.ptp(rates) == 0
    if is_plain and length <= MAX_MATRIX_PRODUCT_LENGTH:
        return _matrix_product(parameters, float(rates[0]))
    if length <= rules.max_exact_length:
        return solve_master_equation(parameters)
    limit = f"{rules.max_exact_length} for {rules.describe(parameters)}"
    if not rules.discrete:
        limit = f"{rules.max_exact_length} with feedback, or {MAX_MATRIX_PRODUCT_LENGTH:,} without"
    raise InputError(f"an exact answer needs a `length` from 1 to {limit}: use measure")


def solve_master_equation(parameters: Parameters) -> Exact:
    from dfc_model.theory.master_equation import stationary_distribution  # loads SciPy

    transitions = dynamics_of(parameters).transitions()
    assert transitions is not None
    states = np.arange(2**parameters.length)
    chance = stationary_distribution(transitions, len(states))
    profile = np.array([chance[(states >> i) & 1 == 1].sum() for i in range(parameters.length)])
    counts = np.bincount(np.bitwise_count(states), chance).astype(float)
    plus = float(counts[parameters.n_star :].sum())
    current = parameters.beta * float(profile[-1])
    return Exact(parameters, "master equation", profile, min(plus, 1.0), current, counts)


def _matrix_product(parameters: Parameters, alpha: float) -> Exact:
    from dfc_model.theory.matrix_product import count_distribution, profile_and_current

    length, beta = parameters.length, parameters.beta
    if alpha == beta == 0:
        raise InputError("with no entry and no exit the road keeps the cars it starts with")
    if alpha == 0 or beta == 0:
        cars = length if beta == 0 else 0
        profile, plus = np.full(length, cars / length), float(cars >= parameters.n_star)
        counts = (np.arange(length + 1) == cars).astype(float)
        return Exact(parameters, "absorbing state", profile, plus, 0.0, counts)
    profile, current = profile_and_current(length, alpha, beta)
    counts = count_distribution(length, alpha, beta)
    plus = float(counts[parameters.n_star :].sum())
    return Exact(parameters, "matrix product", profile, min(plus, 1.0), current, counts)
