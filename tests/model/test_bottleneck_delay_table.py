"""A bottleneck, a delay and a table of entry rates, in every dynamics and engine."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfc_model import (
    InputError,
    Parameters,
    Road,
    exact,
    fluctuations,
    meanfield,
    measure,
    optimize,
    predict,
    ring,
    spacetime,
    sweep,
)
from dfc_model.dynamics.base.road_state import RoadState
from dfc_model.dynamics.continuous.bulk import capacity
from dfc_model.model.braking import SITE_METRES
from dfc_model.model.estimate import Estimates
from dfc_model.studies.fluctuations.spectrum import Spectrum
from dfc_model.theory.domain_wall import domain_wall
from tests.support.live import averages, unlike
from tests.support.reference import ROADS, disagreements, entries, estimates_of, roads

DYNAMICS = ["continuous", "parallel", "nasch", "krauss"]
EXACT = entries("exact_bottleneck", "exact_delay", "exact_entry_rates")
SIMULATED = entries("simulated_bottleneck", "simulated_delay")
both_engines = pytest.mark.parametrize("engine", ["numpy", "numba"])


@pytest.mark.parametrize(("road", "entry"), entries("exact_bottleneck", "exact_entry_rates"))
def test_the_master_equation(road, entry):
    assert exact(road).profile == pytest.approx(entry["profile"], abs=1e-7)


@both_engines
@pytest.mark.parametrize(("road", "entry"), EXACT + SIMULATED)
def test_measure_matches_the_reference(road, entry, engine):
    time = 27_000 if engine == "numba" else 3400
    warmup = 15 * road.delay + (1500 if road.length > 10 else 300)
    result = measure(road, engine=engine, seed=1, time=time, warmup=warmup)
    assert disagreements(estimates_of(result), entry) == []


@pytest.mark.parametrize("engine", ["clocks", "passage"])
@pytest.mark.parametrize(("road", "entry"), [*EXACT, entries("simulated_delay")[2]])
def test_the_live_road_matches_the_reference(road, entry, engine):
    before = road.replace(bottleneck=0.9, bottleneck_at=0.2, delay=1)
    found = averages(road, "empty", 10, engine, before, time=600)
    assert disagreements(found, entry) == []


@both_engines
def test_a_delay_that_is_one_step_off_fails(engine):
    road, entry = entries("exact_delay")[0].values
    result = measure(road.replace(delay=4), engine=engine, seed=1, time=8000)
    assert disagreements(estimates_of(result), entry)


@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_all_three_together_agree_with_the_live_road(dynamics, monkeypatch):
    """Chunks are shorter than the delay, so its history must pass through several."""
    monkeypatch.setattr("dfc_model.measuring.run._Run._longest", lambda _: 37)
    table = [0.9] * 5 + [0, 0.5] + [0.05] * 14
    road = Parameters(
        length=20, dynamics=dynamics, entry_rates=table, rho_star=0.3, beta=0.6, delay=50,
        bottleneck=0.5, bottleneck_at=0.7,
    )  # fmt: skip
    live = averages(road, "empty", 10, time=900)
    for engine in ("numpy", "numba"):
        found = measure(road, engine=engine, seed=1, time=1500, warmup=500, replicas=16)
        assert unlike(found, live) == [], engine


@pytest.mark.parametrize("engine", ["clocks", "passage"])
def test_the_controller_sees_the_density_of_a_delay_ago(engine):
    road, densities, seen = Road(Parameters(length=20, delay=7), seed=1, engine=engine), [], []
    for time in range(1, 300):
        road.advance_to(time)
        if time == 150:
            road.retune(road.parameters.replace(delay=30))
        densities.append(road.density), seen.append(road.seen_density)
    assert seen[:149] == [0] * 7 + densities[:142] and seen[149:] == densities[119:-30]


def test_the_memory_of_n_does_not_grow_with_the_time():
    state = RoadState(np.zeros(3, bool), 1)
    state.control(2, 50)
    sizes = []
    for time in range(20_000):
        state.enter(time, 1) if time % 2 == 0 else state.leave(time)
        if time in (9999, 19_999):
            sizes.append(len(pickle.dumps(state)))
    assert sizes[1] < 1.01 * sizes[0]


@both_engines
@pytest.mark.parametrize("entry", ROADS["exact_ring"])
def test_a_ring_with_a_bottleneck(entry, engine):
    road = Parameters(length=entry["length"], bottleneck=entry["bottleneck"])
    options = {"time": 1000, "warmup": 100, "seed": 1, "engine": engine}
    (point,) = ring(road, density=entry["cars"] / road.length, **options).points
    assert point.exact is None
    assert point.current == pytest.approx(entry["current"], abs=4 * point.current_stderr)


@pytest.mark.parametrize("strength", [1, 0.3])
@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_the_live_ring_carries_what_the_ring_command_does(dynamics, strength):
    road, currents = Parameters(length=30, dynamics=dynamics, bottleneck=strength), []
    for seed in range(8):
        live = Road(road, seed=seed, ring=0.6)
        live.advance(30)
        live.fill_ring(0.1), live.advance(10), live.fill_ring(0.3)
        live.advance(150)
        before = live.totals().exits
        live.advance(500)
        currents.append((live.totals().exits - before) / 500)
        assert live.occupied.sum() == 9
    (point,) = ring(road, density=0.3, time=500, warmup=300, seed=1, engine="numpy").points
    error = np.hypot(np.std(currents, ddof=1) / 8**0.5, point.current_stderr)
    assert np.mean(currents) == pytest.approx(point.current, abs=5 * error + 2 / 500)


@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_empty_and_full_rings_stand_still_and_a_followed_car_goes_round(dynamics):
    road = Parameters(length=20, dynamics=dynamics)
    for density in (0, 1):
        (live := Road(road, ring=density)).step()
        assert (live.density, live.totals().exits) == (density, 0)
    (live := Road(road, ring=0.2, start="jam", seed=1)).follow_next_car()
    sites = []
    for _ in range(200):
        live.advance(1)
        sites.append(live.followed_car().site)
    assert (np.diff(sites) < 0).sum() >= 3 and (np.diff(sites) % 20).max() <= 8


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.sampled_from([0, 0.5, 1]), st.integers(4, 10)), min_size=3, max_size=9)
)
@pytest.mark.parametrize("density", [None, 0.3])
def test_a_light_that_turns_red_causes_no_collision(density, lights):
    road = Parameters(length=30, dynamics="krauss", alpha_minus=1, alpha_plus=1, beta=1)
    live = Road(road, seed=1, ring=density)
    for strength, place in lights:
        live.retune(road.replace(bottleneck=strength, bottleneck_at=place / 10))
        for _ in range(8):
            live.advance(1)
            assert (-np.diff(live._mover.cars[0]) >= SITE_METRES - 1e-9).all()
            assert live.occupied.sum() == round(30 * live.density)


@both_engines
@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_a_road_that_is_blocked_for_good(dynamics, engine):
    road = Parameters(length=40, dynamics=dynamics, bottleneck=0)
    result = measure(road, time=200, warmup=1000, engine=engine, seed=1)
    assert result.current.mean == 0 and not result.profile.mean[20:].any()
    assert result.profile.mean[12:20] == pytest.approx(1, abs=0.05)


def test_the_capacity_and_the_phases_behind_a_bottleneck():
    simulated = [0.08618, 0.14850, 0.19194, 0.22056, 0.23767, 0.24631, 0.24938]
    assert [capacity(r / 10) for r in range(1, 8)] == pytest.approx(simulated, abs=1.6e-4)
    base = Parameters(length=300, alpha_plus=0.1, beta=0.8, bottleneck=0.3, bottleneck_at=0.7)
    for changes, phase in (
        ({"rho_star": 0.45}, "CE"), ({"rho_star": 0.9}, "HD-"), ({"rho_star": 0.2}, "CD"),
        ({"alpha_minus": 0.15}, "LD-"), ({"beta": 0.15}, "CE"), ({"sharpness": 10}, "CE"),
    ):  # fmt: skip
        found, run = predict(road := base.replace(**changes)), measure(road, time=2e4, seed=1)
        assert found.phase == phase and "approximation" in found.notes[0]
        assert (found.density, found.current) == pytest.approx(
            (run.density.mean, run.current.mean), abs=0.006
        )
        assert np.abs(found.profile() - run.profile.mean).mean() < 0.025
    best = optimize(base)
    assert best.best.current == pytest.approx(capacity(0.3)) and best.helps
    assert best.best.rho_star * (1 - best.best.rho_star) == pytest.approx(capacity(0.3), abs=1e-5)


def test_the_mean_field_of_a_bottleneck_and_of_a_table():
    found = meanfield(Parameters(alpha_minus=1, beta=1, rho_star=1, bottleneck=0.3))
    assert found.current == pytest.approx(0.3 / 1.3**2, abs=1e-6)
    smooth = Parameters(length=30, sharpness=3)
    table = smooth.replace(entry_rates=smooth.law.rates(smooth))
    assert meanfield(table).profile == pytest.approx(meanfield(smooth).profile, abs=0.015)
    steep = meanfield(Parameters(length=20, entry_rates=lambda rho: 100 * (rho < 0.45)))
    assert steep.density == pytest.approx(0.45, abs=0.001)


def test_the_oscillation_is_predicted_and_found():
    road, entry = entries("simulated_delay")[3].values
    found = predict(road)
    assert found.oscillation == pytest.approx((400 * (2 + 1 / 3 + 3), 64))
    assert found.density == pytest.approx(entry["density"], abs=0.004)
    result = fluctuations(road, time=1e5, seed=1)
    assert result.spectrum.peak_period == pytest.approx(found.oscillation.period, rel=0.12)
    assert result.count_variance.mean == pytest.approx(entry["count_variance"], rel=0.05)
    assert fluctuations(Parameters(), time=2e4, seed=1).spectrum.peak_period is None
    beyond = predict(road.replace(delay=700))
    assert beyond.oscillation is None and "stops holding at τ = 667" in beyond.notes[0]


@pytest.mark.parametrize(("height", "period"), [(0.2, None), (3, pytest.approx(20 * np.pi, 0.05))])
def test_a_ripple_in_the_spectrum_is_no_peak(height, period):
    omega = np.geomspace(0.01, 1, 60)
    power = 1 + height * np.exp(-((np.log(omega / 0.1) / 0.1) ** 2))
    assert Spectrum(omega, Estimates(power, 0.01 * power)).peak_period == period


def test_the_mean_field_swings_under_a_delay():
    road = Parameters(length=40, delay=30)
    densities = [meanfield(road, time=time).density for time in range(200, 330, 20)]
    assert np.ptp(densities) > 0.03


def test_replicas_do_not_swing_in_step():
    """A long delay makes N a square wave, and a part of a period would bias them all alike."""
    road = Parameters(length=10, alpha_minus=0.9, alpha_plus=0, beta=0.1, rho_star=0.4, delay=2000)
    truth = measure(road, seed=0, time=1e6).density.mean
    runs = [measure(road, seed=seed, warmup=30_000, time=41_000).density for seed in range(1, 10)]
    assert abs(np.mean([(run.mean - truth) / run.stderr for run in runs])) < 4 / len(runs) ** 0.5
    assert "periods" in " ".join(measure(road, seed=1, warmup=100, time=9000).warnings)


@pytest.mark.parametrize(
    ("call", "changes", "words"),
    [
        (predict, {"dynamics": "parallel", "bottleneck": 0.5}, "with a `bottleneck`"),
        (predict, {"entry_rates": lambda _: 1}, "`entry_rates`"),
        (optimize, {"entry_rates": lambda _: 1}, "does not apply"),
        (exact, {"length": 5, "delay": 1}, "`delay`"),
        (exact, {"rho_star": 1, "bottleneck": 0.5}, "no matrix product"),
        (meanfield, {"delay": 1}, "`delay`"),
        (ring, {"delay": 1}, "`delay` has no meaning on a ring"),
        (lambda road: spacetime(road, ring=0.3), {"beta": 0.5}, "`beta` has no meaning"),
        (lambda road: meanfield(road, diffusion=1), {"bottleneck": 0.5}, "`diffusion`"),
    ],
)
def test_what_has_no_theory_is_refused_by_name(call, changes, words):
    with pytest.raises(InputError, match=words):
        call(Parameters(**changes))


def test_the_domain_wall_knows_neither():
    assert domain_wall(Parameters(delay=5)) is domain_wall(Parameters(bottleneck=0.6)) is None


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"entry_rates": [1, 2]}, "has 2 rates, and `length` 100 needs 101"),
        ({"length": 1, "entry_rates": [1, -1]}, r"entry_rates\[1\]"),
        ({"length": 1, "entry_rates": [np.nan, 1]}, r"entry_rates\[0\]"),
        ({"entry_rates": lambda rho: 1 / rho}, "ZeroDivisionError.*at density 0"),
        ({"entry_rates": lambda _: 1, "sharpness": 3}, "`sharpness` does not apply"),
        ({"entry_rates": lambda _: 2, "dynamics": "nasch"}, "0 to 1"),
        ({"entry_rates": "fast"}, "a list or a function"),
        ({"length": 1, "bottleneck": 0.5}, "between two sites"),
        ({"bottleneck": 1.5}, "0 to 1"),
        ({"dynamics": "krauss", "bottleneck": 0, "bottleneck_at": 0.05}, "needs 10 sites"),
        ({"dynamics": "nasch", "delay": 1.5}, "whole number of steps"),
    ],
)
def test_bad_values_name_their_cause(values, words):
    with pytest.raises(InputError, match=words):
        Parameters(**values)


def test_a_table_is_stored_pickled_and_swept(tmp_path):
    road = Parameters(length=4, entry_rates=lambda rho: 2 - rho)
    values = json.loads(json.dumps(road.to_dict()))
    assert values.pop("n_star") and Parameters(**values) == pickle.loads(pickle.dumps(road)) == road
    for changes in ({"length": 5}, {"alpha_minus": 0.6}):
        with pytest.raises(InputError, match="entry_rates"):
            road.replace(**changes)
    line = {"time": 100, "output": tmp_path / "s.csv", "resume": True}
    first = sweep(road, {"delay": [0, 2]}, **line)
    assert sweep(road, {"delay": [0, 2]}, **line).points == first.points
    with pytest.raises(InputError, match="entry_rates"):
        sweep(road.replace(entry_rates=[1] * 5), {"delay": [0, 2]}, **line)


@both_engines
@settings(max_examples=30)
@given(roads(), st.sampled_from([0, 0.3, 1]), st.sampled_from([0, 0.5, 1]), st.integers(0, 60))
def test_any_road_gives_physical_numbers(engine, road, strength, place, delay):
    road = road.replace(
        length=road.length + 1, bottleneck=strength, bottleneck_at=place, delay=delay
    )
    result = measure(road, time=40, warmup=5, replicas=3, start="step", engine=engine, seed=1)
    assert 0 <= result.density.mean <= 1 + 1e-12 and 0 <= result.current.mean <= 100 * road.beta
    json.dumps(result.to_dict(), allow_nan=False)
