import math

import numpy as np
import pytest

from dfc_model import Parameters, preset
from dfc_tui.control.keys import BY_KEY
from tests.support.simulations import controlled


def run(controller, seconds):
    for _ in range(round(seconds * 4)):
        controller.run(0.25, math.inf, work=math.inf)


def rows_in_view(controller):
    return list(controller.simulation.history.rows)[-controller.view.visible_rows :]


@pytest.mark.parametrize(
    ("parameters", "key", "label"),
    [
        (preset("wandering"), "P", "on"),
        (Parameters(), "P", "off"),
        (Parameters(), "T", "τ"),
        (Parameters(), "y", "red"),
        (Parameters(dynamics="parallel"), "y", "red"),
    ],
)
def test_before_and_after_share_the_diagram_and_its_scale_for_ten_seconds(parameters, key, label):
    controller = controlled(parameters=parameters, speed=None, replicas=4)
    run(controller, 9)
    BY_KEY[key].run(controller)
    for seconds in (2, 8):
        run(controller, seconds)
        rows = rows_in_view(controller)
        change = [row.change for row in rows].index(label)
        assert 5 < change < len(rows) - 5
        gaps = np.diff([row.time for row in rows])
        assert gaps == pytest.approx(gaps[0])
        assert len({row.shown("auto").roads for row in rows}) == 1
    run(controller, 3)
    assert controller.shown.pace != "comparing"


def test_a_wandering_shock_is_pinned_at_the_scale_on_which_it_wandered():
    controller = controlled(parameters=preset("wandering"), speed=None, replicas=4)
    run(controller, 6)
    *_, earlier, last = rows_in_view(controller)
    BY_KEY["P"].run(controller)
    run(controller, 10)
    rows = rows_in_view(controller)
    assert rows[-1].time - rows[-2].time == pytest.approx(last.time - earlier.time)
    assert all(abs(row.shock - 50) < 10 for row in rows[-10:])


def test_another_change_ends_it():
    controller = controlled(speed=None, replicas=1)
    run(controller, 1)
    BY_KEY["y"].run(controller)
    assert controller.shown.pace == "comparing"
    controller.change(beta=0.4)
    assert controller.shown.pace != "comparing"


def test_the_swings_of_n_are_kept_finely_enough_to_read_their_period():
    controller = controlled(parameters=Parameters(length=200, delay=600), speed=None, replicas=1)
    run(controller, 12)
    history = controller.simulation.history
    times, counts = np.array(history.counts).T
    rises = times[1:][(counts[:-1] < 100) & (counts[1:] >= 100)]
    rises = rises[np.diff(rises, prepend=-math.inf) > history.period / 2]
    assert len(rises) >= 3
    assert np.diff(rises).mean() == pytest.approx(history.period, rel=0.2)
