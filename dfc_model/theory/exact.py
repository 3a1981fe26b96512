"""Exact stationary averages at finite L."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.errors import InputError, NoTheoryError
from dfc_model.basics.message import Message
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.model.parameters import Parameters
from dfc_model.public import Result, public
from dfc_model.storage.documents import Row, document, site_rows, table, values_of
from dfc_model.theory.prediction import FLOW, littles_law

MAX_MATRIX_PRODUCT_LENGTH = 2000
SEVERAL_FINAL_STATES = Message(
    "with these rates the road has several final states, and its start decides between them: "
    "use measure with `start`"
)


@dataclass(frozen=True, eq=False, repr=False)
class Exact(Result):
    """The result of `exact`: `profile` by site, and `plus_fraction`, the share of time with N ≥ N*.

    >>> exact(Parameters(length=4)).method
    'master equation'
    """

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

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dfc-tui exact`."""
        values = values_of(self, *FLOW, "plus_fraction", "method")
        counts = None if self.count_distribution is None else self.count_distribution.tolist()
        return document(
            self.parameters, **values, profile=self.profile.tolist(), count_distribution=counts
        )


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
        InputError: The road is too long, or its final state depends on its start.
        NoTheoryError: Its cars have speeds, or its controller a delay.
        ConvergenceError: Its rates lie too far apart for the solver.

    Example:
        >>> round(exact(Parameters(length=8)).density, 6)
        0.535638
    """
    check_exact(parameters)
    if _has_matrix_product(parameters):
        return _matrix_product(parameters, float(parameters.law.rates(parameters)[0]))
    return solve_master_equation(parameters)


def check_exact(parameters: Parameters) -> None:
    """Refuse, at once, a road that has no exact answer."""
    rules = parameters.rules
    if parameters.delay and parameters.has_feedback:
        raise NoTheoryError(Message("a `delay` makes the past part of the state, so use measure"))
    if dynamics_of(parameters).transitions() is None:
        raise NoTheoryError(f"{rules.describe(parameters)} has no exact solution: use measure")
    if parameters.length > rules.max_exact_length and not _has_matrix_product(parameters):
        longest = _longest_in_words(parameters)
        raise InputError(
            Message("an exact answer needs a `length` from 1 to {}: use measure", longest)
        )
    if _has_several_final_states(parameters):
        raise InputError(SEVERAL_FINAL_STATES)


def _has_matrix_product(road: Parameters) -> bool:
    if road.rules.discrete or road.bottleneck_site or road.length > MAX_MATRIX_PRODUCT_LENGTH:
        return False
    rates = road.law.rates(road)[:-1]  # no car enters a full road, whatever the rate
    return bool(np.ptp(rates) == 0)


def _longest_in_words(road: Parameters) -> str:
    rules = road.rules
    if road.bottleneck_site:
        return Message(
            "{} with a `bottleneck`, which has no matrix product", rules.max_exact_length
        )
    if rules.discrete:
        return f"{rules.max_exact_length} for {rules.describe(road)}"
    return f"{rules.max_exact_length} with feedback, or {MAX_MATRIX_PRODUCT_LENGTH:,} without"


def _has_several_final_states(road: Parameters) -> bool:
    """The cases that need no solving: a blocked road stops wherever it lets no more cars in."""
    rates = road.law.rates(road)
    if road.beta == 0:
        return road.bottleneck == 0 or not rates[:-1].all()
    return road.bottleneck == 0 and not rates[: road.bottleneck_site].all()


def solve_master_equation(parameters: Parameters) -> Exact:
    from dfc_model.theory.master_equation import stationary_distribution  # loads SciPy

    transitions = dynamics_of(parameters).transitions()
    assert transitions is not None
    states = np.arange(2**parameters.length)
    chance = stationary_distribution(transitions, len(states))
    if chance is None:
        raise InputError(SEVERAL_FINAL_STATES)
    is_occupied = ((states >> site) & 1 == 1 for site in range(parameters.length))
    profile = np.array([chance[with_a_car].sum() for with_a_car in is_occupied])
    counts = np.bincount(np.bitwise_count(states), chance).astype(float)
    current = parameters.beta * float(profile[-1])
    return _exact(parameters, "master equation", profile, current, counts)


def _matrix_product(parameters: Parameters, alpha: float) -> Exact:
    from dfc_model.theory.matrix_product import count_distribution, profile_and_current

    length = parameters.length
    beta = parameters.beta
    if alpha == 0 or beta == 0:
        cars = length if beta == 0 else 0
        profile = np.full(length, cars / length)
        counts = (np.arange(length + 1) == cars).astype(float)
        return _exact(parameters, "absorbing state", profile, current=0.0, counts=counts)
    profile, current = profile_and_current(length, alpha, beta)
    counts = count_distribution(length, alpha, beta)
    return _exact(parameters, "matrix product", profile, current, counts)


def _exact(road: Parameters, method: str, profile: Floats, current: float, counts: Floats) -> Exact:
    """The result, whose share of time under α+ follows from `counts`, which is P(N)."""
    return Exact(
        parameters=road,
        method=method,
        profile=profile,
        plus_fraction=min(float(counts[road.n_star :].sum()), 1.0),
        current=current,
        count_distribution=counts,
    )
