import time
from itertools import pairwise

import numpy as np
import pytest

from dfc_model import InputError, Parameters, meanfield, preset
from dfc_tui.control import steering, viewing
from dfc_tui.control.controller import Controller
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import Limits, Scene
from dfc_tui.simulation.simulation import Audience, Simulation


def simulation(**scene):
    return Simulation(Scene(seed=1, **{"speed": 100} | scene), Limits())


def controlled(**scene):
    return Controller([Lesson(scene=Scene(seed=1, **{"speed": 100} | scene))], AppSettings())


def test_repeated_steps_land_on_exact_decimals_and_stop_at_the_ends():
    controller = controlled()
    for expected in range(51, 101):
        steering.nudge(controller, 1, "rho_star")
        assert controller.parameters.rho_star == expected / 100
    steering.nudge(controller, 1, "rho_star")
    assert (controller.parameters.rho_star, controller.message) == (1, "ρ* goes no higher.")


def test_a_change_keeps_the_cars_marks_the_row_and_forgets_the_average():
    running = simulation(replicas=2)
    running.run(5)
    cars = running.road.occupied
    running.update(parameters=Parameters(beta=0.8))
    assert np.array_equal(running.road.occupied, cars)
    assert running.history.average.age == 0
    running.run(0.1)
    assert [row.change for row in running.history.rows][-3:] == ["", "β", ""]


def test_a_refused_change_changes_nothing():
    controller = controlled(parameters=Parameters(beta=2))
    before = controller.simulation.scene
    for attempt in (
        lambda: steering.next_dynamics(controller),
        lambda: controller.change(length=20_000),
    ):
        with pytest.raises(InputError):
            attempt()
    assert controller.simulation.scene == before and controller.simulation.road.parameters.beta == 2


def test_a_seed_repeats_a_run_at_any_frame_rate():
    smooth = simulation()
    jerky = simulation()
    for _ in range(40):
        smooth.run(0.05)
    jerky.run(2, max_rows=3)
    assert [smooth.time, jerky.time] == pytest.approx([200, 200])
    assert np.array_equal(smooth.road.kinds(), jerky.road.kinds())


def test_the_mean_field_runs_on_the_roads_clock():
    running = simulation()
    running.run(3, max_rows=5)
    expected = meanfield(Parameters(), time=300, start="empty").profile
    assert running.history.mean_field == pytest.approx(expected, abs=0.02)


def test_only_the_continuous_model_shows_a_mean_field():
    controller = controlled(start="predicted", twin=True)
    shown = []
    for _ in range(4):
        steering.next_dynamics(controller)
        controller.simulation.run(0.5)
        shown.append(
            [observed.history.mean_field is not None for observed in controller.simulation.roads]
        )
    assert shown == [[False, False]] * 3 + [[True, True]]


@pytest.mark.slow
def test_the_twin_has_the_same_flow_and_a_longer_travel_time():
    running = simulation(twin=True, speed=5000, replicas=1)
    running.run(3)
    controlled, plain = (observed.history.average for observed in running.roads)
    assert controlled.current == pytest.approx(plain.current, abs=0.004)
    travel_times = [each.estimates()["travel_time"].mean for each in (controlled, plain)]
    assert travel_times[0] < 0.8 * travel_times[1]


def test_work_stops_at_the_deadline_and_is_not_owed():
    running = simulation(parameters=Parameters(length=10_000), speed=5000)
    running.run(60, deadline=time.monotonic() - 1)
    assert running.is_lagging and running.time == 0
    running.run(0.01)
    assert running.time == 50


@pytest.mark.slow
def test_history_is_bounded():
    running = simulation(parameters=Parameters(length=10_000), speed=0, start="step")
    running.run(100)
    assert running.history.row_count > 2000
    assert (
        sum(row.kinds.nbytes + row.own.levels.nbytes for row in running.history.rows) <= 9_000_000
    )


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
    assert later == sorted(later, reverse=True) and later[-1] == 10
    assert all(row.kinds is not None for row in list(controller.simulation.history.rows)[-24:])


@pytest.mark.slow
def test_a_held_key_meets_one_steady_speed():
    controller = controlled(speed=None)
    speeds(controller, 8)
    held = speeds(controller, 3, lambda: steering.nudge(controller, 1, "alpha_minus"))
    assert held == sorted(held) and held[0] < 20 and held[-1] == 250


@pytest.mark.slow
def test_a_long_road_keeps_its_pace_until_it_is_zoomed_into():
    controller = controlled(parameters=Parameters(length=400), speed=None)
    assert set(speeds(controller, 7)) == {1000} and controller.shown.pace == "long road"
    viewing.zoom(controller, 4)
    assert speeds(controller, 2)[-1] == 10
    viewing.change_speed(controller, 1)
    assert speeds(controller, 1)[-1] == 20
    controller.update(speed=None)
    assert controller.shown.pace == "cars"


@pytest.mark.parametrize("dynamics", ["continuous", "nasch"])
def test_a_row_is_the_true_mean_of_its_time_and_has_cars_only_if_it_is_short(dynamics):
    road = Parameters(dynamics=dynamics, rho_star=0.2)
    coarse, fine = (
        simulation(parameters=road, speed=400, view=view, replicas=1) for view in ("auto", "cars")
    )
    for running in (coarse, fine):
        running.run(1)
    last = coarse.history.rows[-1]
    parts = [row for row in fine.history.rows if row.time > 380]
    assert last.kinds is None and all(row.kinds is not None for row in parts)
    assert last.own.levels == pytest.approx(
        np.mean([row.own.levels for row in parts], axis=0), abs=1
    )


def test_a_fast_car_stays_nearest_to_its_own_path():
    road = Parameters(dynamics="nasch", hop_prob=1, alpha_minus=1, beta=1, rho_star=1)
    running = simulation(parameters=road, speed=None, replicas=1)
    running.auto.end_settling()
    for _ in range(10):
        running.run(0.5)
    for earlier, later in pairwise(list(running.history.rows)[-20:]):
        moves = np.flatnonzero(later.kinds)[1:-1, None] - np.flatnonzero(earlier.kinds)
        assert {min(row, key=abs) for row in moves.tolist()} <= {2, 3}


@pytest.mark.parametrize(
    ("road", "roads"),
    [
        (Parameters(), 32), (preset("bistable"), 1), (Parameters(dynamics="nasch"), 1),
        (Parameters(alpha_minus=0.2, beta=0.2, rho_star=1), 1), (Parameters(length=600), 1),
    ],
)  # fmt: skip
def test_the_automatic_view_is_the_mean_unless_that_hides_something(road, roads):
    (running := simulation(parameters=road)).run(0.3)
    row = running.history.rows[-1]
    assert [row.shown(view).roads for view in ("auto", "density", "average")] == [
        roads,
        1,
        running.replicas,
    ]


def test_the_profile_shows_the_moment_that_the_mean_field_shows():
    running = simulation(speed=None)
    for _ in range(8):
        running.run(0.3)
        gap = running.history.profile - running.history.mean_field_average
        # Control cuts in at one moment in the mean field, but at its own in each replica.
        assert abs(gap.mean()) < 0.03 and np.abs(gap).mean() < 0.1
        assert running.history.mean_field_average.mean() == pytest.approx(
            running.history.mean_field.mean(), abs=0.04
        )


@pytest.mark.slow
def test_after_ten_seconds_the_current_is_measured_to_four_thousandths():
    for seed in range(3):
        running = Simulation(Scene(seed=seed), Limits())
        for _ in range(50):
            running.run(0.2)
        assert running.history.average.estimates()["current"].stderr < 0.004 and running.speed == 10


def test_a_machine_that_cannot_keep_up_drops_replicas_before_it_slows_the_clock():
    controller = controlled(twin=True)
    counts = []
    for _ in range(12):
        controller.run(0.3, 100, work=0)
        counts.append(controller.simulation.replicas)
        assert controller.simulation.is_lagging == (counts[-2:] == [1, 1])
    assert (
        list(dict.fromkeys(counts)) == [32, 16, 8, 4, 2, 1] and "1 of its 2" in controller.message
    )
    controller.change(beta=0.4)
    controller.simulation.run(1)
    assert [observed.replicas.count for observed in controller.simulation.roads] == [2, 2]


@pytest.mark.slow
def test_a_delay_keeps_the_speed_and_the_view_on_its_swing():
    running = simulation(parameters=Parameters(delay=100), speed=None)
    for _ in range(40):
        running.run(0.5)
    row = running.history.rows[-1]
    assert (running.auto.reason, running.speed, row.shown("auto").roads) == ("oscillation", 405, 1)
    assert running.history.average.is_measured
    fields = [running.run(0.1) or running.history.mean_field.mean() for _ in range(10)]
    assert np.ptp(fields) > 0.05


def test_the_notice_of_fewer_replicas_leaves_another_message_standing():
    (controller := controlled()).say("The light is red.")
    for _ in range(4):
        controller.run(0.3, 100, work=0)
    assert controller.simulation.replicas < 32 and controller.message == "The light is red."


@pytest.mark.slow
@pytest.mark.parametrize("rows", [16, 26, 60])
def test_a_picture_of_any_height_holds_two_periods_of_the_swing_with_its_shock(rows):
    controller = controlled(speed=None)
    steering.toggle_delay(controller)
    running = controller.simulation
    running.audience = Audience(rows=rows)
    for _ in range(40):
        running.run(0.25)
    in_view = list(running.history.rows)[-rows:]
    period = running.scene.prediction.oscillation.period
    assert 2 <= (in_view[-1].time - in_view[0].time) / period <= 3.2
    assert np.ptp([row.shock for row in in_view]) > 40


@pytest.mark.slow
def test_a_swing_that_drowns_in_the_noise_does_not_set_the_pace():
    running = simulation(parameters=Parameters(delay=10), speed=None)
    for _ in range(30):
        running.run(0.5)
    assert (running.auto.reason, running.history.rows[-1].shock) == ("cars", None)


def test_a_ring_without_a_bottleneck_gets_its_point_and_then_goes_straight_to_its_cars():
    running = simulation(ring=0.52, start="even", speed=None)
    for _ in range(35):
        running.run(0.1)
    assert running.speed == 10 and list(running.ring_points) == [0.52]
    assert {row.shown("auto").roads for row in running.history.rows} == {1}
