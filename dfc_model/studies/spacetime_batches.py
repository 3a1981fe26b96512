"""The replicas of a space-time diagram in `measure`'s own batches, on every core."""

import math
from collections.abc import Callable, Generator
from functools import partial
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import BATCH_SIZE, Batch, Log, car_counts
from dfc_model.kernels.engines import Engine
from dfc_model.measuring.ensemble import longest_head_start, replica_starts, staggered
from dfc_model.measuring.plan import Plan
from dfc_model.measuring.workers import Workers
from dfc_model.studies.response import SHARE_BEFORE, LastStretch
from dfc_model.studies.spacetime_record import SpaceTime

_LONGEST_CHUNK = 5000  # time units, which bounds the memory of a kernel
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
    record: SpaceTime, cores: int, report: Callable[[float], None], stretches: list[LastStretch]
) -> Generator[RowSums, None, None]:
    """Each row's sums for all the roads but the first. `report` hears how far the clock is.

    Each batch adds how its warm-up ended to the `stretches`.
    """
    earlier = record.earlier_parameters
    rows = len(record.times)
    plan = Plan(
        seed=record.seed,
        engine=Engine(record.engine),
        time=rows * record.interval,
        warmup=record.warmup,
        replicas=record.replicas - 1,
        start=record.start,
    )
    size = BATCH_SIZE[plan.engine]
    widths = [min(size, plan.replicas - first) for first in range(0, plan.replicas, size)]
    seeds = np.random.SeedSequence([record.seed, 1]).spawn(len(widths))
    old = dynamics_of(earlier)
    new = dynamics_of(record.parameters)
    memory = max(earlier.delay, record.parameters.delay)
    simulator = old.simulator(plan.engine)
    batches = [
        Batch(simulator, cells, seed, memory)
        for cells, seed in replica_starts(earlier, plan, seeds)
    ]

    def progress(began: float, duration: float) -> Callable[[int], None]:
        return lambda finished: report(began + duration * finished / len(widths))

    with Workers(min(cores, len(batches)), plan.engine, plan.seconds(record.parameters)) as workers:
        if head_start := longest_head_start(earlier, plan):
            # Roads that began together would swing in step, which is no steady state.
            jobs = [partial(staggered, batch, head_start, _LONGEST_CHUNK) for batch in batches]
            batches = workers.map(jobs, progress(0, 0))
        stretch = min(SHARE_BEFORE * plan.time, record.warmup / 2)
        warming = [
            partial(_warmed_up, batch, width, record.warmup, stretch)
            for batch, width in zip(batches, widths, strict=True)
        ]
        warmed = workers.map(warming, progress(0, record.warmup))
        batches = [batch for batch, _ in warmed]
        stretches += [last_stretch for _, last_stretch in warmed]

        simulator = new.simulator(plan.engine)
        for batch in batches:
            new.take_over(batch, old, simulator)

        fitting = _MOST_CELLS_AT_ONCE // (len(batches) * earlier.length)
        stage = max(min(fitting, math.ceil(rows / _FEWEST_STAGES)), 1)
        for first in range(0, rows, stage):
            count = min(stage, rows - first)
            recording = [
                partial(_recorded, batch, width, count, record.interval)
                for batch, width in zip(batches, widths, strict=True)
            ]
            began = record.warmup + first * record.interval
            results = workers.map(recording, progress(began, count * record.interval))
            batches = [batch for batch, _ in results]
            for row in range(count):
                yield RowSums.joined([sums[row] for _, sums in results])


def _chunks(duration: float) -> list[float]:
    whole, rest = divmod(duration, _LONGEST_CHUNK)
    return [float(_LONGEST_CHUNK)] * int(whole) + ([rest] if rest else [])


def _warmed_up(
    batch: Batch, width: int, duration: float, stretch: float, stop: Bools
) -> tuple[Batch, LastStretch]:
    """The flows of the last `stretch` come from a log, as another cut would change the draws."""
    stretch = math.ceil(stretch) if stretch > 1 else duration  # whole steps, where time has steps
    passed = np.zeros((width, 2))
    remaining = duration
    for chunk in _chunks(duration):
        remaining -= chunk
        log: Log = [] if remaining < stretch else None
        if not stop[0]:
            batch.advance(chunk, stop, log)
        since = chunk + remaining - stretch
        for replica, passings in enumerate((log or [])[:width]):
            passed[replica] += [np.count_nonzero(times > since) for times in passings]
    inflow, outflow = passed.T / (stretch or math.nan)
    density = car_counts(batch.cells)[:width] / batch.cells.shape[-1]
    return batch, LastStretch(density, inflow, outflow)


def _recorded(
    batch: Batch, width: int, rows: int, interval: float, stop: Bools
) -> tuple[Batch, list[RowSums]]:
    """Run a batch through so many rows, and sum up each for its first `width` replicas."""
    sums = []
    for _ in range(rows):
        counts = car_counts(batch.cells)[:width]
        exits = np.zeros(width)
        occupied = np.zeros(batch.cells.shape[-1])
        for duration in _chunks(interval):
            if not stop[0]:
                chunk = batch.advance(duration, stop)
                exits += chunk.exits[:width]
                occupied += chunk.occupied_time[:width].sum(axis=0)
        sums.append(RowSums(counts, exits, occupied))
    return batch, sums
