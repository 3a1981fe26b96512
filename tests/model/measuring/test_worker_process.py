import os
import signal
import sys

import pandas as pd
import psutil
import pytest

from tests.support.commands import finish, start, wait_until
from tests.support.scripts_of_users import SWEEP, run_python


@pytest.mark.slow
def test_files_of_the_working_folder_are_never_imported(tmp_path):
    for name in ("queue", "random", "pickle", "numpy"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the folder was imported from')")
    assert run_python("-P", "-c", SWEEP + "sweep()", cwd=tmp_path) == ("2\n", "")
    _, errors = run_python("-m", "dfc_tui", "--version", cwd=tmp_path)
    assert errors == ""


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


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "s.py").write_text(
        "import dfc_model as dfc, dfc_model.measuring.workers as w\n"
        "w._WORTH_PROCESSES = 0\nprint('once')\n"
        "road = dfc.Parameters(length=5)\n"
        "dfc.sweep(road, {'beta': [0.2, 0.4]}, time=2000, engine='numpy', jobs=2)"
    )
    assert run_python(tmp_path / "s.py") == ("once\n", "")


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_no_worker_outlives_its_command(tmp_path, ending):
    line = "sweep --vary L=10,30000,30001 --time 20000 --engine numpy --jobs 2 -o s.csv"
    process = start(line, cwd=tmp_path, start_new_session=True)
    wait_until((tmp_path / "s.csv").exists)
    command = psutil.Process(process.pid)
    wait_until(lambda: len(command.children()) >= 2)  # under load, one may start much later
    children = command.children(recursive=True)
    if ending == signal.SIGKILL:
        process.kill()
    else:
        os.killpg(process.pid, ending)
    shown = finish(process)

    def is_alive(child):
        try:
            return child.is_running() and child.status() != "zombie"
        except psutil.NoSuchProcess:  # it has ended between the two questions
            return False

    wait_until(lambda: not any(map(is_alive, children)))
    assert len(pd.read_csv(tmp_path / "s.csv")) == 1
    if ending != signal.SIGKILL:
        assert shown.status == 128 + ending, shown.err
        assert shown.err.count("\n") == 1, shown.err


SCRIPT = """
import dfc_model as dfc
from dfc_model.measuring import workers
workers._WORTH_PROCESSES = 0
class Mine(dfc.Parameters): ...
vary = {"beta": [0.2, 0.3, 0.4]}
print(len(dfc.sweep(Mine(length=5), vary, engine="numpy", jobs=2, time=2000).points))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="NumPy uses no processes there")
def test_a_worker_that_cannot_take_a_scripts_own_class_says_so():
    shown = finish(start("", program=[sys.executable, "-c", SCRIPT]))
    assert shown.out == "3\n"
    assert "could not take its job (AttributeError" in shown.err
    assert "Mine" in shown.err
