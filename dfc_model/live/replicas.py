"""Independent roads that run beside a live one, for a mean with little noise."""

import copy
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools, Floats
from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import Batch, Passings
from dfc_model.kernels.engines import Engine
from dfc_model.live.road import Road
from dfc_model.model.entrance import Entrance
from dfc_model.model.parameters import Parameters
from dfc_model.theory.starts import draw_cars, start_profile

REPLICAS = Range(1, 10_000, whole=True)
_MOST_FOR_A_PICTURE = 64
_MOST_RINGS = 8  # rings are moved one by one, which costs more
_PICTURE_SITES = 320_000  # replicas × L²: a pixel holds L/50 sites for L/4 time units
_LONGEST_CHUNK = 3e6  # sites × time units
_NEVER = np.zeros(1, bool)


def replicas_for_a_picture(parameters: Parameters) -> int:
    most = _MOST_RINGS if parameters.is_ring else _MOST_FOR_A_PICTURE
    return min(math.ceil(_PICTURE_SITES / parameters.length**2), most)


def check_replicas(count: object, length: int, most_sites: int) -> int:
    count = int(REPLICAS.check("replicas", count))
    most = max(most_sites // length, 1)
    if count > most:
        raise InputError(
            Message("`replicas` must be from 1 to {:,} on a road this long, for memory", most)
        )
    return count


class Interval(NamedTuple):
    """What happened in `duration` time units, by replica. The first is the road that is shown."""

    duration: float
    occupied_time: Floats
    exits: Floats
    plus_time: Floats
    plus_occupied_time: Floats
    """By site, summed over the replicas: the part that is due to cars which entered under α+."""

    def means(self) -> Floats:
        """[all cars, or only those from α+; site]: the mean over the time and the replicas."""
        sums = np.array([self.occupied_time.sum(axis=0), self.plus_occupied_time])
        return sums / max(self.duration * len(self.exits), 1e-300)


class _Sums(NamedTuple):
    """Integrals over time, with a row for each replica. Open roads share one row of the last."""

    occupied_time: Floats
    exits: Floats
    plus_time: Floats
    plus_occupied_time: Floats


class Replicas:
    """`road` and `count` − 1 others, which follow its clock whenever `catch_up` is called.

    They draw from streams of their own, so `road` does what it would do alone.
    """

    def __init__(self, road: Road, count: int = 1, start: str = "empty", seed: int = 0) -> None:
        self.road = road
        self._seed = np.random.SeedSequence([seed, 1])
        self._roads = [road]
        self._others: _OpenRoads | None = None
        parameters = road.parameters
        rng = np.random.default_rng(self._seed.spawn(1)[0])
        if road.is_ring:
            seeds = rng.integers(2**62, size=count - 1).tolist()
            self._roads += [Road(parameters, start=start, seed=s) for s in seeds]
        elif count > 1:
            profile = start_profile(parameters, start)
            cars = np.array([draw_cars(profile, rng) for _ in range(count - 1)])
            self._others = _OpenRoads(parameters, cars, self._seed)
        self._entrance_of: Callable[[Parameters], Entrance] = Entrance.of
        self.time = road.time
        self._totals = self._sum_up()

    @property
    def count(self) -> int:
        others = len(self._others.is_plus) if self._others else 0
        return len(self._roads) + others

    def occupancy(self) -> Floats:
        """[replica, site], as it was at the last catching up."""
        others = list(self._others.occupied) if self._others else []
        return np.array([*(road.occupied for road in self._roads), *others], float)

    def catch_up(self) -> Interval:
        """Bring the others to the road's time, and return what all did since the last call."""
        began = self.time
        self.time = self.road.time
        for road in self._roads[1:]:
            road.advance_to(self.time)
        before = self._totals
        self._totals = self._sum_up()
        sums = _Sums(*map(np.subtract, self._totals, before))
        if self._others:
            others = self._others.advance(began, self.time)
            sums = _Sums(*map(np.concatenate, zip(sums, others, strict=True)))
        return Interval(
            duration=self.time - began,
            occupied_time=sums.occupied_time,
            exits=sums.exits,
            plus_time=sums.plus_time,
            plus_occupied_time=sums.plus_occupied_time.sum(axis=0),
        )

    def retune(self, parameters: Parameters) -> None:
        """Change every road. Call `catch_up` first, or the new rates apply to time already past."""
        for road in self._roads:
            road.retune(parameters)
        if self._others:
            self._others.retune(parameters, self._entrance_of(parameters))

    def twin(self) -> "Replicas":
        """Copies of them all without feedback."""
        twin = copy.copy(self)
        twin.road = self.road.twin()
        twin._others = copy.deepcopy(self._others)
        twin._entrance_of = Entrance.without_feedback
        twin._roads = [twin.road]
        if twin._others:
            parameters = self.road.parameters
            twin._others.retune(parameters, Entrance.without_feedback(parameters))
        return twin

    def resize(self, count: int) -> None:
        """Drop the last replicas, or add copies of open roads, which soon go their own ways."""
        road = self.road
        if road.is_ring:
            self._roads = self._roads[:count]
            self._totals = _Sums(*(part[:count] for part in self._totals))
        elif count == 1:
            self._others = None
        else:
            if self._others is None:
                self._others = _OpenRoads(road.parameters, road.occupied[None], self._seed)
            self._others.resize(count - 1)
            self._others.retune(road.parameters, self._entrance_of(road.parameters))

    def _sum_up(self) -> _Sums:
        by_regime = np.array([road.occupied_time_by_regime() for road in self._roads])
        totals = [road.totals() for road in self._roads]
        return _Sums(
            occupied_time=by_regime[:, 0],
            exits=np.array([each.exits for each in totals], float),
            plus_time=np.array([each.plus_time for each in totals], float),
            plus_occupied_time=by_regime[:, 1],
        )


class _OpenRoads:
    """A batch of NumPy's engine. `is_plus` holds each car's regime, from the leader back."""

    def __init__(self, parameters: Parameters, cars: Bools, seed: np.random.SeedSequence) -> None:
        # The default dynamics has cells of 0 and 1, and hands them over to the road's own.
        self._dynamics = dynamics_of(Parameters())
        self.occupied = cars
        self._batch = Batch(self._dynamics.simulator(Engine.NUMPY), cars.astype(np.int8), seed, 0)
        entrance = Entrance.of(parameters)
        self.is_plus = list(map(np.full, cars.sum(axis=1), entrance.is_plus_for(cars)))
        self.retune(parameters, entrance)

    def retune(self, parameters: Parameters, entrance: Entrance) -> None:
        before = self._dynamics
        self._dynamics = dynamics_of(parameters, entrance)
        self._dynamics.take_over(self._batch, before, self._dynamics.simulator(Engine.NUMPY))
        self._batch.memory = 2 * entrance.delay

    def resize(self, count: int) -> None:
        batch = self._batch
        replicas = (np.arange(count) % len(self.is_plus)).tolist()
        batch.cells = batch.cells[replicas]
        self.occupied = self.occupied[replicas]
        batch.past = [batch.past[k] for k in replicas]
        self.is_plus = [self.is_plus[k] for k in replicas]

    def advance(self, began: float, end: float) -> _Sums:
        """In discrete time, a part of a step counts with the cars that stand in it."""
        parameters = self._dynamics.parameters
        time = math.floor(began) if parameters.rules.discrete else began
        last = math.floor(end) if parameters.rules.discrete else end
        longest = math.ceil(_LONGEST_CHUNK / len(self.is_plus) / parameters.length) + 50
        sums = self._standing_for(time - began)  # the last call has counted this part already
        while time < last:
            duration = min(last - time, longest)
            sums = _Sums(*map(np.add, sums, self._run_for(duration)))
            time = min(time + duration, last)
        return _Sums(*map(np.add, sums, self._standing_for(end - last)))

    def _standing_for(self, duration: float) -> _Sums:
        """The sums of a time in which no car moves. It may be negative, to take one back."""
        are_above = self._dynamics.entrance.is_plus_for(self.occupied)
        return _Sums(
            occupied_time=np.where(self.occupied, float(duration), 0.0),
            exits=np.zeros(len(self.is_plus)),
            plus_time=np.where(are_above, float(duration), 0.0),
            plus_occupied_time=duration * self._plus_cars()[None],
        )

    def _run_for(self, duration: float) -> _Sums:
        """A site's share of α+ cars is taken as the mean of those before and after the chunk."""
        cars = self.occupied.sum(axis=0)
        plus_cars = self._plus_cars()
        log: list[Passings] = []
        newcomers: list[Bools] = []
        chunk = self._batch.advance(duration, _NEVER, log, newcomers)
        self.occupied = self._dynamics.occupied(chunk.cells)
        # No car overtakes, so the first in is the first out.
        self.is_plus = [
            np.concatenate([earlier, new])[len(passings.exits) :]
            for earlier, new, passings in zip(self.is_plus, newcomers, log, strict=True)
        ]
        cars = cars + self.occupied.sum(axis=0)
        plus_cars = plus_cars + self._plus_cars()
        plus_occupied_time = chunk.occupied_time.sum(axis=0) * plus_cars / np.maximum(cars, 1)
        return _Sums(chunk.occupied_time, chunk.exits, chunk.plus_time, plus_occupied_time[None])

    def _plus_cars(self) -> Floats:
        """By site: in how many replicas it holds a car that entered under α+."""
        _, sites_from_exit = self.occupied[:, ::-1].nonzero()
        counts = np.bincount(sites_from_exit, np.concatenate(self.is_plus), self.occupied.shape[1])
        return counts[::-1].astype(float)
