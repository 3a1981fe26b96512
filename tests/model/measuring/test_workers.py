import sys
import threading
from contextlib import suppress
from functools import partial

import numpy as np
import psutil
import pytest

import dfc_model as dfc
from dfc_model.kernels.engines import Engine
from dfc_model.measuring import workers
from dfc_model.measuring.workers import Workers
from tests.support.library import MAKERS, QUICK, ROAD
from tests.support.scripts_of_users import SWEEP, run_python


@pytest.mark.slow
@pytest.mark.parametrize("name", ["measure", "fluctuations", "ring", "optimize", "sweep"])
def test_processes_give_the_same_numbers(name, monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_PROCESSES", 0)
    started = []
    start_process = workers.WorkerProcess

    def counted():
        started.append(start_process())
        return started[-1]

    monkeypatch.setattr(workers, "WorkerProcess", counted)
    one, two = (getattr(dfc, name)(ROAD, **MAKERS[name], replicas=40, jobs=n) for n in (1, 2))
    assert one == two
    assert len(started) == 2


def test_a_thread_that_outlives_the_script_can_measure():
    program = """
import threading
def late():
    threading.main_thread().join()
    sweep()
    dfc.measure(dfc.Parameters(length=5), time=2000, engine="numpy", seed=1)
threading.Thread(target=late).start()
"""
    assert run_python("-c", SWEEP + program) == ("2\n", "")


@pytest.mark.parametrize("fault", ["is killed", "cannot start"])
def test_a_run_that_loses_a_worker_says_so_and_gives_the_same_numbers(fault, monkeypatch):
    def kill_the_workers(done, _planned):
        for child in psutil.Process().children():
            with suppress(psutil.Error):  # it has been killed already
                if done and "worker_process" in " ".join(child.cmdline()):
                    child.kill()

    options = QUICK | {"replicas": 64}
    alone = dfc.measure(ROAD, jobs=1, **options)
    monkeypatch.setattr(workers, "_WORTH_PROCESSES", 0)
    if fault == "cannot start":
        monkeypatch.setattr(sys, "executable", "/no/such/python")
    with pytest.warns(UserWarning, match="A worker process"):
        assert dfc.measure(ROAD, jobs=2, progress=kill_the_workers, **options) == alone


def test_the_default_cores_keep_to_a_containers_quota(monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    assert workers.core_count(None) == 1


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
