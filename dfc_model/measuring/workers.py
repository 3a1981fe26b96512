"""Work on several cores: threads for Numba, which drops the GIL, and processes for NumPy.

These are plain threads, since Python's own pools refuse work once the main thread has ended.
"""

import os
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from dfc_model.basics.arrays import Bools
from dfc_model.kernels.engines import Engine
from dfc_model.measuring.settings import RANGES
from dfc_model.measuring.worker_process import WorkerLostError, WorkerProcess

T = TypeVar("T")
Job = Callable[[Bools], T]
"""A call that can be pickled. It takes `stop`, and returns soon once `stop[0]` is set."""
_WORTH_PROCESSES = 2.5  # seconds of work, which repay starting them
_HEARTBEAT_SECONDS = 0.25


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
    try:
        from loky import cpu_count
    except RuntimeError:  # it cannot be imported once the main thread has ended
        return os.cpu_count() or 1
    return int(cpu_count())


class Workers:
    """Up to `cores` threads or processes, for about `seconds` of work. They end with the block.

    Even one runs in a thread, which leaves the caller's free to hear Ctrl+C. Each process has a
    thread that waits for it. If the process is lost, that thread does its jobs instead.
    """

    def __init__(
        self, cores: int, engine: Engine, seconds: float, stop: Bools | None = None
    ) -> None:
        is_worth_processes = engine == Engine.NUMPY and cores > 1 and seconds > _WORTH_PROCESSES
        self.are_processes = is_worth_processes and os.name == "posix"  # Windows is untried
        self.count = cores if engine == Engine.NUMBA or self.are_processes else 1
        self._outer_stop = stop
        self._stop = np.zeros(1, bool)
        self._orders: SimpleQueue[_Order | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._processes: list[WorkerProcess] = []
        self._one_core = threading.Lock()
        self._loss = ""
        self._has_warned = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop[0] = True
        for _thread in range(self.count):
            self._orders.put(None)
        for process in self._processes:
            process.kill()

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
            self._tell_of_a_loss()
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

    def _tell_of_a_loss(self) -> None:
        if self._loss and not self._has_warned:
            self._has_warned = True
            warnings.warn(
                f"A worker process {self._loss}. The run goes on without it, to the same numbers.",
                stacklevel=1,
            )

    def _work(self) -> None:
        """One thread's life."""
        process = self._new_process() if self.are_processes else None
        while not self._stop[0] and (order := self._orders.get()) is not None:
            try:
                order.outcomes.put(_Outcome(order.number, self._do(order.job, process), None))
            except BaseException as error:
                order.outcomes.put(_Outcome(order.number, None, error))
        if process is not None:
            process.close()

    def _new_process(self) -> WorkerProcess | None:
        try:
            process = WorkerProcess()
        except WorkerLostError as loss:
            self._loss = str(loss)
            return None
        self._processes.append(process)
        return process

    def _do(self, job: Job[T], process: WorkerProcess | None) -> T:
        if not self.are_processes:
            return job(self._stop)
        if process is not None:
            try:
                result: T = process.run(job)
                return result
            except WorkerLostError as loss:
                if self._stop[0]:
                    raise
                self._loss = str(loss)
        # The process had only a copy of the job, so the job is as it was.
        with self._one_core:
            return job(self._stop)
