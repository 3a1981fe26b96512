import pytest

from tests.support.app_in_a_pty import assert_it_runs_on, with_fault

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
    code = "from dfc_model.live import acceleration\nacceleration.compile_kernels = lambda: 1 / 0"
    with with_fault(code, "-L 10000 --speed 100000") as terminal:
        terminal.wait_for("Going on without Numba", timeout=60)
        assert_it_runs_on(terminal)
    assert b"Traceback" not in terminal.output
