import time

import numpy as np
import pytest

from dfc_model import Parameters
from dfc_tui.simulation.scene import Limits, Scene
from dfc_tui.simulation.simulation import Simulation
from dfc_tui.simulation.speeds import Audience
from tests.support.simulations import controlled, simulation


def test_a_change_keeps_the_cars_marks_the_row_and_forgets_the_average():
    running = simulation(replicas=2)
    running.run(5)
    cars = running.road.occupied
    running.update(parameters=Parameters(beta=0.8))
    assert np.array_equal(running.road.occupied, cars)
    assert running.history.average.age == 0
    running.run(0.1)
    assert [row.change for row in running.history.rows][-3:] == ["", "β", ""]


def test_a_seed_repeats_a_run_at_any_frame_rate():
    smooth = simulation()
    jerky = simulation()
    for _ in range(40):
        smooth.run(0.05)
    jerky.run(2, max_rows=3)
    assert [smooth.time, jerky.time] == pytest.approx([200, 200])
    assert np.array_equal(smooth.road.kinds(), jerky.road.kinds())


@pytest.mark.slow
def test_the_twin_has_the_same_flow_and_a_longer_travel_time():
    running = simulation(twin=True, speed=5000, replicas=1)
    running.run(3)
    controlled, plain = (observed.history.average for observed in running.observed)
    assert controlled.current == pytest.approx(plain.current, abs=0.004)
    travel_times = [each.estimates()["travel_time"].mean for each in (controlled, plain)]
    assert travel_times[0] < 0.8 * travel_times[1]


def test_work_stops_at_the_deadline_and_is_not_owed():
    running = simulation(parameters=Parameters(length=10_000), speed=5000)
    running.run(60, deadline=time.monotonic() - 1)
    assert running.load.is_lagging
    assert running.time == 0
    running.run(0.01)
    assert running.time == 50


@pytest.mark.slow
def test_history_is_bounded():
    running = simulation(parameters=Parameters(length=10_000), speed=0, start="step")
    running.run(100)
    assert running.history.row_count > 2000
    sizes = [row.kinds.nbytes + row.own.levels.nbytes for row in running.history.rows]
    assert sum(sizes) <= 9_000_000


@pytest.mark.slow
def test_after_ten_seconds_the_current_is_measured_to_four_thousandths():
    for seed in range(3):
        running = Simulation(Scene(seed=seed), Limits())
        for _ in range(50):
            running.run(0.2)
        assert running.history.average.estimates()["current"].stderr < 0.004
        assert running.pace.speed == 10


def test_a_machine_that_cannot_keep_up_drops_replicas_before_it_slows_the_clock():
    cockpit = controlled(twin=True)
    counts = []
    for _ in range(12):
        cockpit.run(0.3, 100, work=0)
        counts.append(cockpit.simulation.replicas)
        assert cockpit.simulation.load.is_lagging == (counts[-2:] == [1, 1])
    assert list(dict.fromkeys(counts)) == [32, 16, 8, 4, 2, 1]
    assert "fewer roads" in cockpit.notice.text
    cockpit.change(beta=0.4)
    cockpit.simulation.run(1)
    assert [observed.replicas.count for observed in cockpit.simulation.observed] == [2, 2]


@pytest.mark.slow
@pytest.mark.parametrize("rows", [16, 26, 60])
def test_a_picture_of_any_height_holds_two_periods_of_the_swing_with_its_shock(rows):
    running = simulation(parameters=Parameters(delay=300), speed=None)
    running.rule.audience = Audience(rows=rows)
    for _ in range(40):
        running.run(0.25)
    in_view = list(running.history.rows)[-rows:]
    period = running.scene.prediction.oscillation.period
    assert 2 <= (in_view[-1].time - in_view[0].time) / period <= 3.2
    assert np.ptp([row.shock for row in in_view]) > 40
