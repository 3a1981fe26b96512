"""Many live roads, and the errors of their running average."""

import _thread
import threading

import numpy as np
import pytest

from dfc_model import InputError, Parameters, Road, measure, preset, spacetime
from dfc_model.live.average import RunningAverage
from dfc_model.live.replicas import Interval, Replicas, replicas_for_a_picture
from dfc_model.measuring.ensemble import Ensemble
from dfc_model.measuring.settings import Settings
from tests.support.live import running_averages
from tests.support.reference import entries

DYNAMICS = ["continuous", "parallel", "nasch", "krauss"]


@pytest.mark.slow
@pytest.mark.parametrize(("road", "entry"), entries("exact_transient"))
def test_the_mean_follows_the_exact_transient(road, entry):
    for time, profile in zip(entry["times"], entry["profiles"], strict=True):
        line = {"rows": 1, "interval": 0.02, "warmup": time - 0.01, "start": "empty", "seed": 1}
        found = spacetime(road, replicas=4000, **line).density[0]
        assert np.all(abs(found - profile) < 4 * np.sqrt(0.25 / 4000))


@pytest.mark.slow
@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_the_first_road_is_the_same_and_the_others_are_like_it(dynamics):
    road = Parameters(length=30, dynamics=dynamics, rho_star=0.3, delay=20)
    line = {"rows": 50, "interval": 20, "seed": 3}
    one = spacetime(road, **line)
    many = spacetime(road, replicas=40, **line)
    assert np.array_equal(one.kinds, many.kinds) and np.array_equal(one.means, many.means)
    truth = measure(road, time=3000, seed=1)
    assert many.density.mean() == pytest.approx(truth.density.mean, abs=0.02)
    long = spacetime(road, rows=1, interval=8000, seed=3).means[0].mean(axis=1)
    assert many.average.mean(axis=(0, 2)) == pytest.approx(long, abs=0.025)


def test_all_follow_a_change_of_dynamics_a_light_and_a_twin():
    road = Parameters(length=40, alpha_minus=1, alpha_plus=0, beta=1)
    replicas = Replicas(Road(road, seed=1), 9, seed=1)
    for dynamics in ("krauss", "nasch", "krauss", "continuous", "parallel"):
        before = replicas.occupancy()
        replicas.retune(road.replace(dynamics=dynamics, beta=0))
        replicas.road.advance(7.3)
        interval = replicas.catch_up()
        assert (replicas.occupancy().sum(axis=1) >= before.sum(axis=1)).all()
        assert (interval.occupied_time.sum(axis=1) >= 7.3 * before.sum(axis=1) - 1e-6).all()
    replicas.retune(road.replace(beta=0))
    twin = replicas.twin()
    for each, cars in ((replicas, 20), (twin, 40)):
        each.road.advance(600), each.catch_up()
        assert (each.occupancy().sum(axis=1) == cars).all()


def test_the_number_falls_with_the_square_of_the_length():
    assert [replicas_for_a_picture(n) for n in (10, 100, 200, 600)] == [64, 32, 8, 1]
    with pytest.raises(InputError, match="memory"):
        spacetime(Parameters(length=10_000), replicas=10_000)


def records(road, count, runs, time, each):
    """`runs` running averages of `count` roads that start empty, from `measure`'s quick engine."""
    settings = Settings(seed=1, engine="numba", replicas=runs * count, start="empty")
    ensemble = Ensemble(road, settings)
    never = np.zeros(1, bool)
    averages = [RunningAverage(road, np.zeros((count, road.length))) for _ in range(runs)]
    for _ in range(round(time / each)):
        chunk, _ = ensemble.take([job(never) for job in ensemble.jobs(each, with_extremes=False)])
        sums = [np.split(column, runs) for column in chunk[1:]]
        for average, *own in zip(averages, *sums, strict=True):
            average.add(Interval(each, *own, np.zeros(road.length)))
    return averages


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "count", "time", "most"),
    [("ce", 32, 1400, 0.8), ("cd", 1, 4000, 0.88), ("hd-plus", 1, 4000, 0.8)],
)
def test_two_errors_cover_the_true_values_and_one_does_not_always(name, count, time, most):
    """0.8 is three binomial errors above 0.68. One road's errors in CD are known to be wide."""
    truth = measure(road := preset(name), time=5e5, seed=1)
    deviations = np.array(
        [
            abs(mean - getattr(truth, reading).mean) / error
            for average in records(road, count, 160, time, each=200)
            for reading, (mean, error) in average.estimates().items()
            if error
        ]
    )
    assert len(deviations) > 320
    assert np.mean(deviations < 2) > 0.87 and 0.5 < np.mean(deviations < 1) < most


@pytest.mark.slow
def test_a_reading_that_is_measured_stays_so():
    found = [each.is_measured for each in running_averages(Parameters(), 32, 1, 4000)]
    assert found == sorted(found) and found[40] and not found[10]
    *_, average = running_averages(Parameters(), 32, 1, 2000, each=200)
    average.add(Interval(400, np.zeros((32, 100)), *np.zeros((2, 32)), np.zeros(100)))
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
    assert not any(each.is_measured for each in running_averages(road, count, 1, 2500, each=100))


def test_a_bistable_road_is_not_averaged_into_a_state_between():
    road = preset("bistable")
    occupancy = np.array([np.zeros(100)] + [np.ones(100)] * 9)
    assert RunningAverage(road, occupancy).density == 0
    assert RunningAverage(Parameters(), occupancy).density == pytest.approx(0.9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("dynamics", "engine"), [*((name, "clocks") for name in DYNAMICS), ("continuous", "passage")]
)
def test_ctrl_c_leaves_a_road_that_goes_on_as_if_undisturbed(dynamics, engine):
    road, other = (Road(Parameters(dynamics=dynamics), seed=1, engine=engine) for _ in range(2))
    threading.Timer(0.03, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        road.advance(1e9)
    for each in (road, other):
        each.advance_to(road.time + 5 if each is road else road.time)
    assert np.array_equal(road.kinds(), other.kinds())
    assert road.totals().occupied_time == pytest.approx(other.totals().occupied_time)


@pytest.mark.parametrize("time", [float("nan"), float("inf")])
def test_a_time_that_never_comes_is_refused(time):
    with pytest.raises(InputError, match="`time`"):
        Road(Parameters()).advance_to(time)


def test_weaker_brakes_put_no_replicas_cars_on_one_site():
    road = Parameters(length=60, dynamics="krauss", alpha_minus=1, beta=0.2, decel=10, vmax=2)
    replicas = Replicas(Road(road, seed=1), 30, seed=1)
    for decel in (10, 0.5) * 3:
        replicas.retune(road.replace(decel=decel))
        for _ in range(15):
            replicas.road.advance(2)
            assert replicas.catch_up().occupied_time.max() <= 2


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
        cars = (levels + drift * block + rng.normal(0, 0.005, count))[:, None] * np.full(100, 50)
        average.add(Interval(50, cars, np.full(count, 10.0), np.zeros(count), np.zeros(100)))
    assert average.is_measured == settles
