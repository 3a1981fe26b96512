import os
import signal
import subprocess
import sys
from contextlib import suppress

import pandas as pd
import psutil
import pytest

import dfc_model as dfc
from dfc_model.measuring import workers
from tests.support.commands import finish, start, wait_until
from tests.support.library import MAKERS, QUICK, ROAD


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
    assert one == two and len(started) == 2


SWEEP = """
import dfc_model as dfc, dfc_model.measuring.workers as workers
workers._WORTH_PROCESSES = 0
def sweep():
    road = dfc.Parameters(length=5)
    found = dfc.sweep(road, {"beta": [0.2, 0.4]}, time=2000, engine="numpy", jobs=2, seed=1)
    print(len(found.points))
"""


def run_python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    return done.stdout, done.stderr


@pytest.mark.slow
def test_files_of_the_working_folder_are_never_imported(tmp_path):
    for name in ("queue", "random", "pickle", "numpy"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the folder was imported from')")
    assert run_python("-P", "-c", SWEEP + "sweep()", cwd=tmp_path) == ("2\n", "")
    assert run_python("-m", "dfc_tui", "--version", cwd=tmp_path)[1] == ""


def test_workers_find_a_library_that_the_script_put_on_its_path(tmp_path):
    (tmp_path / "own_job.py").write_text("import os\ndef process(stop):\n    return os.getpid()")
    program = f"""
import os, sys
sys.path.insert(0, {str(tmp_path)!r})
import own_job
from dfc_model.measuring.workers import Workers
with Workers(2, "numpy", 100) as workers:
    print(os.getpid() in workers.map([own_job.process] * 2))
"""
    assert run_python("-c", program) == ("False\n", "")


def test_a_deleted_working_folder_and_a_path_without_programs_do_no_harm(tmp_path):
    (tmp_path / "gone").mkdir()
    program = SWEEP + "import os; os.rmdir(os.getcwd()); os.environ['PATH'] = ''; sweep()"
    assert run_python("-P", "-c", program, cwd=tmp_path / "gone") == ("2\n", "")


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


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "s.py").write_text(
        "import dfc_model as dfc, dfc_model.measuring.workers as w\n"
        "w._WORTH_PROCESSES = 0\nprint('once')\n"
        "road = dfc.Parameters(length=5)\n"
        "dfc.sweep(road, {'beta': [0.2, 0.4]}, time=2000, engine='numpy', jobs=2)"
    )
    done = subprocess.run([sys.executable, tmp_path / "s.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("once\n", "")


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_no_worker_outlives_its_command(tmp_path, ending):
    line = "sweep --vary L=10,3000,3001 --time 20000 --engine numpy --jobs 2 -o s.csv"
    process = start(line, cwd=tmp_path, start_new_session=True)
    wait_until((tmp_path / "s.csv").exists)
    children = psutil.Process(process.pid).children(recursive=True)
    assert len(children) >= 2
    if ending == signal.SIGKILL:
        process.kill()
    else:
        os.killpg(process.pid, ending)
    shown = finish(process)
    wait_until(lambda: not any(c.is_running() and c.status() != "zombie" for c in children), 10)
    assert len(pd.read_csv(tmp_path / "s.csv")) == 1
    assert ending == signal.SIGKILL or (shown.status, shown.err.count("\n")) == (128 + ending, 1), (
        shown.err
    )
