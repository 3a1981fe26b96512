import time

import numpy as np
import pytest

from dfc_model import InputError, Parameters, meanfield
from dfc_tui.control.controller import Controller
from dfc_tui.drawing.theme import Theme
from dfc_tui.simulation.scene import Limits, Scene
from dfc_tui.simulation.simulation import Simulation


def simulation(**scene):
    return Simulation(Scene(seed=1, **scene), Limits())


def test_repeated_steps_land_on_exact_decimals_and_stop_at_the_ends():
    controller = Controller(simulation(), Theme())
    for expected in range(51, 101):
        controller.nudge("rho_star", 1)
        assert controller.parameters.rho_star == expected / 100
    controller.nudge("rho_star", 1)
    assert (controller.parameters.rho_star, controller.message) == (1, "ρ* goes no higher.")


def test_a_change_keeps_the_cars_marks_the_row_and_forgets_the_average():
    running = simulation()
    running.run(5)
    cars = running.main.road.occupied
    running.update(parameters=Parameters(beta=0.8))
    assert np.array_equal(running.main.road.occupied, cars)
    assert running.main.average.age == 0
    running.run(0.1)
    assert [row.change for row in running.main.rows][-3:] == ["", "β", ""]


def test_a_refused_change_changes_nothing():
    controller = Controller(simulation(parameters=Parameters(beta=2)), Theme())
    before = controller.simulation.scene
    for attempt in (controller.next_dynamics, lambda: controller.change(length=20_000)):
        with pytest.raises(InputError):
            attempt()
    assert (
        controller.simulation.scene == before
        and controller.simulation.main.road.parameters.beta == 2
    )


def test_a_seed_repeats_a_run_at_any_frame_rate():
    smooth, jerky = simulation(), simulation()
    for _ in range(40):
        smooth.run(0.05)
    jerky.run(2, max_rows=3)
    assert smooth.time == jerky.time == 200
    assert np.array_equal(smooth.main.road.kinds(), jerky.main.road.kinds())


def test_the_mean_field_runs_on_the_roads_clock():
    running = simulation()
    running.run(3)
    expected = meanfield(Parameters(), time=300, start="empty").profile
    assert running.main.mean_field == pytest.approx(expected, abs=0.02)


def test_only_the_continuous_model_shows_a_mean_field():
    controller, shown = Controller(simulation(start="predicted", twin=True), Theme()), []
    for _ in range(3):
        controller.next_dynamics()
        controller.simulation.run(0.5)
        shown.append([observed.mean_field is not None for observed in controller.simulation.roads])
    assert shown == [[False, False], [False, False], [True, True]]


def test_the_twin_has_the_same_flow_and_a_longer_trip():
    running = simulation(twin=True, speed=5000)
    running.run(3)
    controlled, plain = (observed.average for observed in running.roads)
    assert controlled.current == pytest.approx(plain.current, abs=0.004)
    assert controlled.travel_time < 0.8 * plain.travel_time


def test_work_stops_at_the_deadline_and_is_not_owed():
    running = simulation(parameters=Parameters(length=10_000), speed=5000)
    running.run(60, deadline=time.monotonic() - 1)
    assert running.is_lagging and running.time == 0
    running.run(0)
    assert running.time == 250


def test_history_is_bounded():
    running = simulation(parameters=Parameters(length=10_000), speed=0)
    running.run(100)
    assert running.main.row_count > 2000
    assert sum(row.kinds.nbytes for row in running.main.rows) <= 6_000_000
