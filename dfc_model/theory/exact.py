"""Exact stationary averages at finite L."""

from dataclasses import dataclass
from functools import lru_cache
from types import MappingProxyType
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.errors import NoTheoryError
from dfc_model.basics.message import Message
from dfc_model.dynamics.base.transitions import counted_cars
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.model.parameters import Parameters
from dfc_model.public import public
from dfc_model.storage.conversion import require_shape
from dfc_model.storage.documents import Document, ResultKind, Row, site_rows, table, values_of
from dfc_model.theory.coverage import (
    IN_STEPS,
    PAPERS_ROAD,
    WITH_A_BOTTLENECK,
    WITH_A_DETECTOR,
    Theory,
)
from dfc_model.theory.matrix_product import count_distribution, profile_and_current
from dfc_model.theory.prediction import FLOW, littles_law

MAX_MATRIX_PRODUCT_LENGTH = 2000
_SEVERAL_FINAL_STATES = Message(
    "a road with several final states, between which its `start` decides"
)


@dataclass(frozen=True, eq=False, repr=False)
class Exact(Document):
    """The result of `exact`: `profile` by site, and `plus_fraction`, the share of time with n ≥ N*.

    >>> exact(Parameters(length=4)).method
    'master equation'
    """

    kind = ResultKind.EXACT
    _shown = ("method", *FLOW, "plus_fraction")

    parameters: Parameters
    method: str
    profile: Floats
    plus_fraction: float
    current: float
    count_distribution: Floats | None = None
    """P(N) for N = 0..L."""

    @property
    def density(self) -> float:
        """Cars per site."""
        return float(self.profile.mean())

    @property
    def travel_time(self) -> float | None:
        """N̄/J by Little's law, or None without a current."""
        return littles_law(len(self.profile), self.density, self.current)

    def rows(self) -> list[Row]:
        """One row for each site, as in the CSV."""
        shared = values_of(self, *FLOW, "plus_fraction")
        return table(self.parameters, site_rows(shared, profile=self.profile))

    def __post_init__(self) -> None:
        require_shape("profile", self.profile, self.parameters.length)
        if self.count_distribution is not None:
            require_shape("count_distribution", self.count_distribution, len(self.profile) + 1)

    def _derived(self) -> dict[str, Any]:
        return values_of(self, "density", "travel_time")


@public
def exact(parameters: Parameters) -> Exact:
    """The exact stationary state of a road of this very length.

    It solves the master equation over all 2^L configurations. Where the entry rate is fixed and
    there is no bottleneck, it uses the matrix product of Derrida, Evans, Hakim and Pasquier (1993).

    Args:
        parameters: The road, with L up to 18 (16 in discrete time), or 2,000 for the product.

    Returns:
        An Exact, with the profile, the current and P(N).

    Raises:
        NoTheoryError: The road is too long or a ring, its final state depends on its start, its
            cars have speeds, or its controller has a delay.
        ConvergenceError: Its rates lie too far apart for the solver.

    Example:
        >>> round(exact(Parameters(length=8)).density, 6)
        0.535638
    """
    return EXACT.solve(parameters)


class _ExactTheory(Theory[Exact]):
    name = "exact"
    refusal = "there is no exact solution for {}"
    supports = (
        PAPERS_ROAD | WITH_A_BOTTLENECK | WITH_A_DETECTOR | IN_STEPS | {"sharpness", "entry_rates"}
    )
    because = MappingProxyType({"delay": "which makes the past part of the state"})

    def _unknown_dynamics(self, parameters: Parameters) -> str | None:
        is_known = dynamics_of(parameters).transitions() is not None
        return None if is_known else parameters.rules.describe(parameters)

    def _beyond_its_limits(self, parameters: Parameters) -> str | None:
        if parameters.length > _longest(parameters) and not _has_matrix_product(parameters):
            longest = _longest_in_words(parameters)
            return Message("so long a road, as it needs a `length` from 1 to {}", longest)
        if _has_several_final_states(parameters):
            return _SEVERAL_FINAL_STATES
        return None

    def _advice(self, parameters: Parameters) -> str:
        return "use measure"

    def _solve(self, parameters: Parameters) -> Exact:
        if _has_matrix_product(parameters):
            return _matrix_product(parameters, float(parameters.law.rates(parameters)[0]))
        return solve_master_equation(parameters)


EXACT = _ExactTheory()


@lru_cache(maxsize=4)
def quick_exact_profile(parameters: Parameters) -> Floats | None:
    """The matrix product's, for the live app, which cannot wait for a master equation."""
    if not (EXACT.covers(parameters) and _has_matrix_product(parameters)):
        return None
    alpha = float(parameters.law.rates(parameters)[0])
    if not (alpha and parameters.beta):
        return None
    profile, _ = profile_and_current(parameters.length, alpha, parameters.beta)
    return profile


def _longest(parameters: Parameters) -> int:
    """The longest road for the master equation, which in discrete time has many more terms."""
    return 16 if parameters.rules.discrete else 18


def _has_matrix_product(parameters: Parameters) -> bool:
    if (
        parameters.rules.discrete
        or parameters.bottleneck_site
        or not parameters.ends.detector.is_whole_road
        or parameters.length > MAX_MATRIX_PRODUCT_LENGTH
    ):
        return False
    rates = parameters.law.rates(parameters)[:-1]  # no car enters a full road, whatever the rate
    return bool(np.ptp(rates) == 0)


def _longest_in_words(parameters: Parameters) -> str:
    rules = parameters.rules
    if parameters.bottleneck_site:
        return Message("{} with a `bottleneck`, which has no matrix product", _longest(parameters))
    if rules.discrete:
        return f"{_longest(parameters)} for {rules.describe(parameters)}"
    return f"{_longest(parameters)} with feedback, or {MAX_MATRIX_PRODUCT_LENGTH:,} without"


def _has_several_final_states(parameters: Parameters) -> bool:
    """The cases that need no solving: a blocked road stops wherever it lets no more cars in."""
    if parameters.beta == 0 and parameters.bottleneck == 0:
        return True
    front = parameters.blocked_site
    counts = [parameters.ends.detector.cars_of_queue(cars, front) for cars in range(front)]
    return not parameters.law.rates(parameters)[counts].all()


def solve_master_equation(parameters: Parameters) -> Exact:
    from dfc_model.theory.master_equation import stationary_distribution  # loads SciPy

    transitions = dynamics_of(parameters).transitions()
    assert transitions is not None
    states = np.arange(2**parameters.length)
    chance = stationary_distribution(transitions, len(states))
    if chance is None:
        raise NoTheoryError(Message(EXACT.refusal + ": use measure", _SEVERAL_FINAL_STATES))
    is_occupied = ((states >> site) & 1 == 1 for site in range(parameters.length))
    profile = np.array([chance[with_a_car].sum() for with_a_car in is_occupied])
    counts = np.bincount(np.bitwise_count(states), chance).astype(float)
    current = parameters.beta * float(profile[-1])
    counted = np.bincount(counted_cars(parameters, states), chance).astype(float)
    return _exact(parameters, "master equation", profile, current, counts, counted)


def _matrix_product(parameters: Parameters, alpha: float) -> Exact:
    length = parameters.length
    beta = parameters.beta
    if alpha == 0 or beta == 0:
        cars = length if beta == 0 else 0
        profile = np.full(length, cars / length)
        counts = (np.arange(length + 1) == cars).astype(float)
        return _exact(parameters, "absorbing state", profile, 0.0, counts, counted=counts)
    profile, current = profile_and_current(length, alpha, beta)
    counts = count_distribution(length, alpha, beta)
    return _exact(parameters, "matrix product", profile, current, counts, counted=counts)


def _exact(
    parameters: Parameters,
    method: str,
    profile: Floats,
    current: float,
    counts: Floats,
    counted: Floats,
) -> Exact:
    """`counts` is P(N), and `counted` the detector's P(n), which gives the time under α+."""
    return Exact(
        parameters=parameters,
        method=method,
        profile=profile,
        plus_fraction=min(float(counted[parameters.n_star :].sum()), 1.0),
        current=current,
        count_distribution=counts,
    )
