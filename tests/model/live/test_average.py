import numpy as np
import pytest

from dfc_model import Parameters, Road, measure, preset
from dfc_model.live.average import RunningAverage
from dfc_model.live.replicas import Interval, Replicas
from tests.support.live import running_averages


def test_the_running_average_outgrows_its_start():
    *_, average = running_averages(Parameters(), count=1, seed=1, time=10_000)
    assert (average.density, average.current) == pytest.approx((0.5064, 0.21), abs=0.012)


def interval_of(duration, occupied_time, exits):
    """What some replicas did, with no time under α+."""
    count = len(occupied_time)
    return Interval(
        duration=duration,
        occupied_time=occupied_time,
        exits=exits,
        plus_time=np.zeros(count),
    )


def records(road, count, runs, time, each):
    """`runs` running averages of `count` roads that start empty."""
    replicas = Replicas(Road(road, seed=1), 1 + runs * count, seed=1)
    averages = [RunningAverage(road, np.zeros((count, road.length))) for _ in range(runs)]
    for _ in range(round(time / each)):
        replicas.road.advance(each)
        chunk = replicas.catch_up()
        occupied_times = np.split(chunk.occupied_time[1:], runs)
        exits = np.split(chunk.exits[1:], runs)
        for run, average in enumerate(averages):
            average.add(interval_of(each, occupied_times[run], exits[run]))
    return averages


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "count", "time", "most"),
    [("ce", 32, 1400, 0.8), ("cd", 1, 4000, 0.88), ("hd-plus", 1, 4000, 0.8)],
)
def test_two_errors_cover_the_true_values_and_one_does_not_always(name, count, time, most):
    """0.8 is three binomial errors above 0.68. One road's errors in CD are known to be wide."""
    road = preset(name)
    truth = measure(road, time=5e5, seed=1)
    deviations = []
    for average in records(road, count, runs=160, time=time, each=200):
        for reading, (mean, error) in average.estimates().items():
            if error:
                deviations.append(abs(mean - getattr(truth, reading).mean) / error)
    deviations = np.array(deviations)
    assert len(deviations) > 320
    assert np.mean(deviations < 2) > 0.87
    assert 0.5 < np.mean(deviations < 1) < most


@pytest.mark.slow
def test_a_reading_that_is_measured_stays_so():
    found = [
        each.is_measured for each in running_averages(Parameters(), count=32, seed=1, time=4000)
    ]
    assert found == sorted(found)
    assert found[40]
    assert not found[10]
    *_, average = running_averages(Parameters(), count=32, seed=1, time=2000, each=200)
    average.add(interval_of(400, occupied_time=np.zeros((32, 100)), exits=np.zeros(32)))
    assert average.is_measured


@pytest.mark.parametrize(
    ("count", "road"),
    [
        (1, Parameters(alpha_minus=0.2, beta=0.2, rho_star=1)),
        (32, Parameters(alpha_minus=0.2, beta=0.2, rho_star=1)),
        (32, Parameters(alpha_minus=0.23, beta=0.2, rho_star=1)),
    ],
)
def test_a_wandering_or_creeping_shock_is_not_passed_off_as_settled(count, road):
    averages = running_averages(road, count, seed=1, time=2500, each=100)
    assert not any(each.is_measured for each in averages)


def test_a_bistable_road_is_not_averaged_into_a_state_between():
    road = preset("bistable")
    occupancy = np.array([np.zeros(100)] + [np.ones(100)] * 9)
    assert RunningAverage(road, occupancy).density == 0
    assert RunningAverage(Parameters(), occupancy).density == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("count", "drift", "offsets", "settles"),
    [
        (32, 0, 0, True),
        (32, 1e-3, 0, False),
        (32, 0, 0.1, False),
        (1, 0, 0, True),
        (1, 0.02, 0, False),
    ],
)
def test_a_record_that_drifts_or_whose_replicas_stay_apart_is_still_settling(
    count, drift, offsets, settles
):
    rng = np.random.default_rng(1)
    average = RunningAverage(Parameters(), np.zeros((count, 100)))
    levels = rng.normal(0.3, offsets, count)
    for block in range(38):
        densities = levels + drift * block + rng.normal(0, 0.005, count)
        occupied_time = densities[:, None] * np.full(100, 50)
        average.add(interval_of(50, occupied_time, exits=np.full(count, 10.0)))
    assert average.is_measured == settles
