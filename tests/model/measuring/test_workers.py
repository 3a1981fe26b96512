import sys
import threading
from functools import partial

import numpy as np
import pytest

import dfc_model as dfc
from dfc_model.measuring import workers
from dfc_model.measuring.workers import Workers
from tests.support.commands import finish, start
from tests.support.library import MAKERS, ROAD


@pytest.mark.parametrize("name", ["measure", "fluctuations", "ring", "optimize", "sweep"])
def test_any_number_of_cores_gives_the_same_numbers(name):
    one, three = (getattr(dfc, name)(ROAD, **MAKERS[name], replicas=40, jobs=n) for n in (1, 3))
    assert one == three


def test_a_thread_that_outlives_the_script_can_measure():
    program = """
import threading, dfc_model as dfc
def late():
    threading.main_thread().join()
    print(len(dfc.sweep(dfc.Parameters(length=5), {"beta": [0.2, 0.4]}, time=2000, seed=1).points))
threading.Thread(target=late).start()
"""
    assert finish(start("", program=[sys.executable, "-c", program])) == (0, "2\n", "")


def test_the_default_cores_keep_to_a_containers_quota(monkeypatch, tmp_path):
    quota = tmp_path / "cpu.max"
    monkeypatch.setattr(workers, "_CPU_QUOTA", quota)
    without_a_quota = workers.core_count(None)
    for text, cores in (("50000 100000", 1), ("max 100000", without_a_quota)):
        quota.write_text(text)
        assert workers.core_count(None) == cores


def square(number, stop):
    return number**2


def fail(stop):
    raise ZeroDivisionError


def until_stopped(stop):
    while not stop[0]:
        threading.Event().wait(0.01)


def test_results_come_in_order_with_their_count_and_errors_come_through():
    heard = []
    with Workers(2) as workers:
        assert workers.map([partial(square, n) for n in range(7)], heard.append) == [
            n**2 for n in range(7)
        ]
        with pytest.raises(ZeroDivisionError):
            workers.map([fail])
    assert sorted(set(heard) - {0}) == list(range(1, 8))


def test_every_core_works_at_once_and_no_thread_is_left():
    before = set(threading.enumerate())
    barrier = threading.Barrier(3, timeout=20)
    with Workers(3) as workers:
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
    with pytest.raises(KeyboardInterrupt), Workers(1, stop) as workers:
        workers.map([until_stopped], lambda _: stop.fill(True))
    for thread in set(threading.enumerate()) - before:
        thread.join(20)
        assert not thread.is_alive()
