import math

import pytest

from dfc_model import InputError, Parameters, preset
from dfc_tui.control import steering
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.keys import BY_KEY
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import Scene
from tests.support.app import asynchronous, opened, screen
from tests.support.lessons import playing


def steered(road, **scene):
    return Cockpit(Guide([Lesson(scene=Scene(road, seed=1, replicas=1, **scene))], AppSettings()))


@pytest.mark.parametrize(
    "road",
    [
        Parameters(alpha_minus=0.9, alpha_plus=0.1, rho_star=0.4, sharpness=5, delay=20),
        Parameters(entry_rates=lambda density: 0.9 * (1 - density)),
    ],
)
def test_the_feedback_goes_off_and_on_around_the_cars_and_both_sides_are_remembered(road):
    cockpit = steered(road)
    cockpit.run(1, math.inf, work=math.inf)
    cars = cockpit.simulation.road.occupied.tolist()
    steering.toggle_feedback(cockpit)
    assert cockpit.parameters.alpha == 0.9
    assert cockpit.adjustable == ["alpha", "beta", "length"]
    steering.nudge(cockpit, -1, "alpha_minus")
    steering.toggle_feedback(cockpit)
    assert cockpit.parameters == road
    assert "alpha" not in cockpit.adjustable
    steering.toggle_feedback(cockpit)
    assert cockpit.parameters.alpha == 0.89
    assert cockpit.simulation.road.occupied.tolist() == cars


def test_rates_that_meet_on_their_way_keep_their_two_controls():
    cockpit = steered(Parameters(alpha_minus=0.21))
    steering.nudge(cockpit, -1, "alpha_minus")
    steering.nudge(cockpit, -1, "alpha_minus")
    assert (cockpit.parameters.alpha_minus, cockpit.parameters.alpha_plus) == (0.19, 0.2)


def test_a_ring_and_a_locked_step_refuse_the_switch():
    for cockpit in (steered(Parameters(ring=0.3), start="even"), playing("pinning", 3)):
        with pytest.raises(InputError):
            steering.toggle_feedback(cockpit)


@asynchronous
async def test_a_shock_wanders_on_the_plain_map_until_one_key_pins_it(seldom_ticking):
    async with opened(parameters=preset("wandering")) as pilot:
        text = await screen(pilot)
        assert "wandering shock" in text
        assert "α 0.30" in text
        assert " MC " in text
        assert not any(word in text for word in ("α+", "α−", "ρ*", "LD−"))
        await pilot.click("#phase_map", offset=(5, 0))
        road = pilot.app.cockpit.parameters
        assert road.alpha < 0.2
        assert road.beta > 0.8
        pilot.app.cockpit.change(beta=0.3)
        await pilot.press("P")
        assert "coexistence" in await screen(pilot)


def pressed(cockpit, keys):
    for key in keys:
        BY_KEY[key].run(cockpit)
    return cockpit.parameters


def test_the_feedback_comes_back_to_a_road_that_has_changed_meanwhile():
    assert pressed(steered(Parameters(delay=12.5)), "PdP").delay == 12
    table = Parameters(length=100, entry_rates=[0.6] * 50 + [0.2] * 51)
    assert len(pressed(steered(table), "PLP").entry_rates) == 201
    cockpit = steered(Parameters(alpha_minus=3))
    pressed(cockpit, "P")
    cockpit.change(alpha=0.5)
    assert pressed(cockpit, "dP").alpha_minus == 1
    assert "α− is now 1" in cockpit.notice.text


@pytest.mark.parametrize("key", "Tk")
def test_a_plain_road_has_no_control_to_delay_or_to_smooth(key):
    with pytest.raises(InputError, match="no feedback"):
        pressed(steered(Parameters(alpha=0.3)), key)


def test_a_detector_goes_on_moves_as_a_whole_and_comes_off():
    def stretch():
        return cockpit.parameters.detector_from, cockpit.parameters.detector_to

    cockpit = steered(Parameters())
    BY_KEY["D"].run(cockpit)
    steering.nudge(cockpit, 1)
    assert stretch() == (0.05, 0.25)
    steering.nudge(cockpit, -1, "detector_to")
    steering.set_value(cockpit, "detector_from", "0")
    assert stretch() == (0, 0.15)
    steering.set_value(cockpit, "detector_from", "0.95")
    with pytest.raises(InputError, match="less than"):
        steering.nudge(cockpit, 1, "detector_from")
    assert stretch() == (0.95, 1)
    BY_KEY["D"].run(cockpit)
    assert cockpit.parameters == Parameters()
    assert "detector_from" not in cockpit.shown.controls.names


@pytest.mark.parametrize("road", [Parameters(alpha=0.3), Parameters(ring=0.3)])
def test_a_detector_needs_feedback(road):
    cockpit = steered(road, start="even" if road.is_ring else "empty")
    with pytest.raises(InputError, match=r"no feedback|on a ring"):
        BY_KEY["D"].run(cockpit)


def test_a_table_and_its_detector_come_back_with_the_feedback():
    road = Parameters(detector_to=0.02, entry_rates=[0.9, 0.5, 0.1])
    cockpit = steered(road)
    steering.toggle_feedback(cockpit)
    steering.toggle_feedback(cockpit)
    assert cockpit.parameters == road
