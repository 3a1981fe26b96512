"""A road to watch and steer."""

import copy
import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.basics.errors import InputError, check_choice
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO, SEED, UNIT, Range
from dfc_model.dynamics.base.dynamics import LIVE_ENGINES, LiveEngine
from dfc_model.dynamics.base.road_state import EMPTY, MINUS, PLUS, RoadState, Totals, Trip
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import Cells
from dfc_model.model.ends import EVEN, refilled
from dfc_model.model.entrance import Entrance
from dfc_model.model.parameters import Parameters
from dfc_model.public import require_parameters
from dfc_model.theory.starts import (
    Start,
    draw_cars,
    start_profile,
)

_LONGEST_FOR_CLOCKS = 200
_DURATION = Range(0, 1e12)
_UNBROKEN_WORK = 1e6  # sites × time units: a tenth of a second, which Ctrl+C waits for
_LONGEST_STANDSTILL = 100.0  # `step` gives up then, as a closed road may never move again


def resolve_live_engine(engine: str, parameters: Parameters) -> LiveEngine:
    engine = check_choice("engine", engine, LIVE_ENGINES)
    if parameters.is_ring:
        if engine == LiveEngine.PASSAGE:
            raise InputError(Message("`engine` passage needs an entrance: a `ring` runs on clocks"))
        return LiveEngine.CLOCKS
    if engine != AUTO:
        return LiveEngine(engine)
    return LiveEngine.CLOCKS if parameters.length <= _LONGEST_FOR_CLOCKS else LiveEngine.PASSAGE


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """Hold Ctrl+C back. In the middle of a move it would leave the cars ahead of the clock."""
    usual = signal.getsignal(signal.SIGINT)
    heard = []
    if not callable(usual) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, lambda *arguments: heard.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if heard:
            usual(*heard[0])


class Kind(IntEnum):
    """What a site shows. A car is moving if it hopped in the last time unit.

    MINUS and PLUS name the entry rate that was in force when the car entered.

    >>> Kind(Road(Parameters(), start="full").kinds()[0])
    <Kind.PLUS_STANDING: 4>
    """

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

    Args:
        parameters: The road.
        start: "empty" (the default), "full", "step", "linear" or "predicted". A ring starts
            "even" (its default) or as one "jam". Either also starts from the cars themselves: a 0
            or 1 for each site, such as another road's `occupied`.
        seed: A whole number that repeats the history, however it is cut into calls of `advance`.
        engine: The method in continuous time: "clocks", "passage", which is many times faster on
            a long open road, or "auto" (the default) for the faster.

    Raises:
        InputError: An argument is out of range.

    Example:
        >>> road = Road(Parameters(length=10), seed=1)
        >>> road.advance(100)
        >>> road.retune(road.parameters.replace(beta=0))
        >>> road.advance(500)
        >>> road.time, road.density
        (600.0, 1.0)
    """

    def __init__(
        self,
        parameters: Parameters,
        *,
        start: Start = "empty",
        seed: int | None = None,
        engine: str = AUTO,
    ) -> None:
        require_parameters(parameters, "Road")
        self._engine = resolve_live_engine(engine, parameters)
        if seed is not None:
            seed = int(SEED.check("seed", seed))
        self._rng = np.random.default_rng(seed)
        if parameters.is_ring:
            is_default = isinstance(start, str) and start == "empty"
            cars = start_profile(parameters, EVEN if is_default else start) > 0
        else:
            cars = draw_cars(start_profile(parameters, start), self._rng)
        self._entrance_of: Callable[[Parameters], Entrance] = Entrance.of
        self._state = RoadState(cars, Entrance.of(parameters), parameters.is_ring)
        self._mover = dynamics_of(parameters).mover(self._rng, self._engine)
        self._parameters = parameters
        self.retune(parameters)

    @property
    def engine(self) -> str:
        """The method in continuous time: "clocks" or "passage"."""
        return self._engine

    @property
    def parameters(self) -> Parameters:
        """The parameters that are in force now."""
        return self._parameters

    @property
    def time(self) -> float:
        """Time units, or steps, since the start."""
        return self._state.time

    @property
    def density(self) -> float:
        """N/L now."""
        return self._state.count / self._parameters.length

    @property
    def seen_density(self) -> float:
        """What the controller goes by: the density on its detector, τ ago."""
        return self._state.entrance.seen / self._state.entrance.detector.length

    @property
    def is_plus(self) -> bool:
        """Whether the controller sees n ≥ N*, so that α+ applies."""
        return self._state.entrance.is_plus

    @property
    def is_ring(self) -> bool:
        """Whether the road is closed."""
        return self._state.is_ring

    @property
    def occupied(self) -> Bools:
        """Whether each site holds a car."""
        return np.not_equal(self._state.regimes(), EMPTY)

    def kinds(self) -> Ints:
        """The Kind of each site."""
        is_standing = self.occupied & (np.frombuffer(self._state.arrived) <= self.time - 1)
        kinds = self._state.regimes().copy()
        kinds[is_standing] += Kind.MINUS_STANDING - Kind.MINUS_MOVING
        return kinds

    def as_replica(self) -> Cells:
        """Return its cars as one replica of a batch has them."""
        return dynamics_of(self._parameters).cells_of_live_road(self._mover, self.occupied)

    def totals(self) -> Totals:
        """`time`, `occupied_time` by site, `exits` and `plus_time`, each summed since the start.

        The difference of two, over the time between them, is a time average.
        """
        return self._state.totals()

    def occupied_time_by_regime(self) -> Floats:
        """How long each site was occupied: [by any car, or by one that entered under α+; site]."""
        plus = self._state.occupied_time(PLUS)
        return np.array([self._state.occupied_time(MINUS) + plus, plus])

    def retune(self, parameters: Parameters) -> None:
        """Change anything but the length, leaving the cars where they are. A ring stays closed."""
        require_parameters(parameters, "retune")
        if parameters.length != self._parameters.length:
            raise InputError(Message("a running road keeps its `length`: make a new Road"))
        if parameters.is_ring and not self.is_ring:
            raise InputError(Message("a running road cannot become a `ring`: make a new Road"))
        if self.is_ring and not parameters.is_ring:
            parameters = parameters.replace(ring=self._parameters.ring)
        if (cars := parameters.ends.cars) not in (None, self._state.count):
            changes = refilled(self.occupied, cars or 0, self._rng) != self.occupied
            for site in np.flatnonzero(changes).tolist():
                self._state.toggle(site)
        if parameters.dynamics != self._parameters.dynamics:
            self._mover = dynamics_of(parameters).mover(self._rng, self._engine)
        self._parameters = parameters
        self._state.entrance.retune(self._entrance_of(parameters), self.time)
        self._mover.retune(parameters, self._state)

    def fill_ring(self, density: float) -> None:
        """Put cars into a ring's widest gaps, or take random ones off, to reach this density."""
        if not self.is_ring:
            raise InputError(Message("only a `ring` has a density that can be set"))
        self.retune(self._parameters.replace(ring=UNIT.check("ring", density)))

    def advance(self, duration: float) -> None:
        """Run for `duration` time units. After Ctrl+C the road stands at some earlier time."""
        end = self.time + _DURATION.check("duration", duration)
        # Ten tenths add up to just under 1, which must not cost a whole step.
        is_just_short = math.isclose(end, math.ceil(end), rel_tol=1e-12, abs_tol=1e-9)
        if is_just_short and self._parameters.rules.discrete:
            end = math.ceil(end)
        self.advance_to(end)

    def advance_to(self, time: float) -> None:
        """Run until the clock reads `time`. One that has passed changes nothing."""
        if not time <= _DURATION.high:  # too late, or NaN
            _DURATION.check("time", time)
        length = self._parameters.length
        if self._engine == LiveEngine.PASSAGE and not self._parameters.rules.discrete:
            longest = max(20 * _UNBROKEN_WORK / (length + 5000), 1)
        else:
            longest = max(_UNBROKEN_WORK / (length + 500), 1)
        while self.time < time:
            with _ctrl_c_deferred():
                self.move(float(min(time, self.time + longest)))

    def step(self) -> None:
        """Advance to the next move, or by 100 time units if there is none in them."""
        with _ctrl_c_deferred():
            self.move(self.time + _LONGEST_STANDSTILL, one_move=True)

    def move(self, until: float, one_move: bool = False) -> None:
        """Advance with no check and no guard against Ctrl+C, as an app does for every row."""
        self._mover.advance(self._state, until, one_move)
        self._state.entrance.see_until(self.time)

    def twin(self) -> "Road":
        """A copy without feedback. Retuned alike, it hears the same random clocks."""
        twin = copy.deepcopy(self)
        twin._entrance_of = Entrance.without_feedback
        # Retuning draws new clocks, so both must do it to stay in step.
        twin.retune(self._parameters)
        self.retune(self._parameters)
        return twin

    def follow_next_car(self, follow: bool = True) -> None:
        """Mark the next car to enter, or on a ring the last to have passed site 1. False stops."""
        state = self._state
        next_to_enter = state.exits + state.count  # cars are numbered in the order of their entry
        if not follow:
            state.followed = None
        elif state.is_ring:
            state.followed = next_to_enter - 1
        else:
            state.followed = next_to_enter
        state.finished_trip = None

    def followed_car(self) -> FollowedCar | None:
        """The marked car's `site`, counted from 0, and its `trip`: when it `entered` and `left`."""
        state = self._state
        if state.followed is None:
            return None
        rank = state.followed - state.exits
        if not 0 <= rank < state.count:
            return FollowedCar(None, state.finished_trip or Trip(None))
        site = int(np.flatnonzero(self.occupied)[-1 - rank])
        return FollowedCar(site, Trip(state.entry_times[rank]))
