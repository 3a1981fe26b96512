"""Running a measurement: warm up, tally in blocks, and go on until the target error is met."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import pairwise
from typing import Any, Unpack

import numpy as np

from dfc_model.kernels.batch import Stretch
from dfc_model.measuring.checks import run_warnings, scout_warning
from dfc_model.measuring.ensemble import SCOUTS, Ensemble
from dfc_model.measuring.observer import Observer
from dfc_model.measuring.result import Measurement, summarise
from dfc_model.measuring.settings import BLOCKS, Options, Plan, Settings, make_plan, thread_count
from dfc_model.measuring.tally import Tally
from dfc_model.model.arrays import Bools
from dfc_model.model.errors import Interrupted
from dfc_model.model.estimate import stderr
from dfc_model.model.parameters import Parameters
from dfc_model.model.progress import Progress

# Sites × time units in one stretch: a tenth of a second or so, which is all that Ctrl+C loses.
_STRETCH_WORK = {"numpy": 1e6, "numba": 3e7}
_HEARTBEAT_SECONDS = 0.5


def measure(
    parameters: Parameters,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Measurement:
    """Measure density, current, travel time, share of time under α+ and the profile.

    The options are `time`, `warmup`, `replicas`, `seed`, `start`, `engine`, `target_error` and
    `max_time`. A seed and an engine give the same numbers for any `jobs`. Ctrl+C raises
    Interrupted, whose `partial` is the Measurement so far.
    """
    plan = make_plan(parameters, Settings(**options))
    return run_plan(parameters, plan, thread_count(jobs, plan.engine), progress)


def measure_part(parameters: Parameters, **options: Any) -> Measurement:
    """`measure` within a larger task, whose caller has no use for this part's partial result."""
    try:
        return measure(parameters, **options)
    except Interrupted:
        raise KeyboardInterrupt from None


def run_plan(
    parameters: Parameters,
    plan: Plan,
    threads: int,
    progress: Progress | None = None,
    stop: Bools | None = None,
    observer: Observer | None = None,
) -> Measurement:
    """Setting `stop[0]` from another thread acts like Ctrl+C."""
    stop = np.zeros(1, bool) if stop is None else stop
    run = _Run(parameters, plan, threads, progress, stop, observer)
    try:
        run.execute()
    except KeyboardInterrupt:
        run.stop[0] = True
        raise Interrupted(run.result(complete=False)) from None
    except BaseException:
        run.stop[0] = True
        raise
    finally:
        run.pool.shutdown(wait=False, cancel_futures=True)
    return run.result(complete=True)


class _Run:
    def __init__(
        self,
        parameters: Parameters,
        plan: Plan,
        threads: int,
        progress: Progress | None,
        stop: Bools,
        observer: Observer | None,
    ) -> None:
        self.stop, self._observer = stop, observer
        # Even one job runs in a thread, which leaves this one free to hear Ctrl+C.
        self.pool = ThreadPoolExecutor(threads)
        self._parameters, self._plan, self._progress = parameters, plan, progress
        self._tally = Tally.blank(plan.replicas, parameters.length)
        self._warnings: list[str] = []
        self._done, self._planned = 0.0, plan.warmup + plan.time

    def execute(self) -> None:
        parameters, plan = self._parameters, self._plan
        self._ensemble = Ensemble(parameters, plan, self._observer)
        for duration in self._stretches(plan.warmup):
            self._advance(duration, with_scouts=True)

        if self._observer:
            self._observer.begin()
        first, *others = self._equal_parts(plan.time, BLOCKS)
        scouts = Tally.blank(SCOUTS, parameters.length)
        for duration in self._stretches(first):
            stretches = self._advance(duration, with_scouts=True)
            self._tally = self._tally.with_stretch(
                0, duration, self._ensemble.replicas_of(stretches)
            )
            scouts = scouts.with_stretch(0, duration, self._ensemble.scouts_of(stretches))
        if warning := scout_warning(parameters, plan, self._tally, scouts):
            self._warnings.append(warning)
        self._measure(others)
        if plan.target_error is not None and plan.max_time is not None:
            self._reach(plan.target_error, plan.max_time)

    def result(self, complete: bool) -> Measurement:
        parameters, plan, tally = self._parameters, self._plan, self._tally
        warnings = [*self._warnings, *(run_warnings(parameters, plan, tally) if tally.time else [])]
        if not complete:
            warnings.append(
                f"Interrupted after {tally.time:,.0f} {parameters.rules.time_unit} of measuring."
                if tally.time
                else "Interrupted before anything was measured."
            )
        return summarise(parameters, plan, tally, warnings, complete)

    def _reach(self, target: float, cap: float) -> None:
        """Doubling looks at the error only a few times, so stopping on it barely biases it."""
        while (error := stderr(self._tally.densities())) > target:
            extra = math.floor(min(self._tally.time, cap - self._tally.time))
            if extra < BLOCKS // 2:
                needed = self._tally.time * (error / target) ** 2
                self._warnings.append(
                    f"Target error not reached: the density's is {error:.2g} at the cap of "
                    f"{cap:,.0f}. Use --max-time {1.5 * needed:.2g} or more --replicas."
                )
                return
            self._planned += extra
            self._tally = self._tally.folded()
            self._measure(self._equal_parts(extra, BLOCKS // 2))

    def _measure(self, final_blocks: list[float]) -> None:
        for block, block_time in enumerate(final_blocks, BLOCKS - len(final_blocks)):
            for duration in self._stretches(block_time):
                stretch = self._ensemble.replicas_of(self._advance(duration, with_scouts=False))
                self._tally = self._tally.with_stretch(block, duration, stretch)

    def _advance(self, duration: float, with_scouts: bool) -> list[Stretch]:
        tasks = self._ensemble.tasks(duration, with_scouts, self.stop)
        futures = [self.pool.submit(task) for task in tasks]
        while wait(futures, _HEARTBEAT_SECONDS).not_done:  # a very long road's stretch is slow
            self._report(duration * sum(future.done() for future in futures) / len(futures))
        stretches = [future.result() for future in futures]
        if self.stop[0]:
            raise KeyboardInterrupt
        if self._observer:
            self._observer.collect()
        self._done += duration
        self._report(0)
        return stretches

    def _report(self, under_way: float) -> None:
        if self._progress is not None:
            self._progress(self._done + under_way, self._planned)

    def _stretches(self, time: float) -> Iterator[float]:
        """Cut by work, never by the clock, so that the cuts repeat with the seed."""
        length, work = self._parameters.length, _STRETCH_WORK[self._plan.engine]
        # Lanes place a given car some √L sites apart. Each stretch pays for that spread once.
        longest = max(work / max(length, 50), 100 * math.sqrt(length))
        if self._observer:
            longest = min(longest, self._observer.longest_stretch)
        count = math.ceil(time / longest)
        return (self._cut(time, k + 1, count) - self._cut(time, k, count) for k in range(count))

    def _equal_parts(self, time: float, count: int) -> list[float]:
        cuts = (self._cut(time, k, count) for k in range(count + 1))
        return [end - begin for begin, end in pairwise(cuts)]

    def _cut(self, time: float, part: int, count: int) -> float:
        cut = time * part / count
        return float(round(cut)) if self._parameters.rules.discrete else cut
