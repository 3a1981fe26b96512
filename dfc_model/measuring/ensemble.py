"""Replicas in batches, each batch with a random stream that no number of cores can change."""

import math
from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import Any, Protocol

import numpy as np

from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import BATCH_SIZE, Batch, ChunkTotals, Passings, car_counts
from dfc_model.measuring.settings import Settings
from dfc_model.measuring.workers import Job, Workers
from dfc_model.model.arrays import Bools, Floats, Ints
from dfc_model.model.parameters import Parameters
from dfc_model.theory.starts import draw_cars, start_profile

EXTREME_STARTS = 16
"""Extra replicas, half started empty and half full, that show whether the start is forgotten."""
_LONG_ROAD = 500


class BatchObserver(Protocol):
    """What a study adds to one batch, to see more of it than its averages."""

    def observe(
        self, before: Ints, chunk: ChunkTotals, duration: float, log: list[Passings]
    ) -> None:
        """Called in a worker, after each chunk. `before` is the N that each replica began with."""


Advanced = tuple[Batch, BatchObserver | None, ChunkTotals]


class Ensemble:
    """The replicas of one measurement, and its extreme starts."""

    def __init__(self, parameters: Parameters, settings: Settings) -> None:
        simulator = dynamics_of(parameters).simulator(settings.engine)
        batch = partial(Batch, simulator, memory=parameters.delay)
        size, self._replicas = BATCH_SIZE[settings.engine], settings.replicas
        profile = start_profile(parameters, settings.start)
        extremes_seed, *seeds = np.random.SeedSequence(settings.seed).spawn(
            1 + batch_count(settings)
        )
        self._batches = []
        for index, seed in enumerate(seeds):
            # A SIMD batch has a fixed width, and its spare SIMD lanes cost nothing.
            width = (
                size if settings.engine == "numba" else min(size, settings.replicas - index * size)
            )
            rng = np.random.default_rng(seed)
            cells = np.array([_draw_replica(profile, rng) for _ in range(width)], np.int8)
            self._batches.append(batch(cells, seed))
        self._count = len(seeds)
        extremes = np.zeros((EXTREME_STARTS, parameters.length), np.int8)
        extremes[EXTREME_STARTS // 2 :] = 1
        if parameters.length > _LONG_ROAD and settings.warmup < 10 * parameters.length:
            # In one batch, each car would cost the whole road: more than so short a run does.
            self._batches += [
                batch(np.tile(half, (2 if settings.engine == "numba" else 1, 1)), seed)
                for half, seed in zip(np.split(extremes, 2), extremes_seed.spawn(2), strict=True)
            ]
        else:
            self._batches.append(batch(extremes, extremes_seed))
        self.observers: list[Any] = [None] * self._count

    def jobs(self, duration: float, with_extremes: bool) -> list[Job[Advanced]]:
        """One for each batch, with the extreme starts' last. Hand their results to `take`."""
        batches = self._batches if with_extremes else self._batches[: self._count]
        return [partial(_advance, *pair, duration) for pair in zip_longest(batches, self.observers)]

    def take(self, results: list[Advanced]) -> tuple[ChunkTotals, ChunkTotals]:
        """What the replicas did, and the extreme starts. A process returns a copy of its batch."""
        self._batches[: len(results)] = [batch for batch, _, _ in results]
        self.observers = [observer for _, observer, _ in results[: self._count]]
        chunks = [chunk for _, _, chunk in results]
        replicas, extremes = chunks[: self._count], chunks[self._count :] or chunks[:1]
        joined = _joined(extremes, EXTREME_STARTS // len(extremes), EXTREME_STARTS)
        return _joined(replicas, self._replicas, self._replicas), joined

    def stagger(
        self, workers: Workers, time: float, longest: float, report: Callable[[int], None]
    ) -> None:
        """Give each replica a head start of its own, of up to `time`.

        Under a delay, replicas that began together would swing in step, and agree on a biased mean.
        """
        jobs = [partial(_staggered, batch, time, longest) for batch in self._batches]
        self._batches = workers.map(jobs, report)


def batch_count(settings: Settings) -> int:
    return math.ceil(settings.replicas / BATCH_SIZE[settings.engine])


def _joined(chunks: list[ChunkTotals], each: int, total: int) -> ChunkTotals:
    columns = zip(*chunks, strict=True)
    return ChunkTotals(
        *(np.concatenate([part[:each] for part in parts])[:total] for parts in columns)
    )


def _advance(
    batch: Batch, observer: BatchObserver | None, duration: float, stop: Bools
) -> Advanced:
    before, log = car_counts(batch.cells), list[Passings]() if observer else None
    chunk = batch.advance(duration, stop, log)
    if observer and log and not stop[0]:
        observer.observe(before, chunk, duration, log)
    return batch, observer, chunk


def _staggered(batch: Batch, time: float, longest: float, stop: Bools) -> Batch:
    """Run the batch for up to `time`, and keep each replica as it was at a random moment."""
    rng = np.random.default_rng(batch.seed.spawn(1)[0])
    ends = np.ceil(rng.uniform(0, time, len(batch.cells))).clip(1)
    kept, now = {}, 0.0
    for replica in ends.argsort().tolist():
        while now < ends[replica] and not stop[0]:
            batch.advance(duration := min(float(ends[replica]) - now, math.ceil(longest)), stop)
            now += duration
        kept[replica] = batch.cells[replica].copy(), batch.past[replica]
    batch.cells = np.array([kept[replica][0] for replica in sorted(kept)])
    batch.past = [kept[replica][1] for replica in sorted(kept)]
    return batch


def _draw_replica(profile: Floats, rng: np.random.Generator) -> Bools:
    """A long road gets the expected number of cars in each part, placed at random.

    A batch pays for every site between its replicas' places for one car, and this keeps them close.
    """
    if len(profile) <= _LONG_ROAD:
        return draw_cars(profile, rng)
    cars, uniform = np.zeros(len(profile), bool), rng.random(len(profile)) - profile
    begins = np.arange(0, len(profile), _LONG_ROAD)
    totals = np.floor(np.cumsum(np.add.reduceat(profile, begins)) + rng.random())
    for begin, count in zip(begins, np.diff(totals, prepend=0).astype(int), strict=True):
        cars[begin + np.argsort(uniform[begin : begin + _LONG_ROAD])[:count]] = True
    return cars
