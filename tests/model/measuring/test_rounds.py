"""Default runs, against exact values and long independent runs."""

import json
from pathlib import Path

import numpy as np
import pytest

from dfc_model import Parameters, exact, measure, preset
from dfc_model.model.presets import PRESETS
from tests.support.random_roads import deviations, short_and_mixed

SLOW_ROADS = json.loads((Path(__file__).parents[2] / "data" / "slow_roads.json").read_text())


@pytest.mark.slow
@pytest.mark.parametrize("entry", SLOW_ROADS["one_state"], ids=lambda entry: str(entry["density"]))
def test_a_slow_road_runs_until_it_is_right(entry):
    found = measure(Parameters(**entry["parameters"]), seed=1)
    truth = {name: (entry[name], entry[f"{name}_stderr"]) for name in ("density", "current")}
    assert (found.status, found.warnings) == ("steady", ())
    assert np.abs(deviations(found, truth)).max() < 4


@pytest.mark.slow
def test_random_short_roads_are_right_within_their_errors():
    found = []
    for seed in range(60):
        road, truth = short_and_mixed(np.random.default_rng(seed))
        run = measure(road, seed=seed, jobs=1)
        assert run.status == "steady"
        assert run.density.stderr <= 0.002
        found += deviations(run, truth)
    assert np.abs(found).max() < 4.5
    assert np.mean(np.abs(found) < 2) > 0.87


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [name for name in PRESETS if name not in ("bistable", "wandering")]
)
def test_default_runs_raise_no_false_alarm(name):
    runs = [measure(preset(name), seed=seed) for seed in range(5)]
    assert {(run.status, run.warnings, run.states) for run in runs} == {("steady", (), ())}


@pytest.mark.slow
@pytest.mark.parametrize("entry", SLOW_ROADS["two_states"], ids=["bistable", "closed exit"])
def test_two_lasting_states_are_both_given_and_never_pooled(entry):
    road = Parameters(**entry["parameters"])
    found = measure(road, seed=1)
    assert (found.status, found.density.mean, found.warnings) == ("two states", None, ())
    for state in found.states:
        mean, error = entry[f"from_{state.start}"]
        assert state.density.mean == pytest.approx(
            mean, abs=4 * np.hypot(error, state.density.stderr) + 1e-9
        )
        assert state.lasted >= found.time
    alone = measure(road, start="full", seed=1)
    assert alone.density.mean == pytest.approx(entry["from_full"][0], abs=0.002)


def test_where_the_budget_ends_first_the_density_is_a_range():
    road = Parameters(length=300, alpha=0.102, beta=0.1)
    found = measure(road, max_time=30_000, seed=1)
    truth = exact(road)
    assert (found.status, found.density.mean, found.travel_time.mean) == ("unsettled", None, None)
    low, high = found.ranges["density"]
    assert low < truth.density < high
    assert "`max_time`" in found.warnings[0]
    assert found.rows()[0]["density"] is None


def test_what_is_left_open_is_found_and_what_is_asked_for_is_kept():
    road = Parameters(length=50, alpha=0.051, beta=0.05)
    timed = measure(road, time=100_000, seed=1)
    assert timed.time == 100_000
    assert timed.run.warmup > 20_000
    assert timed.density.mean == pytest.approx(exact(road).density, abs=4 * timed.density.stderr)
    warmed = measure(road, warmup=60_000, seed=1)
    assert warmed.run.warmup == 60_000
    assert warmed.density.stderr <= 0.002
    assert (warmed.asked.time, timed.asked.warmup) == (None, None)


def test_a_run_that_must_take_minutes_says_so_first():
    def stop(*_):
        raise ZeroDivisionError

    with pytest.warns(UserWarning, match="takes about"), pytest.raises(ZeroDivisionError):
        measure(Parameters(length=100_000), jobs=1, progress=stop)
