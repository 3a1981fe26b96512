"""Replicas in batches, each batch with a random stream that no number of cores can change."""

import math
from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import Any, Protocol

import numpy as np

from dfc_model.basics.arrays import Bools, Ints
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import BATCH_SIZE, Batch, ChunkTotals, Log, Passings, car_counts
from dfc_model.measuring.workers import Workers
from dfc_model.model.parameters import Parameters
from dfc_model.theory.starts import BOTH, batch_cells, starts_in

_CHUNK_NANOSECONDS = 5e6  # For each replica. A batch then takes 0.1 s, which is all Ctrl+C loses.
_CALL_NANOSECONDS = 1.5e5  # A chunk costs a batch this much, however little happens in it.
_STAGGERED_DELAYS = 16  # That is about four periods of the swing.


class BatchObserver(Protocol):
    """What a study adds to one batch, to see more of it than its averages."""

    def observe(
        self, before: Ints, chunk: ChunkTotals, duration: float, log: list[Passings]
    ) -> None:
        """Take in a chunk, in a worker. `before` is the N that each replica began it with."""


class Ensemble:
    """The replicas of one measurement: a group of whole batches for each of its `starts`.

    Attributes:
        groups: The lanes of each start. Spare lanes cost nothing, so the tests use them all.
        reported: The lanes that the result is made of, which are as many as were asked for.
        time: How long each replica has run.
        work: Roughly the nanoseconds that all this has taken, counted and not timed.
        exits: The cars that have left each road so far, on average.
    """

    def __init__(self, parameters: Parameters, start: str, replicas: int, seed: int) -> None:
        self._parameters = parameters
        self._dynamics = dynamics_of(parameters)
        self.starts = starts_in(parameters, start)
        seeds = np.random.SeedSequence(seed)
        self.batches: list[Batch] = []
        self.groups: list[Ints] = []
        reported = []
        for own, share in zip(
            self.starts, np.array_split(range(replicas), len(self.starts)), strict=True
        ):
            first = self.lanes
            count = math.ceil(len(share) / BATCH_SIZE)
            self.batches += [new_batch(parameters, own, each) for each in seeds.spawn(count)]
            self.groups.append(np.arange(first, self.lanes))
            reported.append(first + np.arange(len(share)))
        self.reported: Ints = np.concatenate(reported)
        self.observers: list[Any] = []
        self.time = 0.0
        self.work = 0.0
        self.exits = 0.0

        # All sites of a uniform ring are alike, so each replica may begin on any of them. Its jam,
        # or the stripes of its even cars, then leave no mark on the mean profile.
        self._turns = None
        if start == BOTH and parameters.is_ring and not parameters.bottleneck_site:
            self._turns = np.random.default_rng(seed).integers(parameters.length, size=self.lanes)

    @property
    def lanes(self) -> int:
        return BATCH_SIZE * len(self.batches)

    @property
    def longest_chunk(self) -> float:
        """It follows from the work and not from the clock, so that a seed repeats."""
        length = self._parameters.length
        # Replicas place a given car some √L sites apart. Each chunk pays for that spread once.
        return max(
            _CHUNK_NANOSECONDS / self._dynamics.cost / max(length, 50), 100 * math.sqrt(length)
        )

    def advance(
        self, duration: float, workers: Workers, report: Callable[[float], None]
    ) -> ChunkTotals:
        """Run all replicas through one chunk. `report` hears the time as each batch finishes."""
        pairs = zip_longest(self.batches, self.observers)
        jobs = [partial(_advance, batch, observer, duration) for batch, observer in pairs]
        chunks = workers.map(jobs, lambda done: report(self.time + duration * done / len(jobs)))
        chunk = ChunkTotals(*(np.concatenate(parts) for parts in zip(*chunks, strict=True)))

        self.time += duration
        self.exits += float(chunk.exits.mean())
        self.work += _CALL_NANOSECONDS * len(jobs) + self._dynamics.work(chunk, duration)
        if self._turns is not None:
            chunk.occupied_time[:] = list(map(np.roll, chunk.occupied_time, self._turns))
        return chunk

    def stagger(self, time: float, workers: Workers, report: Callable[[int], None]) -> None:
        """Give each replica a head start of its own, of up to `time`."""
        workers.map(
            [partial(staggered, batch, time, self.longest_chunk) for batch in self.batches], report
        )


def new_batch(parameters: Parameters, start: str, seed: np.random.SeedSequence) -> Batch:
    cells = batch_cells(parameters, start, np.random.default_rng(seed.spawn(1)[0]))
    return Batch(dynamics_of(parameters).simulator(), cells, seed, parameters.delay)


def _advance(
    batch: Batch, observer: BatchObserver | None, duration: float, stop: Bools
) -> ChunkTotals:
    if observer is None:
        return batch.advance(duration, stop)
    before = car_counts(batch.cells)
    log: Log = []
    chunk = batch.advance(duration, stop, log)
    if log and not stop[0]:
        observer.observe(before, chunk, duration, log)
    return chunk


def head_start(parameters: Parameters) -> float:
    """Return the time over which replicas are `staggered`, or 0 if they need not be.

    Where control acts late, or cars move without chance, replicas that began together would swing
    in step, and agree on a biased mean.
    """
    return max(
        _STAGGERED_DELAYS * parameters.whole_delay,
        4.0 * parameters.length * parameters.is_deterministic,
    )


def staggered(batch: Batch, time: float, longest: float, stop: Bools) -> None:
    """Run the batch for up to `time`, and keep each replica as it was at a random moment."""
    ends = np.ceil(batch.rng.uniform(0, time, len(batch.cells))).clip(1)
    kept_cells = {}
    kept_past = {}
    now = 0.0
    for replica in ends.argsort().tolist():
        while now < ends[replica] and not stop[0]:
            duration = min(float(ends[replica]) - now, math.ceil(longest))
            batch.advance(float(duration), stop)
            now += duration
        kept_cells[replica] = batch.cells[replica].copy()
        kept_past[replica] = batch.past[replica]
    batch.cells = np.array([kept_cells[replica] for replica in range(len(ends))])
    batch.past = [kept_past[replica] for replica in range(len(ends))]
