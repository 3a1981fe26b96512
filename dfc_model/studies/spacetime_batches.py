"""The replicas of a space-time diagram in `measure`'s own batches, on every core."""

import math
from collections.abc import Callable, Generator
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import BATCH_SIZE, Batch, car_counts
from dfc_model.measuring.ensemble import head_start, new_batch, staggered
from dfc_model.measuring.workers import Workers
from dfc_model.studies.response import LastStretch
from dfc_model.studies.spacetime_record import SpaceTime
from dfc_model.theory.starts import starts_in

_LONGEST_CHUNK = 20_000  # time units, which bounds the memory of a kernel
_MOST_CELLS_AT_ONCE = 4_000_000  # batches × rows × sites
_FEWEST_STAGES = 10  # of the rows, so that Ctrl+C leaves some


class RowSums(NamedTuple):
    """By replica, N when a row begins and the `exits` during it. By site, the time occupied."""

    counts: Ints
    exits: Floats
    occupied_time: Floats

    @classmethod
    def joined(cls, parts: "list[RowSums]") -> "RowSums":
        return cls(
            counts=np.concatenate([part.counts for part in parts]),
            exits=np.concatenate([part.exits for part in parts]),
            occupied_time=np.sum([part.occupied_time for part in parts], axis=0),
        )


def batch_rows(
    record: SpaceTime,
    durations: Floats,
    cores: int,
    report: Callable[[float], None],
    stretches: list[LastStretch],
) -> Generator[RowSums, None, None]:
    """Yield each row's sums for all the roads but the first. `report` hears how far the clock is.

    Each batch adds how its warm-up ended to the `stretches`.
    """
    earlier = record.earlier_parameters
    others = record.replicas - 1
    widths = [min(BATCH_SIZE, others - first) for first in range(0, others, BATCH_SIZE)]
    seeds = np.random.SeedSequence([record.run.seed, 1]).spawn(len(widths))
    starts = cycle(starts_in(earlier, record.run.start))
    batches = [new_batch(earlier, next(starts), seed) for seed in seeds]
    for batch in batches:
        batch.memory = max(earlier.delay, record.parameters.delay)
    pairs = list(zip(batches, widths, strict=True))

    def progress(began: float, duration: float) -> Callable[[int], None]:
        return lambda finished: report(began + duration * finished / len(widths))

    with Workers(min(cores, len(batches))) as workers:
        if record.before and (time := min(head_start(earlier), record.run.warmup)):
            # Roads that began together would swing in step, which is no steady state.
            jobs = [partial(staggered, batch, time, _LONGEST_CHUNK) for batch in batches]
            workers.map(jobs, progress(0, 0))
        warming = [
            partial(_warm_up, *pair, record.run.warmup, record.last_stretch) for pair in pairs
        ]
        stretches += workers.map(warming, progress(0, record.run.warmup))

        old = dynamics_of(earlier)
        new = dynamics_of(record.parameters)
        for batch in batches:
            new.take_over(batch, old)

        fitting = _MOST_CELLS_AT_ONCE // (len(batches) * earlier.length)
        stage = max(min(fitting, math.ceil(len(durations) / _FEWEST_STAGES)), 1)
        for first in range(0, len(durations), stage):
            part = durations[first : first + stage]
            began = record.run.warmup + float(durations[:first].sum())
            recording = [partial(_record, *pair, part.tolist()) for pair in pairs]
            results = workers.map(recording, progress(began, float(part.sum())))
            for sums in zip(*results, strict=True):
                yield RowSums.joined(list(sums))


def _warm_up(batch: Batch, width: int, warmup: float, stretch: float, stop: Bools) -> LastStretch:
    """Run a batch through its warm-up, and return how the first `width` replicas ended it."""
    _, last = _record(batch, width, [warmup - stretch, stretch], stop)
    counts = car_counts(batch.cells)[:width]
    return LastStretch.of(last.counts, counts, last.exits, stretch, batch.cells.shape[-1])


def _record(batch: Batch, width: int, durations: list[float], stop: Bools) -> list[RowSums]:
    """Run a batch through a row for each duration, and sum up its first `width` replicas."""
    sums = []
    for duration in durations:
        counts = car_counts(batch.cells)[:width]
        exits = np.zeros(width)
        occupied = np.zeros(batch.cells.shape[-1])
        while duration > 0 and not stop[0]:
            chunk = batch.advance(float(min(duration, _LONGEST_CHUNK)), stop)
            exits += chunk.exits[:width]
            occupied += chunk.occupied_time[:width].sum(axis=0)
            duration -= _LONGEST_CHUNK
        sums.append(RowSums(counts, exits, occupied))
    return sums
