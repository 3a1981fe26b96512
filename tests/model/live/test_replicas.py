"""Many live roads, and the errors of their running average."""

import numpy as np
import pytest

from dfc_model import InputError, Parameters, Road, measure, spacetime
from dfc_model.live.replicas import Replicas, replicas_for_a_picture
from tests.support.models import DYNAMICS
from tests.support.reference import entries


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
    assert np.array_equal(one.kinds, many.kinds)
    assert np.array_equal(one.means, many.means)
    truth = measure(road, time=3000, seed=1)
    assert many.density.mean() == pytest.approx(truth.density.mean, abs=0.02)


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
        each.road.advance(600)
        each.catch_up()
        assert (each.occupancy().sum(axis=1) == cars).all()


def test_the_number_falls_with_the_square_of_the_length():
    assert [replicas_for_a_picture(Parameters(length=n)) for n in (10, 100, 200, 600)] == [
        64,
        32,
        8,
        1,
    ]
    with pytest.raises(InputError, match="memory"):
        spacetime(Parameters(length=10_000), replicas=10_000)


def test_weaker_brakes_put_no_replicas_cars_on_one_site():
    road = Parameters(length=60, dynamics="krauss", alpha_minus=1, beta=0.2, decel=10, vmax=2)
    replicas = Replicas(Road(road, seed=1), 30, seed=1)
    for decel in (10, 0.5) * 3:
        replicas.retune(road.replace(decel=decel))
        for _ in range(15):
            replicas.road.advance(2)
            assert replicas.catch_up().occupied_time.max() <= 2


@pytest.mark.parametrize("dynamics", ["continuous", "nasch"])
def test_each_replica_goes_by_a_detector_that_was_moved_under_a_delay(dynamics):
    """The closed exit fills the detector for good, so α+ holds from then on."""
    road = Parameters(length=40, dynamics=dynamics, delay=5, alpha_plus=0.3, rho_star=0.9)
    replicas = Replicas(Road(road, seed=1), 12)
    replicas.road.advance(30)
    replicas.catch_up()
    replicas.retune(road.replace(detector_from=0.95, beta=0))
    replicas.road.advance(2000)
    replicas.catch_up()
    replicas.road.advance(10)
    last = replicas.catch_up()
    assert last.plus_time == pytest.approx(10)


def test_replicas_that_would_take_too_long_are_dropped_and_the_others_are_whole():
    replicas = Replicas(Road(Parameters(length=2000), start="predicted", seed=1), 500, "predicted")
    replicas.most_seconds = 1e-3
    replicas.road.advance(2000)
    interval = replicas.catch_up()
    assert replicas.count == len(interval.exits) == 17
    assert interval.occupied_time.mean(axis=1) / 2000 == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_the_replicas_of_a_ring_gain_and_lose_cars_with_it(dynamics):
    ring = Parameters(length=40, dynamics=dynamics, ring=0.2)
    replicas = Replicas(Road(ring, seed=1), 20, "even")
    for density in (0.6, 0.1, 1, 0, 0.3):
        replicas.retune(ring.replace(ring=density))
        replicas.road.advance(10)
        assert replicas.catch_up().occupied_time.mean(axis=1) == pytest.approx(10 * density)
        assert replicas.occupancy().mean(axis=1) == pytest.approx(density)
