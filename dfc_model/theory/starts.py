"""Initial conditions, as a density at each site."""

import secrets
from collections.abc import Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from dfc_model.basics.arrays import Bools, Floats
from dfc_model.basics.errors import InputError, NoTheoryError, check_choice, quoted
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import UNIT, values_in
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import BATCH_SIZE, Cells
from dfc_model.model.ends import EVEN, JAM, RING_STARTS, even_cars
from dfc_model.model.parameters import Parameters
from dfc_model.theory.prediction import PHASE_THEORY

STARTS = ("predicted", "empty", "full", "step", "linear")
"""`step` fills the first half of the road; `linear` is the paper's line from α− to 1 − β."""
BOTH = "both"
"""Half of the replicas from each of two opposite states: empty and full, or even and jam."""

Start = str | ArrayLike
"""The name of a start, or the cars themselves as a 0 or 1 for each site."""
_PART = 500  # sites

_CARS = "cars:"
"""Inside the package a start is always text. Given cars are this word and their digits."""


_PROFILE = "profile:"
"""A given profile is this word and its densities."""


def as_start(value: object, names: Sequence[str] = STARTS) -> str:
    """One of the `names`, or the text of given cars. Their number of sites is checked later."""
    if isinstance(value, str) and value.startswith(_PROFILE):
        return value
    is_name = isinstance(value, str) and not (value.startswith(_CARS) or value[:1].isdigit())
    if is_name:
        return check_choice("start", value, names)
    sites: Sequence[object] | None
    if isinstance(value, str):
        sites = [{"0": 0, "1": 1}.get(char, char) for char in value.removeprefix(_CARS)]
    else:
        sites = values_in("start", value, most=2_000_000)
    if sites is None:
        raise InputError(
            Message("`start` must be a name, or a 0 or 1 for each site, not {}", quoted(value))
        )
    for site, occupancy in enumerate(sites, 1):
        if not (isinstance(occupancy, Real | np.bool_) and occupancy in (0, 1)):
            plain = occupancy.item() if isinstance(occupancy, np.generic) else occupancy
            raise InputError(
                Message("`start` must have 0 or 1 on site {}, not {}", site, quoted(plain))
            )
    return _CARS + "".join("1" if occupancy else "0" for occupancy in sites)


def as_start_or_profile(value: object) -> str:
    """The same, where each site may also have a density between 0 and 1."""
    sites = None if isinstance(value, str) else values_in("start", value, most=2_000_000)
    if sites is None or all(isinstance(each, Real | np.bool_) and each in (0, 1) for each in sites):
        return as_start(value if sites is None else sites)
    return _PROFILE + " ".join(repr(UNIT.check("start", density)) for density in sites)


def _given_profile(start: str, length: int) -> Floats:
    densities = [UNIT.parse("start", word) for word in start.removeprefix(_PROFILE).split()]
    if len(densities) != length:
        raise InputError(
            Message("`start` has {:,} sites, and `length` is {:,}", len(densities), length)
        )
    return np.array(densities, float)


def has_given_cars(start: str) -> bool:
    return start.startswith(_CARS)


def given_cars(start: str, length: int) -> Bools:
    digits = start.removeprefix(_CARS)
    if len(digits) != length:
        raise InputError(
            Message(
                "`start` has {:,} sites, and `length` is {:,}: give a 0 or 1 for each site, or "
                "the name of a start",
                len(digits),
                length,
            )
        )
    return np.array([digit == "1" for digit in digits])


def start_label(start: str) -> str:
    """A start's name for a report or a table, in which given cars would take too much room."""
    return "given" if start.startswith((_CARS, _PROFILE)) else start


def check_start(parameters: Parameters, start: Start) -> str:
    """The start as text, if this road can have it."""
    start = as_start(start, RING_STARTS if parameters.is_ring else STARTS)
    if start.startswith(_PROFILE):
        _given_profile(start, parameters.length)
        if parameters.is_ring:
            raise InputError(Message("a `ring` starts from cars, not from a profile"))
    if has_given_cars(start):
        found = int(given_cars(start, parameters.length).sum())
        wanted = parameters.ends.cars
        if wanted not in (None, found):
            raise InputError(
                Message(
                    "`start` has {:,} cars, and a `ring` of {:g} {:,}",
                    found,
                    parameters.ring,
                    wanted,
                )
            )
    if start == "predicted" and (reason := PHASE_THEORY.why_not(parameters)):
        raise NoTheoryError(Message("`start` predicted needs a theory, and {}", reason))
    return start


def usual_start(parameters: Parameters) -> str:
    """Return the start from which a single road looks steady soonest."""
    if parameters.is_ring:
        return EVEN
    return "predicted" if PHASE_THEORY.covers(parameters) else "empty"


def starts_in(parameters: Parameters, start: str) -> tuple[str, ...]:
    """Return the two starts that BOTH stands for, or else the one that is given."""
    if start != BOTH:
        return (start,)
    return (EVEN, JAM) if parameters.is_ring else ("empty", "full")


def start_fits(parameters: Parameters, start: Start) -> bool:
    try:
        check_start(parameters, start)
    except InputError:
        return False
    return True


def start_profile(parameters: Parameters, start: Start) -> Floats:
    """For each site, the chance that it holds a car at this start."""
    length = parameters.length
    sites = np.arange(1, length + 1)
    match check_start(parameters, start):
        case "empty":
            return np.zeros(length)
        case "full":
            return np.ones(length)
        case "step":
            return (sites <= length / 2).astype(float)
        case "linear":
            at_entrance = min(parameters.without_feedback().alpha_minus, 1)
            at_exit = max(1 - parameters.beta, 0)
            return np.interp(sites, [0, length], [at_entrance, at_exit])
        case "predicted":
            prediction = PHASE_THEORY.solve(parameters)
            return (prediction.branches or [prediction])[0].profile()
        case "even":
            return even_cars(parameters.ends.cars or 0, length).astype(float)
        case "jam":
            return (sites <= (parameters.ends.cars or 0)).astype(float)
        case profile if profile.startswith(_PROFILE):
            return _given_profile(profile, length)
        case cars:
            return given_cars(cars, length).astype(float)


def draw_cars(profile: Floats, rng: np.random.Generator) -> Bools:
    return rng.random(len(profile)) < profile


def batch_cells(parameters: Parameters, start: str, rng: np.random.Generator) -> Cells:
    """Return the cars with which the replicas of one batch begin."""
    dynamics = dynamics_of(parameters)
    if start == EVEN:
        return np.array([dynamics.even_ring(parameters.ends.cars or 0)] * BATCH_SIZE)
    profile = start_profile(parameters, start)
    return dynamics.cells_for(np.array([_draw_replica(profile, rng) for _ in range(BATCH_SIZE)]))


def _draw_replica(profile: Floats, rng: np.random.Generator) -> Bools:
    """Draw cars from a profile. A long road gets the expected number in each of its parts.

    A batch pays for every site between its replicas' places for one car, and this keeps them close.
    """
    if len(profile) <= _PART or np.isin(profile, (0, 1)).all():
        return draw_cars(profile, rng)
    cars = np.zeros(len(profile), bool)
    rank = rng.random(len(profile)) - profile  # The lowest get the cars.
    begins = np.arange(0, len(profile), _PART)
    totals = np.floor(np.cumsum(np.add.reduceat(profile, begins)) + rng.random())
    for begin, count in zip(begins, np.diff(totals, prepend=0).astype(int), strict=True):
        cars[begin + np.argsort(rank[begin : begin + _PART])[:count]] = True
    return cars


def draw_seed() -> int:
    """Short enough to retype, and to survive a spreadsheet."""
    return secrets.randbelow(10**9)
