"""A road to watch and steer."""

import copy
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from dfc_model.dynamics.base.road_state import EMPTY, MINUS, PLUS, RoadState, Totals, Trip
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.model.arrays import Bools, Floats, Ints
from dfc_model.model.errors import InputError, check_choice
from dfc_model.model.parameters import Parameters
from dfc_model.model.ranges import SEED, Range
from dfc_model.theory.starts import draw_cars, start_profile

LIVE_ENGINES = ("auto", "clocks", "passage")
_LONGEST_FOR_CLOCKS = 200
_DURATION = Range(0, 1e12)
_LONGEST_LULL = 100.0  # `step` gives up after this long, as a closed road may never move again


def resolve_live_engine(engine: str, parameters: Parameters) -> str:
    engine = check_choice("engine", engine, LIVE_ENGINES)
    faster = "clocks" if parameters.length <= _LONGEST_FOR_CLOCKS else "passage"
    return faster if engine == "auto" else engine


class Kind(IntEnum):
    """What a site shows. A car is moving if it hopped in the last time unit."""

    EMPTY = 0
    MINUS_MOVING = 1
    PLUS_MOVING = 2
    MINUS_STANDING = 3
    PLUS_STANDING = 4


class FollowedCar(NamedTuple):
    """`site` counts from 0, and is None before the entry and after the exit."""

    site: int | None
    trip: Trip


class Road:
    """One realisation of the process, advanced on demand, whose rates may change at any time.

    In continuous time `engine` chooses the random stream: "clocks", or "passage", which is many
    times faster on a long road. "auto" takes the faster.
    """

    def __init__(
        self,
        parameters: Parameters,
        *,
        start: str = "empty",
        seed: int | None = None,
        engine: str = "clocks",
    ) -> None:
        self._engine = resolve_live_engine(engine, parameters)
        self._rng = np.random.default_rng(None if seed is None else int(SEED.check("seed", seed)))
        cars = draw_cars(start_profile(parameters, start), self._rng)
        self._state = RoadState(cars, PLUS if cars.sum() >= parameters.n_star else MINUS)
        self._mover = dynamics_of(parameters).mover(self._rng, self._engine)
        self._parameters = parameters
        self._has_feedback = True
        self.retune(parameters)

    @property
    def engine(self) -> str:
        return self._engine

    @property
    def parameters(self) -> Parameters:
        return self._parameters

    @property
    def time(self) -> float:
        return self._state.time

    @property
    def density(self) -> float:
        return self._state.count / self._parameters.length

    @property
    def is_plus(self) -> bool:
        """Whether N ≥ N*, so that α+ applies."""
        return self._state.count >= self._state.n_star

    @property
    def occupied(self) -> Bools:
        return np.not_equal(self._state.regimes(), EMPTY)

    def kinds(self) -> Ints:
        """The Kind of each site."""
        is_standing = np.frombuffer(self._state.arrived) <= self.time - 1
        return self._state.regimes() + (is_standing & self.occupied) * np.uint8(2)

    def totals(self) -> Totals:
        return self._state.totals()

    def occupied_time_by_regime(self) -> Floats:
        """[all cars, or only those that entered under α+; site]."""
        plus = self._state.occupied_time(PLUS)
        return np.array([self._state.occupied_time(MINUS) + plus, plus])

    def retune(self, parameters: Parameters) -> None:
        """Change anything but the length, leaving the cars where they are."""
        if parameters.length != self._parameters.length:
            raise InputError("a running road keeps its `length`: make a new Road")
        if parameters.dynamics != self._parameters.dynamics:
            self._mover = dynamics_of(parameters).mover(self._rng, self._engine)
        self._parameters = parameters
        governing = parameters if self._has_feedback else parameters.without_feedback()
        self._state.count_plus_time(self.time)
        self._state.n_star = parameters.n_star if self._has_feedback else parameters.length + 1
        self._mover.retune(parameters, governing.law.rates(governing), self._state)

    def advance(self, duration: float) -> None:
        self.advance_to(self.time + _DURATION.check("duration", duration))

    def advance_to(self, time: float) -> None:
        self._mover.advance(self._state, float(max(time, self.time)), one_move=False)

    def step(self) -> None:
        """Advance to the next move."""
        self._mover.advance(self._state, self.time + _LONGEST_LULL, one_move=True)

    def twin(self) -> "Road":
        """A copy that ignores the threshold. Retuned alike, it hears the same random clocks."""
        twin = copy.deepcopy(self)
        twin._has_feedback = False
        # Retuning draws new clocks, so both must do it to stay in step.
        twin.retune(self._parameters)
        self.retune(self._parameters)
        return twin

    def follow_next_car(self, follow: bool = True) -> None:
        self._state.followed = self._state.exits + self._state.count if follow else None
        self._state.finished_trip = None

    def followed_car(self) -> FollowedCar | None:
        state = self._state
        if state.followed is None:
            return None
        rank = state.followed - state.exits
        if not 0 <= rank < state.count:
            return FollowedCar(None, state.finished_trip or Trip(None))
        site = int(np.flatnonzero(self.occupied)[-1 - rank])
        return FollowedCar(site, Trip(state.entry_times[rank]))
