"""What `Workers` promises of any jobs."""

import threading
from functools import partial

import numpy as np
import pytest

from dfc_model.kernels.engines import Engine
from dfc_model.measuring.workers import Workers


def square(number, stop):
    return number**2


def fail(stop):
    raise ZeroDivisionError


def until_stopped(stop):
    while not stop[0]:
        threading.Event().wait(0.01)


@pytest.mark.parametrize(
    ("cores", "engine", "seconds", "count"),
    [(3, Engine.NUMBA, 0, 3), (3, Engine.NUMPY, 1, 1), (1, Engine.NUMPY, 99, 1)],
)
def test_threads_serve_numba_and_short_work(cores, engine, seconds, count):
    workers = Workers(cores, engine, seconds)
    assert (workers.count, workers.are_processes) == (count, False)


def test_results_come_in_order_with_their_count_and_errors_come_through():
    heard = []
    with Workers(2, Engine.NUMBA, 0) as workers:
        assert workers.map([partial(square, n) for n in range(7)], heard.append) == [
            n**2 for n in range(7)
        ]
        with pytest.raises(ZeroDivisionError):
            workers.map([fail])
    assert sorted(set(heard) - {0}) == list(range(1, 8))


def test_every_core_works_at_once_and_no_thread_is_left():
    before = set(threading.enumerate())
    barrier = threading.Barrier(3, timeout=20)
    with Workers(3, Engine.NUMBA, 0) as workers:
        assert sorted(workers.map([lambda stop: barrier.wait()] * 3)) == [0, 1, 2]
        workers.map([partial(square, 1)] * 9)
        threads = set(threading.enumerate()) - before
    assert len(threads) == 3
    for thread in threads:
        thread.join(20)
        assert not thread.is_alive()


def test_an_outer_stop_is_heard_in_a_long_job_and_ends_it():
    before = set(threading.enumerate())
    stop = np.zeros(1, bool)
    with pytest.raises(KeyboardInterrupt), Workers(1, Engine.NUMBA, 0, stop) as workers:
        workers.map([until_stopped], lambda _: stop.fill(True))
    for thread in set(threading.enumerate()) - before:
        thread.join(20)
        assert not thread.is_alive()
