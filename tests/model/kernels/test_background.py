import numpy as np
import pytest

from dfc_model import Parameters, Road
from dfc_model.kernels import background
from dfc_tui.simulation.speeds import Reason
from tests.support.app_in_a_pty import assert_it_runs_on, with_fault
from tests.support.commands import wait_until
from tests.support.models import DYNAMICS
from tests.support.simulations import simulation

pytestmark = pytest.mark.slow


STALLS = """
import random, time
def stalling(monotonic=time.monotonic, rng=random.Random(1)):
    if rng.random() < 1 / 20:
        time.sleep(0.006)
    return monotonic()
time.monotonic = stalling
"""


def test_the_road_runs_on_a_machine_that_stalls_while_numba_loads():
    with with_fault(STALLS, "-L 5000 --speed 100000") as terminal:
        assert_it_runs_on(terminal, times=150)
        terminal.send("q")
        assert terminal.wait_for_exit() == 0


def test_a_numba_that_fails_to_load_is_reported_and_the_road_runs_on():
    with with_fault("import sys; sys.modules['numba'] = None", "-L 300") as terminal:
        terminal.wait_for("without replicas", timeout=60)
        assert_it_runs_on(terminal)
    assert b"Traceback" not in terminal.output


@pytest.fixture
def compiler(monkeypatch):
    """A background compiler that has done nothing yet, and works only when it is told to."""
    monkeypatch.setattr(background, "_done", set())
    monkeypatch.setattr(background, "_compiler", background.BackgroundCompiler())
    return background.background_compiler()


def finish_compiling(compiler):
    compiler.work()
    wait_until(lambda: not compiler.is_busy)


@pytest.mark.parametrize("ring", [None, 0.3])
@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_a_road_has_one_history_whether_or_not_its_kernel_is_compiled(compiler, dynamics, ring):
    def history():
        parameters = Parameters(length=210, dynamics=dynamics, bottleneck=0.5, ring=ring)
        road = Road(parameters, start="jam" if ring else "linear", seed=3)
        road.advance(30)
        return [*road.kinds(), *road.totals().occupied_time]

    uncompiled = history()
    assert not background._done
    finish_compiling(compiler)
    assert history() == pytest.approx(uncompiled, abs=1e-9)


def test_the_fast_forward_waits_for_the_replicas_which_then_run_from_time_0(compiler):
    running = simulation(speed=None, start="linear")
    running.run(0.1)
    assert (running.replicas, running.pace.reason) == (1, Reason.CARS)

    finish_compiling(compiler)
    running.run(0.001)
    assert (running.replicas, running.pace.reason) == (32, Reason.FAST_FORWARD)
    assert running.history.average.count == 32
    first, *others = running.observed[0].replicas.occupancy()
    assert abs(np.mean([np.corrcoef(first, other)[0, 1] for other in others])) < 0.1


def test_a_change_to_a_kernel_that_is_not_ready_loses_the_replicas_only_until_it_is(compiler):
    running = simulation()
    finish_compiling(compiler)
    running.run(1)
    for dynamics in ("nasch", "krauss"):
        running.update(parameters=Parameters(dynamics=dynamics))
        running.run(0.1)
        assert running.replicas == 1
    finish_compiling(compiler)
    running.run(0.1)
    assert running.replicas == 32
