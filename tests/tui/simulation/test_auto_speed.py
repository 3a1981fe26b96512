import numpy as np
import pytest

from dfc_model import Parameters
from dfc_tui.control import steering, viewing
from dfc_tui.simulation.simulation import Audience
from tests.support.simulations import controlled, simulation


def speeds(controller, seconds, each_frame=lambda: None):
    found = []
    for _ in range(round(seconds * 20)):
        each_frame()
        controller.simulation.audience = Audience(shows_sites=controller.view.viewport.count <= 100)
        controller.simulation.run(0.05)
        found.append(controller.simulation.speed)
    return found


def test_the_automatic_speed_forms_the_shock_and_then_eases_to_cars():
    controller = controlled(speed=None)
    speeds(controller, 3)
    assert controller.simulation.time > 700
    later = speeds(controller, 5)
    assert later == sorted(later, reverse=True)
    assert later[-1] == 10
    assert all(row.kinds is not None for row in list(controller.simulation.history.rows)[-24:])


@pytest.mark.slow
def test_a_held_key_meets_one_steady_speed():
    controller = controlled(speed=None)
    speeds(controller, 8)
    held = speeds(controller, 3, lambda: steering.nudge(controller, 1, "alpha_minus"))
    assert held == sorted(held)
    assert held[0] < 20
    assert held[-1] == 250


@pytest.mark.slow
def test_a_long_road_keeps_its_pace_until_it_is_zoomed_into():
    controller = controlled(parameters=Parameters(length=400), speed=None)
    assert set(speeds(controller, 7)) == {1000}
    assert controller.shown.pace == "long road"
    viewing.zoom(controller, 4)
    assert speeds(controller, 2)[-1] == 10
    viewing.change_speed(controller, 1)
    assert speeds(controller, 1)[-1] == 20
    controller.update(speed=None)
    assert controller.shown.pace == "cars"


@pytest.mark.slow
def test_a_delay_keeps_the_speed_and_the_view_on_its_swing():
    running = simulation(parameters=Parameters(delay=100), speed=None)
    for _ in range(40):
        running.run(0.5)
    row = running.history.rows[-1]
    assert (running.auto.reason, running.speed, row.shown("auto").roads) == ("oscillation", 405, 1)
    assert running.history.average.is_measured
    densities = []
    for _ in range(10):
        running.run(0.1)
        densities.append(running.history.mean_field.mean())
    assert np.ptp(densities) > 0.05


@pytest.mark.slow
def test_a_swing_that_drowns_in_the_noise_does_not_set_the_pace():
    running = simulation(parameters=Parameters(delay=10), speed=None)
    for _ in range(30):
        running.run(0.5)
    assert (running.auto.reason, running.history.rows[-1].shock) == ("cars", None)


def test_a_ring_without_a_bottleneck_gets_its_point_and_then_goes_straight_to_its_cars():
    running = simulation(parameters=Parameters(ring=0.52), start="even", speed=None)
    for _ in range(35):
        running.run(0.1)
    assert running.speed == 10
    assert list(running.ring_points) == [0.52]
    assert {row.shown("auto").roads for row in running.history.rows} == {1}
