"""Independent roads that run beside a live one, for a mean with little noise."""

import copy
import math
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range
from dfc_model.dynamics.base.dynamics import Dynamics
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.background import has_failed
from dfc_model.kernels.batch import BATCH_SIZE, Batch, Cells
from dfc_model.live.readiness import batches_are_ready, road_is_ready
from dfc_model.live.road import Road
from dfc_model.model.entrance import Entrance
from dfc_model.model.parameters import Parameters
from dfc_model.theory.starts import batch_cells

REPLICAS = Range(1, 10_000, whole=True)
_MOST_FOR_A_PICTURE = 64
_PICTURE_SITES = 320_000  # replicas × L²: a pixel holds L/50 sites for L/4 time units
_USUAL_NANOSECONDS = 1e7  # The replicas trail their road by no more work than this.


def replicas_for_a_picture(parameters: Parameters) -> int:
    return min(math.ceil(_PICTURE_SITES / parameters.length**2), _MOST_FOR_A_PICTURE)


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


class Replicas:
    """`road` and `count` − 1 others, which follow its clock whenever `catch_up` is called.

    They draw from streams of their own, so `road` does what it would do alone. While their kernel
    is being compiled there are no others, and `join` brings them in later.

    Attributes:
        most_seconds: The processor time that one catching up may take. Replicas that it has not
            reached by then are dropped, so that no number of them holds up the caller.
    """

    def __init__(self, road: Road, count: int = 1, start: str = "empty", seed: int = 0) -> None:
        self.road = road
        self.time = road.time
        self.most_seconds = math.inf
        self._seed = np.random.SeedSequence([seed, 1])
        self._totals = road.totals()
        self._entrance_of: Callable[[Parameters], Entrance] = Entrance.of
        self._dynamics = dynamics_of(road.parameters)
        self._batches: list[Batch] = []
        self._wanted = count
        self._start: str | None = start  # It is None once the road has been changed.
        self.join()

    @property
    def count(self) -> int:
        return self._wanted if self._batches else 1

    @property
    def is_waiting(self) -> bool:
        """Whether the road's own kernel, or that of its replicas, is still being compiled."""
        is_whole = road_is_ready(self.road) and self.count == self._wanted
        return not (is_whole or has_failed())

    @property
    def longest_lag(self) -> float:
        """The time units by which the others may trail the road, and still catch up in a moment."""
        sites = self.road.parameters.length * BATCH_SIZE * _batches_for(self._wanted)
        return _USUAL_NANOSECONDS / (self._dynamics.cost * max(sites, 1))

    def join(self) -> bool:
        """Add the replicas that are wanted, if their kernel is ready. Return whether any came.

        On a young road that has not been changed, they run from time 0. Otherwise they are copies
        of the others, or of the road, and soon go their own ways.
        """
        missing = _batches_for(self._wanted) - len(self._batches)
        if missing <= 0 or not batches_are_ready(self._dynamics):
            return False
        parameters = self.road.parameters
        is_young = self._start is not None and self.time <= self.longest_lag
        originals = [batch.cells for batch in self._batches]
        for number, seed in enumerate(self._seed.spawn(missing)):
            if self._start is not None and is_young:
                cells = batch_cells(
                    parameters, self._start, np.random.default_rng(seed.spawn(1)[0])
                )
            elif originals:
                cells = originals[number % len(originals)]
            else:
                cells = np.array([self.road.as_replica()] * BATCH_SIZE)
            batch = Batch(self._dynamics.simulator(), cells, seed, 2 * parameters.delay)
            if is_young:
                _advanced(self._dynamics, batch, 0.0, self.time)
            self._batches.append(batch)
        return True

    def occupancy(self) -> Floats:
        """Return [replica, site], as it was at the last catching up."""
        others = [self._dynamics.occupied(batch.cells) for batch in self._batches]
        return np.concatenate([self.road.occupied[None], *others], dtype=float)[: self.count]

    def catch_up(self) -> Interval:
        """Bring the others to the road's time, and return what all did since the last call."""
        began = self.time
        before = self._totals
        self.time = self.road.time
        self._totals = self.road.totals()
        _, occupied_time, exits, plus_time = self._totals
        own = (
            occupied_time - before.occupied_time,
            exits - before.exits,
            plus_time - before.plus_time,
        )
        parts = [[np.array([total], float) for total in own]]

        deadline = time.thread_time() + self.most_seconds
        for done, batch in enumerate(self._batches):
            if time.thread_time() > deadline:
                self.resize(1 + done * BATCH_SIZE)
                break
            parts.append(_advanced(self._dynamics, batch, began, self.time))
        sums = (np.concatenate(column)[: self.count] for column in zip(*parts, strict=True))
        return Interval(self.time - began, *sums)

    def advance(self, duration: float) -> Interval:
        """Run the road and the others for so long, and return what they did."""
        self.road.move(self.time + duration)
        return self.catch_up()

    def retune(self, parameters: Parameters) -> None:
        """Change every road. Call `catch_up` first, or the new rates apply to time already past."""
        self.road.retune(parameters)
        self._follow_the_road()

    def twin(self) -> "Replicas":
        """Return copies of them all without feedback."""
        twin = copy.copy(self)
        twin.road = self.road.twin()
        twin._batches = copy.deepcopy(self._batches)
        twin._entrance_of = Entrance.without_feedback
        twin._follow_the_road()
        return twin

    def others_alone(self) -> "Others":
        """Return copies of the batches, which can run ahead without the road and far faster."""
        return Others(self._dynamics, copy.deepcopy(self._batches), self.time)

    def resize(self, count: int) -> None:
        """Drop the last replicas, or add some."""
        self._wanted = count
        self._batches = self._batches[: _batches_for(count)]
        self.join()

    def _follow_the_road(self) -> None:
        before = self._dynamics
        parameters = self.road.parameters
        self._dynamics = dynamics_of(parameters, self._entrance_of(parameters))
        self._start = None
        if self._batches and not batches_are_ready(self._dynamics):
            self._batches = []
        for batch in self._batches:
            self._dynamics.take_over(batch, before)
            batch.memory = 2 * self._dynamics.entrance.delay


class Others:
    """Batches of replicas by themselves. Their spare lanes stand in for the road."""

    def __init__(self, dynamics: Dynamics, batches: list[Batch], time: float) -> None:
        self._dynamics = dynamics
        self._batches = batches
        self.time = time

    def advance(self, duration: float) -> Interval:
        began = self.time
        self.time += duration
        parts = [_advanced(self._dynamics, batch, began, self.time) for batch in self._batches]
        return Interval(duration, *map(np.concatenate, zip(*parts, strict=True)))


def _batches_for(count: int) -> int:
    return math.ceil((count - 1) / BATCH_SIZE)


def _advanced(dynamics: Dynamics, batch: Batch, began: float, end: float) -> list[Floats]:
    """Advance a batch, and return each replica's occupied time, exits and time under α+.

    In discrete time, a part of a step counts with the cars that stand in it.
    """
    if not dynamics.parameters.rules.discrete:
        return list(batch.advance(end - began)[1:])
    standing = partial(_standing, dynamics)
    parts = [standing(batch.cells, -(began % 1))]  # The last call has counted this part already.
    if steps := math.floor(end) - math.floor(began):
        parts.append(list(batch.advance(float(steps))[1:]))
    parts.append(standing(batch.cells, end % 1))
    return [np.sum(column, axis=0) for column in zip(*parts, strict=True)]


def _standing(dynamics: Dynamics, cells: Cells, duration: float) -> list[Floats]:
    """Return the same sums for a time in which no car moves. A negative one takes time back."""
    occupied = dynamics.occupied(cells)
    is_plus = dynamics.entrance.is_plus_for(occupied)
    return [
        np.where(occupied, duration, 0.0),
        np.zeros(len(cells)),
        np.where(is_plus, duration, 0.0),
    ]
