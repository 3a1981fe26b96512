import copy
import math

import numpy as np
import pytest

from dfc_model import Parameters, preset
from dfc_model.model.presets import PRESETS
from dfc_tui.control import steering, viewing
from dfc_tui.control.keys import BY_KEY
from dfc_tui.frame.frame import Window
from dfc_tui.framing.framer import Framer
from tests.support.simulations import controlled, simulation

PIXELS = Window(sites=450, rows=216, has_pixels=True)


def reasons(cockpit, seconds, each_tick=lambda: None):
    """What the pace was for, in each tenth of a second."""
    found = []
    for _ in range(round(seconds * 10)):
        each_tick()
        cockpit.run(0.1, math.inf, work=math.inf)
        found.append(cockpit.simulation.pace.reason)
    return found


def steady(**scene):
    cockpit = controlled(speed=None, **scene)
    assert reasons(cockpit, 5)[-1] == "cars"
    return cockpit


def rows_in_view(cockpit):
    return Framer(cockpit).frame().rows.by_lane[0][-cockpit.view.window.rows :]


def test_a_start_is_fast_forwarded_until_the_shock_stands_and_then_come_the_cars():
    cockpit = controlled(speed=None)
    found = reasons(cockpit, 5)
    assert found == sorted(found, reverse=True)
    assert (found[0], found[-1]) == ("fast-forward", "cars")
    assert cockpit.simulation.history.profile[60:].mean() == pytest.approx(0.7, abs=0.03)
    assert all(row.kinds is not None and row.is_brief for row in rows_in_view(cockpit))


@pytest.mark.slow
@pytest.mark.parametrize("first", PRESETS)
def test_from_any_preset_to_any_other_the_cars_are_back_within_five_seconds_and_stay(first):
    before = simulation(parameters=preset(first), speed=None)
    for _ in range(12):
        before.run(0.4, max_rows=1)
    for second in PRESETS.keys() - {"wandering"}:
        running = copy.deepcopy(before)
        running.update(parameters=preset(second))
        for tick in range(14):
            running.run(0.4, max_rows=1)
            assert tick < 11 or running.pace.reason == "cars", second
        if predicted := running.scene.prediction.density:
            assert running.history.profile.mean() == pytest.approx(predicted, abs=0.04), second


@pytest.mark.parametrize("dynamics", ["continuous", "parallel", "nasch"])
def test_a_change_that_hardly_moves_the_profile_keeps_the_cars(dynamics):
    cockpit = steady(parameters=Parameters(dynamics=dynamics))
    steering.nudge(cockpit, 1, "beta")
    assert set(reasons(cockpit, 3)) == {"cars"}


def test_small_changes_add_up_under_a_held_key():
    cockpit = steady()
    found = reasons(cockpit, 1.5, lambda: steering.nudge(cockpit, -1, "rho_star"))
    assert found == sorted(found)
    assert (found[1], found[-1]) == ("cars", "fast-forward")


def test_without_a_theory_the_copies_ahead_find_that_the_road_is_on_its_way():
    cockpit = steady(parameters=Parameters(dynamics="nasch", beta=1, rho_star=1))
    cockpit.change(beta=0.1)
    found = reasons(cockpit, 6)
    assert "fast-forward" in found[:10]
    assert found[-1] == "cars"
    assert cockpit.simulation.history.profile.mean() > 0.7


def test_a_road_that_only_creeps_is_not_fast_forwarded_for_long():
    cockpit = controlled(
        parameters=Parameters(alpha=0.3, beta=0.295), speed=None, replicas=1, start="step"
    )
    cockpit.simulation.rule._settlings[0]._targets = [np.full(100, 2.0)]  # it never gets there
    assert reasons(cockpit, 8.5)[-1] == "cars"


def test_the_readings_run_ahead_while_the_profile_and_the_average_view_stay_with_the_picture():
    cockpit = steady()
    reasons(cockpit, 1)
    running = cockpit.simulation
    assert running.history.average.is_measured
    assert running.time < 1000 < 1200 <= running.observed[0].readings_time
    assert running.history.rows[-1].time == pytest.approx(running.time, abs=0.5)
    assert running.observed[0].replicas.time == pytest.approx(running.time, abs=3)
    age = running.history.average.age
    reasons(cockpit, 2)
    assert running.history.average.age == age  # no time counts twice


def test_whoever_chooses_the_cars_can_follow_them_unless_they_have_set_a_speed():
    cockpit = controlled(speed=None)
    for key in "VyT":
        BY_KEY[key].run(cockpit)
        reasons(cockpit, 0.5)
        assert cockpit.simulation.pace.speed == 10
    cockpit.update(speed=100)
    assert cockpit.simulation.pace.speed == 100


def test_the_light_keeps_the_cars_that_are_in_view():
    cockpit = steady()
    for _ in ("red", "green"):
        steering.toggle_light(cockpit)
        assert set(reasons(cockpit, 4)) == {"cars"}


@pytest.mark.slow
def test_a_long_road_keeps_its_pace_until_it_is_zoomed_into():
    cockpit = controlled(parameters=Parameters(length=400), speed=None)
    assert reasons(cockpit, 5)[-1] == "time-lapse"
    assert cockpit.simulation.pace.speed == 1000
    viewing.zoom(cockpit, 4)
    assert reasons(cockpit, 0.2)[-1] == "cars"


@pytest.mark.parametrize("keys", ["T", "TPP", "Tb"])
def test_a_swing_keeps_its_time_scale_however_it_came_about(keys):
    cockpit = steady(replicas=2)
    for key in keys:
        BY_KEY[key].run(cockpit)
    assert set(reasons(cockpit, 4)) == {"time-lapse"}
    rows = rows_in_view(cockpit)
    assert 2 <= (rows[-1].time - rows[0].time) / cockpit.simulation.history.period <= 3
    assert {row.roads for row in rows} == {1}
    assert Framer(cockpit).frame().clock.way_back.action == "view"


@pytest.mark.slow
def test_a_swing_that_drowns_in_the_noise_does_not_set_the_pace():
    cockpit = steady(parameters=Parameters(delay=10))
    assert cockpit.simulation.history.rows[-1].shock is None


@pytest.mark.parametrize("key", "bfV")
def test_a_wandering_shock_stays_pinned_at_its_own_scale_until_something_else_changes(key):
    cockpit = controlled(parameters=preset("wandering"), speed=None, replicas=1)
    reasons(cockpit, 5)
    BY_KEY["P"].run(cockpit)
    assert set(reasons(cockpit, 30)) == {"time-lapse"}
    rows = rows_in_view(cockpit)
    assert 3 < [row.change for row in rows].index("on") < 12
    gaps = np.diff([row.time for row in rows])
    assert gaps == pytest.approx(gaps[0])
    assert all(abs(row.shock - 50) < 10 for row in rows[-10:])
    BY_KEY[key].run(cockpit)
    assert reasons(cockpit, 3)[-1] in ("cars", None)


def test_the_swings_of_n_are_kept_finely_enough_to_read_their_period():
    cockpit = controlled(parameters=Parameters(length=200, delay=600), speed=None, replicas=1)
    reasons(cockpit, 8)
    times, counts = Framer(cockpit).frame().trace.curves[-1].arrays()
    period = cockpit.simulation.history.period
    rises = times[1:][(counts[:-1] < 100) & (counts[1:] >= 100)]
    rises = rises[np.diff(rises, prepend=-math.inf) > period / 2]
    assert len(rises) >= 3
    assert np.diff(rises).mean() == pytest.approx(period, rel=0.2)


def test_a_ring_without_a_bottleneck_shows_its_cars_at_once_and_gets_its_point():
    cockpit = controlled(parameters=Parameters(ring=0.52), start="even", speed=None)
    assert set(reasons(cockpit, 2)) == {"cars"}
    assert list(cockpit.simulation.ring_points) == [0.52]


def test_in_pixels_the_cars_stay_and_the_diagram_holds_the_whole_start():
    cockpit = controlled(speed=None)
    cockpit.view.window = PIXELS
    while reasons(cockpit, 0.1) == ["fast-forward"]:
        assert rows_in_view(cockpit)[0].time == 0
    assert cockpit.simulation.time > 500
    assert all(row.kinds is not None for row in rows_in_view(cockpit))
    reasons(cockpit, 12)
    rows = rows_in_view(cockpit)
    assert rows[-1].time - rows[0].time == pytest.approx(215)
