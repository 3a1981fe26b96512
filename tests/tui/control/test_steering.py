import math

import pytest

from dfc_model import InputError, Parameters, preset
from dfc_tui.control import steering
from dfc_tui.control.controller import Controller
from dfc_tui.control.keys import BY_KEY
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import Scene
from tests.support.app import asynchronous, opened, screen
from tests.support.lessons import playing


def steered(road, **scene):
    return Controller([Lesson(scene=Scene(road, seed=1, replicas=1, **scene))], AppSettings())


@pytest.mark.parametrize(
    "road",
    [
        Parameters(alpha_minus=0.9, alpha_plus=0.1, rho_star=0.4, sharpness=5, delay=20),
        Parameters(entry_rates=lambda density: 0.9 * (1 - density)),
    ],
)
def test_the_feedback_goes_off_and_on_around_the_cars_and_both_sides_are_remembered(road):
    controller = steered(road)
    controller.run(1, math.inf, work=math.inf)
    cars = controller.simulation.road.occupied.tolist()
    steering.toggle_feedback(controller)
    assert controller.parameters.alpha == 0.9
    assert controller.adjustable == ["alpha", "beta", "length"]
    steering.nudge(controller, -1, "alpha_minus")
    steering.toggle_feedback(controller)
    assert controller.parameters == road
    assert "alpha" not in controller.adjustable
    steering.toggle_feedback(controller)
    assert controller.parameters.alpha == 0.89
    assert controller.simulation.road.occupied.tolist() == cars


def test_rates_that_meet_on_their_way_keep_their_two_controls():
    controller = steered(Parameters(alpha_minus=0.21))
    steering.nudge(controller, -1, "alpha_minus")
    steering.nudge(controller, -1, "alpha_minus")
    assert (controller.parameters.alpha_minus, controller.parameters.alpha_plus) == (0.19, 0.2)


def test_a_ring_and_a_locked_step_refuse_the_switch():
    for controller in (steered(Parameters(ring=0.3), start="even"), playing("pinning", 3)):
        with pytest.raises(InputError):
            steering.toggle_feedback(controller)


@asynchronous
async def test_a_shock_wanders_on_the_plain_map_until_one_key_pins_it(seldom_ticking):
    async with opened(parameters=preset("wandering")) as pilot:
        text = await screen(pilot)
        assert "wandering shock" in text
        assert "α 0.30" in text
        assert " MC " in text
        assert not any(word in text for word in ("α+", "α−", "ρ*", "LD−"))
        await pilot.click("#phase_map", offset=(5, 0))
        road = pilot.app.controller.parameters
        assert road.alpha < 0.2
        assert road.beta > 0.8
        pilot.app.controller.change(beta=0.3)
        await pilot.press("P")
        assert "coexistence" in await screen(pilot)


def pressed(controller, keys):
    for key in keys:
        BY_KEY[key].run(controller)
    return controller.parameters


def test_the_feedback_comes_back_to_a_road_that_has_changed_meanwhile():
    assert pressed(steered(Parameters(delay=12.5)), "PdP").delay == 12
    table = Parameters(length=100, entry_rates=[0.6] * 50 + [0.2] * 51)
    assert len(pressed(steered(table), "PLP").entry_rates) == 201
    controller = steered(Parameters(alpha_minus=3))
    pressed(controller, "P")
    controller.change(alpha=0.5)
    assert pressed(controller, "dP").alpha_minus == 1
    assert "α− is now 1" in controller.message


@pytest.mark.parametrize("key", "Tk")
def test_a_plain_road_has_no_control_to_delay_or_to_smooth(key):
    with pytest.raises(InputError, match="no feedback"):
        pressed(steered(Parameters(alpha=0.3)), key)


def test_a_detector_goes_on_moves_as_a_whole_and_comes_off():
    def stretch():
        return controller.parameters.detector_from, controller.parameters.detector_to

    controller = steered(Parameters())
    BY_KEY["D"].run(controller)
    steering.nudge(controller, 1)
    assert stretch() == (0.45, 0.65)
    steering.nudge(controller, -1, "detector_to")
    steering.set_value(controller, "detector_from", "0")
    assert stretch() == (0, 0.15)
    steering.set_value(controller, "detector_from", "0.95")
    with pytest.raises(InputError, match="less than"):
        steering.nudge(controller, 1, "detector_from")
    assert stretch() == (0.95, 1)
    BY_KEY["D"].run(controller)
    assert controller.parameters == Parameters()
    assert "detector_from" not in controller.shown.controls


@pytest.mark.parametrize("road", [Parameters(alpha=0.3), Parameters(ring=0.3)])
def test_a_detector_needs_feedback(road):
    controller = steered(road, start="even" if road.is_ring else "empty")
    with pytest.raises(InputError, match=r"no feedback|on a ring"):
        BY_KEY["D"].run(controller)


def test_a_table_and_its_detector_come_back_with_the_feedback():
    road = Parameters(detector_to=0.02, entry_rates=[0.9, 0.5, 0.1])
    controller = steered(road)
    steering.toggle_feedback(controller)
    steering.toggle_feedback(controller)
    assert controller.parameters == road
