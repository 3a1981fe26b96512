"""Running a measurement: warm up, sum up in blocks, and go on until the target error is met."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Protocol, Unpack

from dfc_model.basics.arrays import Bools
from dfc_model.basics.errors import Interrupted
from dfc_model.basics.message import Message
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.measuring.block_sums import BlockSums
from dfc_model.measuring.checks import ring_start_warning, run_warnings, start_warning
from dfc_model.measuring.ensemble import (
    EXTREME_STARTS,
    BatchObserver,
    Ensemble,
    Progressed,
    longest_head_start,
)
from dfc_model.measuring.plan import Plan, goes_in_whole_steps, plan_for
from dfc_model.measuring.result import Measurement, density_of, summarise
from dfc_model.measuring.settings import BLOCKS, RunOptions, Settings
from dfc_model.measuring.workers import Workers, core_count
from dfc_model.model.parameters import Parameters, closed
from dfc_model.public import Progress, public

_CHUNK_NANOSECONDS = (
    5e6  # For each replica: a batch then takes a tenth of a second, which Ctrl+C loses.
)


class RunObserver(Protocol):
    """The hook by which a study sees more of a run than its averages."""

    longest_chunk: float

    def for_batch(self) -> BatchObserver:
        """A new observer, which travels with one batch of replicas."""

    def collect(self, observers: list[Any]) -> None:
        """Every batch has finished a chunk after the warm-up."""

    def begin(self, observers: list[Any]) -> None:
        """The warm-up is over."""


@public
def measure(
    parameters: Parameters,
    *,
    ring: float | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[RunOptions],
) -> Measurement:
    """Simulate a road, and give its steady averages with their standard errors.

    Independent replicas are warmed up and then averaged over time, and each error is that of the
    mean over them. Roads started empty and full check that the start has been forgotten.

    Args:
        parameters: The road.
        time: Time units (or steps) measured in each replica. Default 50,000, and more on a long
            road or under a delay.
        warmup: Time units discarded first. Default 50 L, and more at maximal current.
        replicas: Independent roads. Default 32.
        seed: A whole number that repeats the run. Default: drawn.
        start: "predicted" (the default, where there is a theory), "empty", "full", "step",
            "linear", or a 0 or 1 for each site. A ring starts "even" (its default), as one "jam",
            or from such cars.
        target_error: Double the time until the density's error is this small. Default None.
        max_time: The most that `target_error` may take. Default 1,024 × `time`.
        ring: Closes the road, as in `Parameters`. On a ring the default `time` is 10,000, and the
            `warmup` 20 L. Default None.
        jobs: Cores to use, which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.

    Returns:
        A Measurement. If it is doubtful, its `warnings` say what to change, and a
        ConvergenceWarning is emitted.

    Raises:
        InputError: An option is out of range, or the run would take over a month.
        Interrupted: On Ctrl+C. Its `partial` is the Measurement so far.

    Example:
        >>> result = measure(Parameters(beta=0.3), time=5000, seed=1)
        >>> abs(result.current.mean - 0.21) < 4 * result.current.stderr
        True
    """
    parameters = closed(parameters, ring)
    plan = plan_for(parameters, Settings.of(options, parameters))
    return run_measurement(parameters, plan, core_count(jobs), progress)


def measure_job(parameters: Parameters, plan: Plan, cores: int, stop: Bools) -> Measurement:
    """One measurement of a larger study. Ctrl+C ends it without a partial result."""
    try:
        return run_measurement(parameters, plan, cores, stop=stop)
    except Interrupted:
        raise KeyboardInterrupt from None


def run_measurement(
    parameters: Parameters,
    plan: Plan,
    cores: int,
    progress: Progress | None = None,
    stop: Bools | None = None,
    observer: RunObserver | None = None,
) -> Measurement:
    """Setting `stop[0]` from another thread acts like Ctrl+C."""
    workers = Workers(cores, stop)
    run = _Run(parameters, plan, workers, progress, observer)
    try:
        with workers:
            run.execute()
        return run.result()
    except KeyboardInterrupt:
        raise Interrupted(run.result()) from None


class _Run:
    def __init__(
        self,
        parameters: Parameters,
        plan: Plan,
        workers: Workers,
        progress: Progress | None,
        observer: RunObserver | None,
    ) -> None:
        self._parameters = parameters
        self._plan = plan
        self._workers = workers
        self._progress = progress
        self._observer = observer
        self._sums = BlockSums.blank(plan.replicas, parameters.length)
        self._warnings: list[str] = []
        self._done = 0.0
        self._planned = plan.warmup + plan.time
        self._is_complete = False

    def execute(self) -> None:
        """Warm up, measure block by block, and then go on to any target error."""
        plan = self._plan
        self._ensemble = self._new_ensemble()
        for duration in self._chunks(plan.warmup):
            self._advance(duration, with_extremes=True)
        if self._observer:
            self._observer.begin(self._ensemble.observers)
        first_block, *other_blocks = self._equal_parts(plan.time, BLOCKS)
        self._measure_beside_the_extremes(first_block)
        self._measure(other_blocks)
        if plan.target_error is not None and plan.max_time is not None:
            self._reach(plan.target_error, plan.max_time)
        self._is_complete = True

    def result(self) -> Measurement:
        parameters = self._parameters
        sums = self._sums
        warnings = list(self._warnings)
        if sums.time:
            warnings += run_warnings(parameters, self._plan, sums)
        if not self._is_complete and sums.time:
            unit = parameters.rules.time_unit
            warnings.append(f"Interrupted after {sums.time:,.0f} {unit} of measuring.")
        elif not self._is_complete:
            warnings.append("Interrupted before anything was measured.")
        return summarise(parameters, self._plan, sums, warnings, self._is_complete)

    def _new_ensemble(self) -> Ensemble:
        ensemble = Ensemble(self._parameters, self._plan)
        if head_start := longest_head_start(self._parameters, self._plan.warmup):
            ensemble.stagger(self._workers, head_start, self._longest(), lambda _: self._report(0))
        if self._observer:
            ensemble.observers = [self._observer.for_batch() for _ in ensemble.observers]
        return ensemble

    def _measure_beside_the_extremes(self, block_time: float) -> None:
        """The first block, in which the replicas are compared with roads from other starts."""
        extremes = BlockSums.blank(EXTREME_STARTS, self._parameters.length)
        for duration in self._chunks(block_time):
            chunk = self._advance(duration, with_extremes=True)
            assert chunk.extremes is not None
            self._sums = self._sums.with_chunk(0, duration, chunk.replicas)
            extremes = extremes.with_chunk(0, duration, chunk.extremes)
        check = ring_start_warning if self._parameters.is_ring else start_warning
        if warning := check(self._parameters, self._plan, self._sums, extremes):
            self._warnings.append(warning)

    def _reach(self, target: float, cap: float) -> None:
        """Double the time until the error is small enough. So few looks at it barely bias it."""
        while (error := density_of(self._parameters, self._sums).stderr or 0.0) > target:
            extra = math.floor(min(self._sums.time, cap - self._sums.time))
            if extra < BLOCKS // 2:
                needed = self._sums.time * (error / target) ** 2
                self._warnings.append(
                    Message(
                        "Target error not reached: the density's is {:.2g} at the cap of {:,.0f}. "
                        "Use `max_time` {:.2g} or more `replicas`.",
                        error,
                        cap,
                        1.5 * needed,
                    )
                )
                return
            self._planned += extra
            self._sums = self._sums.folded()
            self._measure([*self._equal_parts(extra, BLOCKS // 2)])

    def _measure(self, final_blocks: list[float]) -> None:
        """Fill the last blocks of the sums, one for each of these times."""
        for block, block_time in enumerate(final_blocks, BLOCKS - len(final_blocks)):
            for duration in self._chunks(block_time):
                chunk = self._advance(duration, with_extremes=False)
                self._sums = self._sums.with_chunk(block, duration, chunk.replicas)

    def _advance(self, duration: float, with_extremes: bool) -> Progressed:
        jobs = self._ensemble.jobs(duration, with_extremes)
        # A very long road's chunk is slow, so each batch that finishes counts.
        results = self._workers.map(jobs, lambda done: self._report(duration * done / len(jobs)))
        chunk: Progressed = self._ensemble.take(results)
        if self._observer:
            self._observer.collect(self._ensemble.observers)
        self._done += duration
        return chunk

    def _report(self, under_way: float) -> None:
        if self._progress is not None:
            self._progress(self._done + under_way, self._planned)

    def _longest(self) -> float:
        """The longest chunk. It depends on the work and not on the clock, so that seeds repeat."""
        length = self._parameters.length
        work = _CHUNK_NANOSECONDS / dynamics_of(self._parameters).cost
        # Replicas place a given car some √L sites apart. Each chunk pays for that spread once.
        longest = max(work / max(length, 50), 100 * math.sqrt(length))
        return min(longest, self._observer.longest_chunk) if self._observer else longest

    def _chunks(self, time: float) -> Iterator[float]:
        return self._equal_parts(time, math.ceil(time / self._longest()))

    def _equal_parts(self, time: float, count: int) -> Iterator[float]:
        if count == 0:
            return iter(())
        cuts: Iterator[float] = (time * part / count for part in range(count + 1))
        if goes_in_whole_steps(self._parameters):
            cuts = map(round, cuts)
        return (float(end - begin) for begin, end in pairwise(cuts))
