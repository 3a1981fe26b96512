"""The interface between `measure` and a simulator.

One chunk hands the next its configuration and, under a delay τ, the last τ of its detector's
passings.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dfc_model.basics.arrays import Bools, Floats, Ints

BATCH_SIZE = 16
"""Replicas in a batch, one for each lane of a vector. Batches, not threads, own random streams."""

Cells = NDArray[Any]
"""The cars of a batch, as [replica, site] with 1 for a car.

Cars with speeds come as [replica, place or speed, car], leader first and filled up with NaN.
"""


def car_counts(cells: Cells) -> Ints:
    """Return N of each replica."""
    is_car = cells if cells.ndim == 2 else ~np.isnan(cells[:, 0])
    counts: Ints = np.count_nonzero(is_car, axis=1)
    return counts


class ChunkTotals(NamedTuple):
    """What happened in each replica of a batch. A ring's `exits` are the mean over its bonds."""

    cells: Cells
    occupied_time: Floats
    exits: Floats
    plus_time: Floats

    @classmethod
    def blank(cls, replicas: int, length: int) -> "ChunkTotals":
        return cls(
            cells=np.zeros((replicas, length), np.int8),
            occupied_time=np.zeros((replicas, length)),
            exits=np.zeros(replicas),
            plus_time=np.zeros(replicas),
        )


class Passings(NamedTuple):
    """When cars entered one replica, or its detector, during a chunk, and when cars left it."""

    entries: Floats
    exits: Floats

    @classmethod
    def of_steps(cls, flows: Ints) -> "Passings":
        """From how many entered and left in each step, as [0 or 1, step]."""
        times = np.arange(1.0, flows.shape[1] + 1)
        return cls(times.repeat(flows[0]), times.repeat(flows[1]))

    @classmethod
    def of_counts(cls, counts: Ints) -> "Passings":
        """From the cars before and after each step. An entry and an exit in one step cancel."""
        changes = np.diff(counts)
        return cls.of_steps(np.maximum([changes, -changes], 0))

    @classmethod
    def of_cars(cls, times: Floats, horizon: float) -> "Passings":
        """From [0 or 1, car], where what happened earlier is at 0, and later at the horizon."""

        def within_the_chunk(row: Floats) -> Floats:
            begin, end = row.searchsorted([1e-300, horizon])
            return row[begin:end]

        entries, exits = times
        return cls(within_the_chunk(entries), within_the_chunk(exits))

    def followed_by(self, later: "Passings", duration: float, memory: float) -> "Passings":
        """The last `memory` time units of both, on a clock that reads 0 at the end of `later`."""
        entries = np.concatenate((self.entries, later.entries)) - duration
        exits = np.concatenate((self.exits, later.exits)) - duration
        return Passings(entries[entries > -memory], exits[exits > -memory])

    def net_after(self, times: Floats) -> Ints:
        """How many more cars entered than left, after each of `times`."""
        entered = len(self.entries) - self.entries.searchsorted(times, "right")
        left = len(self.exits) - self.exits.searchsorted(times, "right")
        return entered - left


NO_PASSINGS = Passings(np.empty(0), np.empty(0))
Past = Sequence[Passings]
"""For each replica, its detector's passings at times up to 0. Read only under a delay."""
Log = list[Passings] | None
"""If it is a list, a simulator adds each replica's Passings to it."""


class Chunk(NamedTuple):
    """What a simulator is to do. Once `stop[0]` is set, it returns soon with any result."""

    cells: Cells
    duration: float
    rng: np.random.Generator
    stop: Bools
    log: Log
    detector_log: Log
    past: Past


Simulator = Callable[[Chunk], ChunkTotals]

NEVER = np.zeros(1, bool)
"""The `stop` of a chunk that nothing can stop."""


class Batch:
    """Replicas that advance together. `past` reaches back by the time `memory`."""

    def __init__(
        self, simulator: Simulator, cells: Cells, seed: np.random.SeedSequence, memory: float
    ) -> None:
        self.simulator = simulator
        self.cells = cells
        self.memory = memory
        self.rng = np.random.default_rng(seed)
        self.forget()

    def forget(self) -> None:
        """The controller then takes what it counts now for what it has always counted."""
        self.past = [NO_PASSINGS] * len(self.cells)

    def advance(self, duration: float, stop: Bools = NEVER, log: Log = None) -> ChunkTotals:
        """Run one chunk, and keep the cars for the next."""
        if not duration:
            return ChunkTotals.blank(len(self.cells), self.cells.shape[-1])._replace(
                cells=self.cells
            )
        detector_log: Log = [] if self.memory else None
        totals = self.simulator(
            Chunk(self.cells, duration, self.rng, stop, log, detector_log, self.past)
        )
        self.cells = totals.cells
        if detector_log and not stop[0]:
            pairs = zip(self.past, detector_log, strict=True)
            self.past = [past.followed_by(new, duration, self.memory) for past, new in pairs]
        return totals
