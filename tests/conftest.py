import functools
import os
import signal
from pathlib import Path

import pytest
import typer.main
from hypothesis import settings

from dfc_tui.app.importing import collector_off
from dfc_tui.cli.dispatch import dispatch
from tests.support.commands import STARTED, Outcome

TESTS = Path(__file__).parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl+C, and nohup ignores a hang-up. Every command that a test
# starts would inherit that, while a handler of ours is not inherited.
signal.signal(signal.SIGINT, signal.default_int_handler)
for _number in (signal.SIGHUP, signal.SIGTERM, signal.SIGQUIT, signal.SIGUSR1, signal.SIGTSTP):
    if signal.getsignal(_number) == signal.SIG_IGN:
        signal.signal(_number, lambda *_: None)
signal.pthread_sigmask(signal.SIG_SETMASK, [])

# Typer builds its parser anew for each call, which a thousand command lines in one process feel.
typer.main.get_command = functools.cache(typer.main.get_command)


def pytest_xdist_auto_num_workers():
    """More than the cores, since many tests wait for a terminal or a timeout."""
    return (os.cpu_count() or 1) + 1


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    with collector_off():
        return (yield)


def pytest_collection_modifyitems(items):
    """The interface's tests come first, as one that waits at the very end leaves the cores idle."""
    items.sort(key=lambda item: "tui" not in item.path.relative_to(TESTS).parts)


@pytest.fixture(scope="session", autouse=True)
def _each_kernel_compiles_once(tmp_path_factory):
    from tests.support.compiling import CompilingInTurn  # late, as only the workers need Numba

    with CompilingInTurn(tmp_path_factory.getbasetemp().parent / "numba.lock").listening():
        yield


@pytest.fixture(autouse=True)
def _no_command_outlives_its_test():
    """A server that a whole module shares was started earlier, and is left to its fixture."""
    earlier = len(STARTED)
    yield
    while len(STARTED) > earlier:
        process = STARTED.pop()
        process.kill()
        process.wait()


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def run(line, *more):
        status = dispatch([*line.split(), *map(str, more)])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def seeded_lessons(monkeypatch):
    """A lesson names no seed, and would draw another in each run."""
    monkeypatch.setattr("dfc_tui.simulation.simulation.draw_seed", lambda: 1)


@pytest.fixture
def seldom_ticking(monkeypatch):
    """`screen` ticks by hand, and the pilot waits after each key until the app is idle."""
    monkeypatch.setattr("dfc_tui.control.settings.AppSettings.ticks_per_second", 2)
    monkeypatch.setattr("dfc_tui.app.app.WORK_SECONDS", 10)  # a busy machine must not lag
    monkeypatch.setattr("dfc_tui.app.app._LONGEST_TICK", 0.1)
