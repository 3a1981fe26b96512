"""Work on several cores: threads for Numba, which drops the GIL, and processes for NumPy."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from itertools import islice
from typing import Any, Self, TypeVar

import numpy as np

from dfc_model.measuring.settings import RANGES
from dfc_model.model.arrays import Bools
from dfc_model.model.errors import DfcError

T = TypeVar("T")
Job = Callable[[Bools], T]
"""A call that can be pickled. It takes `stop`, and returns soon once `stop[0]` is set."""
_WORTH_PROCESSES = 2.5  # seconds of work, which repay starting them
_HEARTBEAT_SECONDS = 0.25
_STOP_SIGNALS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2")
    if hasattr(signal, name)
]


def core_count(jobs: int | None) -> int:
    if jobs is not None:
        return int(RANGES["jobs"].check("jobs", jobs))
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    return len(usable) if usable else os.cpu_count() or 1


class Workers:
    """Up to `cores` threads or processes, for about `seconds` of work. They end with the block.

    Even one runs in a thread, which leaves the caller's free to hear Ctrl+C.
    """

    def __init__(self, cores: int, engine: str, seconds: float, stop: Bools | None = None) -> None:
        self._outer_stop, self._stop = stop, np.zeros(1, bool)
        # Under Wine loky hangs, and on Windows itself it is untried.
        may_have_children = os.name == "posix" and not multiprocessing.current_process().daemon
        self.are_processes = (
            engine == "numpy" and cores > 1 and seconds > _WORTH_PROCESSES and may_have_children
        )
        self.count = cores if engine == "numba" or self.are_processes else 1
        self._pool: Any = (
            _processes(cores) if self.are_processes else ThreadPoolExecutor(self.count)
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        self._stop[0] = True
        if self.are_processes:
            self._pool.shutdown(kill_workers=error is not None)
        else:
            self._pool.shutdown(wait=False, cancel_futures=True)

    def as_finished(
        self, jobs: Iterable[Job[T]], heartbeat: Callable[[], None] = lambda: None
    ) -> Iterator[tuple[int, T]]:
        """Each job's index and result. `heartbeat` is called now and then while they run."""
        waiting = enumerate(jobs)
        running: dict[Future[T], int] = {}
        while True:
            for index, job in islice(waiting, 2 * self.count - len(running)):
                running[self._pool.submit(job, self._stop)] = index
            if not running:
                return
            finished = wait(running, _HEARTBEAT_SECONDS, FIRST_COMPLETED).done
            if self._outer_stop is not None and self._outer_stop[0]:
                raise KeyboardInterrupt
            for future in sorted(finished, key=running.__getitem__):
                if isinstance(future.exception(), BrokenExecutor):
                    raise DfcError("a worker process was killed, perhaps for memory: try `jobs` 1")
                yield running.pop(future), future.result()
            if not finished:
                heartbeat()

    def map(
        self, jobs: Iterable[Job[T]], report: Callable[[int], None] = lambda _: None
    ) -> list[T]:
        """The results in order. `report` hears how many there are so far."""
        results: dict[int, T] = {}
        for index, result in self.as_finished(jobs, lambda: report(len(results))):
            results[index] = result
            report(len(results))
        return [results[index] for index in sorted(results)]


def _processes(count: int) -> Executor:
    """loky starts them afresh, and never runs the caller's script again as multiprocessing does."""
    import loky

    pool: Executor = loky.ProcessPoolExecutor(
        count,
        initializer=_follow_parent,
        initargs=(os.getpid(),),
        env={"OPENBLAS_NUM_THREADS": "1"},
    )
    # They inherit the blocked signals, so one that is sent to the whole group reaches only us.
    usual = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
    try:
        pool.submit(int)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)
    return pool


def _follow_parent(parent: int) -> None:
    """In a worker: leave signals to the parent, and end if that is killed outright."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)

    def observe() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=observe, daemon=True).start()
