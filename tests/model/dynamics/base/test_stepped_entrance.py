import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfc_model import Parameters, Road, measure
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import Batch
from tests.support.live import averages, unlike
from tests.support.models import DYNAMICS
from tests.support.reference import disagreements, entries, estimates_of, known_of, roads

EXACT = entries("exact_bottleneck", "exact_delay", "exact_entry_rates", "exact_detector")


SIMULATED = entries("simulated_bottleneck", "simulated_delay", "simulated_detector")


@pytest.mark.slow
@pytest.mark.parametrize(("road", "entry"), EXACT + SIMULATED)
def test_measure_matches_the_reference(road, entry):
    time = 27_000
    warmup = 15 * road.delay + (1500 if road.length > 10 else 300)
    result = measure(road, seed=1, time=time, warmup=warmup)
    assert disagreements(known_of(estimates_of(result), entry), entry) == []


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["clocks", "passage"])
@pytest.mark.parametrize(("road", "entry"), [*EXACT, entries("simulated_delay")[2]])
def test_the_live_road_matches_the_reference(road, entry, engine):
    before = road.replace(bottleneck=0.9, bottleneck_at=0.2, delay=1)
    found = averages(road, "empty", 10, engine, before, time=600)
    largest_errors = {"density": 0.008, "current": 0.004, "profile": 0.015}  # of so short a run
    assert disagreements(known_of(found, entry), entry, largest_errors) == []


@pytest.mark.slow
@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_a_bottleneck_a_delay_and_a_table_together_agree_with_the_live_road(dynamics, monkeypatch):
    """Chunks are shorter than the delay, so its history must pass through several."""
    monkeypatch.setattr("dfc_model.measuring.ensemble.Ensemble.longest_chunk", 37)
    table = [0.9] * 5 + [0, 0.5] + [0.05] * 14
    road = Parameters(
        length=20,
        dynamics=dynamics,
        entry_rates=table,
        rho_star=0.3,
        beta=0.6,
        delay=50,
        bottleneck=0.5,
        bottleneck_at=0.7,
    )
    live = averages(road, "empty", 10, time=900)
    found = measure(road, seed=1, time=1500, warmup=500, replicas=16)
    assert unlike(found, live) == []


@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_a_road_that_is_blocked_for_good(dynamics):
    road = Parameters(length=40, dynamics=dynamics, bottleneck=0)
    result = measure(road, time=200, warmup=1000, start="empty", seed=1)
    assert result.current.mean == 0
    assert not result.profile.mean[20:].any()
    assert result.profile.mean[12:20] == pytest.approx(1, abs=0.05)


@pytest.mark.slow
@settings(max_examples=30)
@given(roads(), st.sampled_from([0, 0.3, 1]), st.sampled_from([0, 0.5, 1]), st.integers(0, 60))
def test_any_road_gives_physical_numbers(road, strength, place, delay):
    road = road.replace(
        length=road.length + 1, bottleneck=strength, bottleneck_at=place, delay=delay
    )
    result = measure(road, time=40, warmup=5, replicas=3, start="step", seed=1)
    assert 0 <= result.density.mean <= 1 + 1e-12
    assert 0 <= result.current.mean <= 100 * road.beta
    json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.slow
@pytest.mark.parametrize(
    "rule",
    [
        {"dynamics": "parallel", "hop_prob": 1},
        {"dynamics": "nasch", "hop_prob": 1},
        {"dynamics": "krauss", "sigma": 0},
    ],
)
def test_without_chance_a_batch_reads_its_detector_as_the_live_road_does(rule):
    """Step for step, in chunks that are shorter and longer than the delay."""
    rng = np.random.default_rng(1)
    for _ in range(25):
        first, last = np.sort(rng.choice(31, 2, replace=False)).tolist()
        road = Parameters(
            length=30,
            **rule,
            detector_from=first / 30,
            detector_to=last / 30,
            entry_rates=[1, *rng.integers(0, 2, last - first)],
            rho_star=0.2,
            beta=int(rng.random() < 0.8),
            delay=int(rng.choice([0, 1, 12])),
        )
        cars = rng.random(30) < 0.5
        live = Road(road, start=cars)
        dynamics = dynamics_of(road)
        cells = dynamics.cells_for(np.tile(cars, (16, 1)))
        seed = np.random.SeedSequence(1)
        batch = Batch(dynamics.simulator(), cells, seed, road.delay)
        plus_time = 0
        for steps in (1, 5, 30, 7, 40):
            plus_time += batch.advance(steps, np.zeros(1, bool)).plus_time[-1]
            live.advance(steps)
            assert dynamics.occupied(batch.cells)[-1].tolist() == live.occupied.tolist(), road
            assert plus_time == live.totals().plus_time, road
