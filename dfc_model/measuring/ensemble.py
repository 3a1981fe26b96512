"""Replicas in batches, each batch with a random stream that no number of cores can change."""

import math
from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import Any, NamedTuple, Protocol

import numpy as np

from dfc_model.basics.arrays import Bools, Ints
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import BATCH_SIZE, Batch, ChunkTotals, Log, Passings, car_counts
from dfc_model.measuring.plan import Plan
from dfc_model.measuring.workers import Job, Workers
from dfc_model.model.ends import EVEN, JAM
from dfc_model.model.parameters import Parameters
from dfc_model.theory.released_policy import planned_period
from dfc_model.theory.starts import batch_cells

EXTREME_STARTS = 16
"""Extra replicas, half started empty and half full, that show whether the start is forgotten."""
_STAGGERED_PERIODS = 4


class BatchObserver(Protocol):
    """What a study adds to one batch, to see more of it than its averages."""

    def observe(
        self, before: Ints, chunk: ChunkTotals, duration: float, log: list[Passings]
    ) -> None:
        """Called in a worker, after each chunk. `before` is the N that each replica began with."""


class Progressed(NamedTuple):
    """What the replicas did in one chunk, and the extreme starts if they ran too."""

    replicas: ChunkTotals
    extremes: ChunkTotals | None


class Ensemble:
    """The replicas of one measurement, and its extreme starts."""

    def __init__(self, parameters: Parameters, plan: Plan) -> None:
        self._replicas = plan.replicas
        self._count = batch_count(plan)
        extremes_seed, *seeds = np.random.SeedSequence(plan.seed).spawn(1 + self._count)
        starts = [
            *((plan.start, seed) for seed in seeds),
            *zip(_extreme_starts(parameters, plan), extremes_seed.spawn(2), strict=False),
        ]
        self._batches = [new_batch(parameters, start, seed) for start, seed in starts]
        self.observers: list[Any] = [None] * self._count

    def jobs(self, duration: float, with_extremes: bool) -> list[Job[ChunkTotals]]:
        """A job for each batch, the extreme starts last. Hand their results to `take`."""
        batches = self._batches if with_extremes else self._batches[: self._count]
        pairs = zip_longest(batches, self.observers)
        return [partial(_advance, batch, observer, duration) for batch, observer in pairs]

    def take(self, chunks: list[ChunkTotals]) -> Progressed:
        """Join what the jobs have counted."""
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
        workers.map(jobs, report)


def batch_count(plan: Plan) -> int:
    return math.ceil(plan.replicas / BATCH_SIZE)


def joined(chunks: list[ChunkTotals]) -> ChunkTotals:
    return ChunkTotals(*(np.concatenate(parts) for parts in zip(*chunks, strict=True)))


def _first_of(chunk: ChunkTotals, replicas: int) -> ChunkTotals:
    return ChunkTotals(*(part[:replicas] for part in chunk))


def new_batch(parameters: Parameters, start: str, seed: np.random.SeedSequence) -> Batch:
    cells = batch_cells(parameters, start, np.random.default_rng(seed.spawn(1)[0]))
    return Batch(dynamics_of(parameters).simulator(), cells, seed, parameters.delay)


def _extreme_starts(parameters: Parameters, plan: Plan) -> list[str]:
    if parameters.is_ring:
        return [JAM if plan.start == EVEN else EVEN]
    return ["empty", "full"]


def _advance(
    batch: Batch, observer: BatchObserver | None, duration: float, stop: Bools
) -> ChunkTotals:
    before = car_counts(batch.cells)
    log: Log = [] if observer else None
    chunk = batch.advance(duration, stop, log)
    if observer and log and not stop[0]:
        observer.observe(before, chunk, duration, log)
    return chunk


def longest_head_start(parameters: Parameters, warmup: float) -> float:
    """The time over which replicas are `staggered`. It is 0 for a road that does not swing."""
    return min(_STAGGERED_PERIODS * planned_period(parameters), warmup)


def staggered(batch: Batch, time: float, longest: float, stop: Bools) -> None:
    """Run the batch for up to `time`, and keep each replica as it was at a random moment."""
    rng = batch.rng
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
