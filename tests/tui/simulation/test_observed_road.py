import numpy as np
import pytest

from dfc_model import Parameters, meanfield, preset
from dfc_tui.control import steering
from tests.support.simulations import controlled, simulation


def test_the_mean_field_runs_on_the_roads_clock():
    running = simulation()
    running.run(3, max_rows=5)
    expected = meanfield(Parameters(), time=300, start="empty").profile
    assert running.history.mean_field == pytest.approx(expected, abs=0.02)


def test_only_the_continuous_model_shows_a_mean_field():
    cockpit = controlled(start="predicted", twin=True)
    shown = []
    for _ in range(4):
        steering.next_dynamics(cockpit)
        cockpit.simulation.run(0.5)
        roads = [observed.history for observed in cockpit.shown.observed]
        shown.append([road.mean_field is not None for road in roads])
    assert shown == [[False, False]] * 3 + [[True, True]]


@pytest.mark.parametrize("dynamics", ["continuous", "nasch"])
def test_a_row_is_the_true_mean_of_its_time_and_has_cars_only_if_it_is_short(dynamics):
    road = Parameters(dynamics=dynamics, rho_star=0.2)
    coarse = simulation(parameters=road, speed=400, view="auto", replicas=1)
    fine = simulation(parameters=road, speed=400, view="cars", replicas=1)
    for running in (coarse, fine):
        running.run(1)
    last = coarse.history.rows[-1]
    parts = [row for row in fine.history.rows if row.time > 380]
    assert last.kinds is None
    assert all(row.kinds is not None for row in parts)
    mean_of_the_parts = np.mean([row.own.levels for row in parts], axis=0)
    assert last.own.levels == pytest.approx(mean_of_the_parts, abs=1)


@pytest.mark.parametrize(
    ("road", "roads"),
    [
        (Parameters(), 32), (preset("bistable"), 1), (Parameters(dynamics="nasch"), 1),
        (Parameters(alpha_minus=0.2, beta=0.2, rho_star=1), 1), (Parameters(length=600), 1),
    ],
)  # fmt: skip
def test_the_automatic_view_is_the_mean_unless_that_hides_something(road, roads):
    running = simulation(parameters=road)
    running.run(0.3)
    row = running.history.rows[-1]
    assert row.shown("auto").roads == roads
    assert row.shown("density").roads == 1
    assert row.shown("average").roads == running.replicas


def test_the_profile_shows_the_moment_that_the_mean_field_shows():
    running = simulation(speed=None)
    for _ in range(8):
        running.run(0.3)
        gap = running.history.profile - running.history.mean_field_average
        # Control cuts in at one moment in the mean field, but at its own in each replica.
        assert abs(gap.mean()) < 0.03
        assert np.abs(gap).mean() < 0.1
        assert running.history.mean_field_average.mean() == pytest.approx(
            running.history.mean_field.mean(), abs=0.04
        )
