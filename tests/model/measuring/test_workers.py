import sys
from contextlib import suppress

import psutil
import pytest

import dfc_model as dfc
from dfc_model.measuring import workers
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
