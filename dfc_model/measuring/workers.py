"""Work on several cores, by threads, since the kernels drop the GIL.

These are plain threads, since Python's own pools refuse work once the main thread has ended.
"""

import math
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from dfc_model.basics.arrays import Bools
from dfc_model.measuring.settings import RANGES

T = TypeVar("T")

Job = Callable[[Bools], T]
"""A call that takes `stop`, and returns soon once `stop[0]` is set."""

_HEARTBEAT_SECONDS = 0.25
_CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")


class _Outcome(NamedTuple):
    number: int
    result: Any
    error: BaseException | None


class _Order(NamedTuple):
    number: int
    job: Job[Any]
    outcomes: SimpleQueue[_Outcome]


def core_count(jobs: int | None) -> int:
    """The cores to use. By default they are all that a container's quota allows."""
    if jobs is not None:
        return int(RANGES["jobs"].check("jobs", jobs))
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    with suppress(OSError, ValueError):  # Without a quota, the file is missing or says "max".
        quota, period = map(int, _CPU_QUOTA.read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


class Workers:
    """Up to `cores` threads, which end with the block. Setting `stop[0]` acts like Ctrl+C.

    Even a single job runs in a thread, which leaves the caller's free to hear Ctrl+C.
    """

    def __init__(self, cores: int, stop: Bools | None = None) -> None:
        self.count = cores
        self._outer_stop = stop
        self._stop = np.zeros(1, bool)
        self._orders: SimpleQueue[_Order | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop[0] = True
        for _thread in range(self.count):
            self._orders.put(None)

    def as_finished(
        self, jobs: Iterable[Job[T]], heartbeat: Callable[[], None] = lambda: None
    ) -> Iterator[tuple[int, T]]:
        """Each job's index and result. `heartbeat` is called now and then while they run."""
        waiting = enumerate(jobs)
        outcomes: SimpleQueue[_Outcome] = SimpleQueue()
        running = 0
        while True:
            for number, job in islice(waiting, 2 * self.count - running):
                self._orders.put(_Order(number, job, outcomes))
                running += 1
                if len(self._threads) < min(running, self.count):
                    self._add_thread()
            if not running:
                return
            outcome = None
            with suppress(Empty):
                outcome = outcomes.get(timeout=_HEARTBEAT_SECONDS)
            if self._outer_stop is not None and self._outer_stop[0]:
                raise KeyboardInterrupt
            if outcome is None:
                heartbeat()
            elif outcome.error is not None:
                raise outcome.error
            else:
                running -= 1
                yield outcome.number, outcome.result

    def map(
        self, jobs: Iterable[Job[T]], report: Callable[[int], None] = lambda _: None
    ) -> list[T]:
        """The results in order. `report` hears how many there are so far."""
        results: dict[int, T] = {}
        for index, result in self.as_finished(jobs, lambda: report(len(results))):
            results[index] = result
            report(len(results))
        return [results[index] for index in sorted(results)]

    def _add_thread(self) -> None:
        thread = threading.Thread(target=self._work)
        self._threads.append(thread)
        thread.start()

    def _work(self) -> None:
        """Do the jobs that come, until the block has ended."""
        while not self._stop[0] and (order := self._orders.get()) is not None:
            try:
                order.outcomes.put(_Outcome(order.number, order.job(self._stop), None))
            except BaseException as error:
                order.outcomes.put(_Outcome(order.number, None, error))
