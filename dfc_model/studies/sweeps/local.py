"""Running a sweep's points on this machine."""

from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice

import numpy as np

from dfc_model.storage.documents import Row
from dfc_model.studies.sweeps.points import Task, compute_point


def run_locally(
    tasks: list[Task], threads: int, partly_done: Callable[[float], None]
) -> Generator[Row, None, None]:
    """Rows as they finish. `partly_done` hears how many points' worth is under way."""
    if not tasks or tasks[0].method != "simulate":
        yield from map(compute_point, tasks)
        return
    workers, stop = min(threads, len(tasks)), np.zeros(1, bool)
    shares: dict[int, float] = {}

    def compute(task: Task) -> Row:
        def report(done: float, planned: float) -> None:
            shares[task.point] = done / planned

        return compute_point(task, threads // workers, stop, report)

    pool, waiting = ThreadPoolExecutor(workers), iter(tasks)
    running: set[Future[Row]] = set()
    try:
        while running := running | {
            pool.submit(compute, task) for task in islice(waiting, 2 * workers - len(running))
        }:
            finished, running = wait(running, timeout=0.2, return_when=FIRST_COMPLETED)
            for future in finished:
                shares.pop(future.result()["point"], None)
                yield future.result()
            partly_done(sum(shares.copy().values()))
    finally:
        stop[0] = True
        pool.shutdown(wait=False, cancel_futures=True)
