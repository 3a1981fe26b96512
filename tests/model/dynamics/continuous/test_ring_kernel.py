from itertools import combinations

import numpy as np
import pytest

from dfc_model import InputError, Parameters, measure, sweep
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import Batch
from tests.support.reference import SIGMAS


def by_master_equation(road, cars):
    """The profile and the current of a ring in continuous time."""
    length = road.length
    states = [frozenset(sites) for sites in combinations(range(length), cars)]
    generator = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        for site in state:
            if (site + 1) % length not in state:
                target = states.index(state - {site} | {(site + 1) % length})
                generator[row, target] = road.bottleneck if site + 1 == road.bottleneck_site else 1
    hop_rates = generator.sum(axis=1)
    chances = np.linalg.solve((generator - np.diag(hop_rates)).T + 1, np.ones(len(states)))
    occupancy = np.array([[site in state for site in range(length)] for state in states])
    return chances @ occupancy, chances @ hop_rates / length


def test_the_profile_behind_a_bottleneck_is_that_of_the_master_equation():
    road = Parameters(length=8, bottleneck=0.3)
    profile, current = by_master_equation(road, 3)
    found = measure(road.replace(ring=3 / 8), time=4000, warmup=200, seed=1)
    assert np.all(abs(found.profile.mean - profile) < SIGMAS * found.profile.stderr)
    assert abs(found.current.mean - current) < SIGMAS * found.current.stderr
    assert found.profile.stderr.max() < 0.005
    assert found.density == (3 / 8, 0)


def test_the_current_against_the_bottleneck_is_too():
    road = Parameters(length=8)
    grid = {"bottleneck": [0.1, 0.5, 1]}
    for row in sweep(road.replace(ring=0.5), grid, time=4000, warmup=200, seed=1).points:
        _, current = by_master_equation(road.replace(bottleneck=row["bottleneck"]), 4)
        assert abs(row["current"] - current) < SIGMAS * row["current_stderr"] < 0.004


def test_a_ring_has_no_ends_to_set_or_to_vary():
    with pytest.raises(InputError, match="`beta` has no meaning on a ring"):
        measure(Parameters(beta=0.5, ring=0.3))
    with pytest.raises(InputError, match="`beta` has no meaning on a ring"):
        sweep(Parameters(ring=0.3), {"beta": [0.5]})


def test_a_jam_that_has_not_dissolved_is_warned_of():
    found = measure(Parameters(length=400, ring=0.5), start="jam", time=400, warmup=0, seed=1)
    assert "still changing" in found.warnings[0]


@pytest.mark.parametrize("dynamics", ["continuous", "parallel"])
def test_short_chunks_keep_every_car_and_count_every_hop(dynamics):
    """The cars' sites tell how far they have come, but for whole laps."""
    rng = np.random.default_rng(1)
    for length in (2, 3, 5, 17, 140, 300):
        for cars in {0, 1, length // 2, length - 1, length}:
            road = Parameters(length=length, dynamics=dynamics, ring=cars / length, bottleneck=0.7)
            cells = np.array([rng.permutation(length) < cars for _ in range(16)], np.int8)
            batch = Batch(dynamics_of(road).simulator(), cells, np.random.SeedSequence(1), 0)
            for duration in (1.0, 2.0, 7.0, 400.0):
                before = batch.cells @ np.arange(length)
                chunk = batch.advance(duration)
                hops = np.rint(chunk.exits * length)
                assert (chunk.cells.sum(axis=1) == cars).all()
                assert not ((before + hops - chunk.cells @ np.arange(length)) % length).any()
                assert chunk.occupied_time.sum(axis=1) == pytest.approx(cars * duration)
                assert chunk.occupied_time.max() < duration + 1e-9


@pytest.mark.parametrize(("length", "cars"), [(2, 1), (9, 1), (9, 8), (200, 70), (300, 40)])
def test_the_current_is_the_exact_one_however_the_time_is_cut(length, cars, monkeypatch):
    monkeypatch.setattr("dfc_model.measuring.ensemble.Ensemble.longest_chunk", 23)
    found = measure(Parameters(length=length, ring=cars / length), time=8000, seed=1).current
    exact = cars * (length - cars) / (length * (length - 1))
    assert abs(found.mean - exact) < SIGMAS * found.stderr < 0.005
