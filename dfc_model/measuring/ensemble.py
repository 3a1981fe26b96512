"""Replicas in batches, each batch with a random stream that no number of cores can change."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import zip_longest
from typing import Any, NamedTuple, Protocol

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import BATCH_SIZE, Batch, Cells, ChunkTotals, Log, Passings, car_counts
from dfc_model.kernels.engines import Engine
from dfc_model.measuring.plan import Plan
from dfc_model.measuring.workers import Job, Workers
from dfc_model.model.parameters import Parameters
from dfc_model.theory.released_policy import planned_period
from dfc_model.theory.starts import draw_cars, start_profile

EXTREME_STARTS = 16
"""Extra replicas, half started empty and half full, that show whether the start is forgotten."""
_LONG_ROAD = 500
_STAGGERED_PERIODS = 4


class BatchObserver(Protocol):
    """What a study adds to one batch, to see more of it than its averages."""

    def observe(
        self, before: Ints, chunk: ChunkTotals, duration: float, log: list[Passings]
    ) -> None:
        """Called in a worker, after each chunk. `before` is the N that each replica began with."""


class Advanced(NamedTuple):
    """What a job returns. A process works on copies of the batch and its observer."""

    batch: Batch
    observer: BatchObserver | None
    chunk: ChunkTotals


class Progressed(NamedTuple):
    """What the replicas did in one chunk, and the extreme starts if they ran too."""

    replicas: ChunkTotals
    extremes: ChunkTotals | None


class Ensemble:
    """The replicas of one measurement, and its extreme starts."""

    def __init__(self, parameters: Parameters, plan: Plan) -> None:
        simulator = dynamics_of(parameters).simulator(plan.engine)
        self._replicas = plan.replicas
        self._count = batch_count(plan)
        extremes_seed, *seeds = np.random.SeedSequence(plan.seed).spawn(1 + self._count)
        starts = [
            *replica_starts(parameters, plan, seeds),
            *_extreme_starts(parameters, plan, extremes_seed),
        ]
        self._batches = [Batch(simulator, cells, seed, parameters.delay) for cells, seed in starts]
        self.observers: list[Any] = [None] * self._count

    def jobs(self, duration: float, with_extremes: bool) -> list[Job[Advanced]]:
        """A job for each batch, the extreme starts last. Hand their results to `take`."""
        batches = self._batches if with_extremes else self._batches[: self._count]
        pairs = zip_longest(batches, self.observers)
        return [partial(_advance, batch, observer, duration) for batch, observer in pairs]

    def take(self, results: list[Advanced]) -> Progressed:
        """Keep the batches that the jobs have advanced, and join what they counted."""
        self._batches[: len(results)] = [result.batch for result in results]
        self.observers = [result.observer for result in results[: self._count]]
        chunks = [result.chunk for result in results]
        replicas = _first_of(joined(chunks[: self._count]), self._replicas)
        extreme_chunks = chunks[self._count :]
        if not extreme_chunks:
            return Progressed(replicas, None)
        each = EXTREME_STARTS // len(extreme_chunks)
        return Progressed(replicas, joined([_first_of(chunk, each) for chunk in extreme_chunks]))

    def stagger(
        self, workers: Workers, time: float, longest: float, report: Callable[[int], None]
    ) -> None:
        """Give each replica a head start of its own, of up to `time`.

        Under a delay, replicas that began together would swing in step, and agree on a biased mean.
        """
        jobs = [partial(staggered, batch, time, longest) for batch in self._batches]
        self._batches = workers.map(jobs, report)


def batch_count(plan: Plan) -> int:
    return math.ceil(plan.replicas / BATCH_SIZE[plan.engine])


def joined(chunks: list[ChunkTotals]) -> ChunkTotals:
    return ChunkTotals(*(np.concatenate(parts) for parts in zip(*chunks, strict=True)))


def _first_of(chunk: ChunkTotals, replicas: int) -> ChunkTotals:
    return ChunkTotals(*(part[:replicas] for part in chunk))


def replica_starts(
    parameters: Parameters, plan: Plan, seeds: list[np.random.SeedSequence]
) -> Iterator[tuple[Cells, np.random.SeedSequence]]:
    """The cars that each batch starts with, and its seed."""
    profile = start_profile(parameters, plan.start)
    size = BATCH_SIZE[plan.engine]
    for index, seed in enumerate(seeds):
        # A SIMD batch has a fixed width, and its spare lanes cost nothing.
        width = size if plan.engine == Engine.NUMBA else min(size, plan.replicas - index * size)
        rng = np.random.default_rng(seed)
        yield np.array([_draw_replica(profile, rng) for _ in range(width)], np.int8), seed


def _extreme_starts(
    parameters: Parameters, plan: Plan, seed: np.random.SeedSequence
) -> list[tuple[Cells, np.random.SeedSequence]]:
    """The empty roads come first, and then the full ones."""
    cells = np.zeros((EXTREME_STARTS, parameters.length), np.int8)
    cells[EXTREME_STARTS // 2 :] = 1
    if parameters.length <= _LONG_ROAD or plan.warmup >= 10 * parameters.length:
        return [(cells, seed)]
    # In one batch, each car would cost the whole road: more than so short a run does.
    copies = 2 if plan.engine == Engine.NUMBA else 1  # to fill the lanes
    halves = [np.tile(half, (copies, 1)) for half in np.split(cells, 2)]
    return list(zip(halves, seed.spawn(2), strict=True))


def _advance(
    batch: Batch, observer: BatchObserver | None, duration: float, stop: Bools
) -> Advanced:
    before = car_counts(batch.cells)
    log: Log = [] if observer else None
    chunk = batch.advance(duration, stop, log)
    if observer and log and not stop[0]:
        observer.observe(before, chunk, duration, log)
    return Advanced(batch, observer, chunk)


def longest_head_start(parameters: Parameters, plan: Plan) -> float:
    """The time over which replicas are `staggered`. It is 0 for a road that does not swing."""
    return min(_STAGGERED_PERIODS * planned_period(parameters), plan.warmup)


def staggered(batch: Batch, time: float, longest: float, stop: Bools) -> Batch:
    """Run the batch for up to `time`, and keep each replica as it was at a random moment."""
    rng = np.random.default_rng(batch.seed.spawn(1)[0])
    ends = np.ceil(rng.uniform(0, time, len(batch.cells))).clip(1)
    kept_cells = {}
    kept_past = {}
    now = 0.0
    for replica in ends.argsort().tolist():
        while now < ends[replica] and not stop[0]:
            duration = min(float(ends[replica]) - now, math.ceil(longest))
            batch.advance(duration, stop)
            now += duration
        kept_cells[replica] = batch.cells[replica].copy()
        kept_past[replica] = batch.past[replica]
    batch.cells = np.array([kept_cells[replica] for replica in range(len(ends))])
    batch.past = [kept_past[replica] for replica in range(len(ends))]
    return batch


def _draw_replica(profile: Floats, rng: np.random.Generator) -> Bools:
    """A long road gets the expected number of cars in each part, placed at random.

    A batch pays for every site between its replicas' places for one car, and this keeps them close.
    """
    if len(profile) <= _LONG_ROAD:
        return draw_cars(profile, rng)
    cars = np.zeros(len(profile), bool)
    rank = rng.random(len(profile)) - profile  # the lowest get the cars
    begins = np.arange(0, len(profile), _LONG_ROAD)
    totals = np.floor(np.cumsum(np.add.reduceat(profile, begins)) + rng.random())
    for begin, count in zip(begins, np.diff(totals, prepend=0).astype(int), strict=True):
        cars[begin + np.argsort(rank[begin : begin + _LONG_ROAD])[:count]] = True
    return cars
