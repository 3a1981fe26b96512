"""Verdicts on roads that once got a wrong one, and warnings and guards that must fire."""

import re

import numpy as np
import pytest

from dfc_model import (
    ConvergenceError,
    InputError,
    Parameters,
    exact,
    fluctuations,
    meanfield,
    measure,
    optimize,
    preset,
    ring,
    sweep,
)
from dfc_model.measuring.block_sums import BlockSums
from dfc_model.measuring.checks import run_warnings
from dfc_model.measuring.settings import BLOCKS, Settings
from tests.support.reference import entries


def test_a_peak_narrower_than_the_first_grid_is_found():
    road = Parameters(
        dynamics="nasch", hop_prob=0.25, length=500, alpha_minus=0.9, alpha_plus=0.05, beta=1
    )
    found = optimize(road, seed=1, time=4000, warmup=3000, replicas=16)
    assert found.verdict.startswith("Control raises the current")
    assert found.best.rho_star == pytest.approx(0.05, abs=0.005) and found.best.current > 0.195


def test_a_gain_under_one_percent_is_no_gain():
    assert "cannot help" in optimize(Parameters(beta=0.499)).verdict
    assert "by 4%" in optimize(Parameters(beta=0.49)).verdict


@pytest.mark.parametrize(("road", "entry"), entries("exact_memory"))
def test_the_correlation_time_and_the_spectrum_are_the_exact_ones(road, entry):
    result = fluctuations(road, time=6e5, seed=1)
    mean, error = result.correlation_time
    assert mean == pytest.approx(entry["correlation_time"], abs=4 * error) and error < 0.04 * mean
    omega, (power, errors) = result.spectrum
    found = np.exp(np.interp(np.log(entry["omega"]), np.log(omega), np.log(power)))
    slack = 4 * np.interp(entry["omega"], omega, errors / power) + 0.003
    assert np.all(abs(found / entry["spectrum"] - 1) < slack) and not result.warnings


def test_a_long_memory_is_measured_or_warned_of_and_the_advice_works():
    road = Parameters(alpha_minus=0.1, alpha_plus=0.1, beta=0.11)
    short = fluctuations(road, time=2e4, warmup=2e4, seed=1)
    (warning,) = (text for text in short.warnings if "correlation time" in text)
    longer = fluctuations(
        road, time=float(re.search(r"--time (\d+)", warning)[1]), warmup=2e4, seed=1
    )
    mean, error = longer.correlation_time
    assert not longer.warnings and mean == pytest.approx(2180, abs=3 * np.hypot(error, 130))


@pytest.mark.parametrize("time", [500, 2000])
def test_a_run_shorter_than_the_memory_does_not_pass_for_one_that_forgets(time):
    road = Parameters(alpha_minus=0.1, alpha_plus=0.1, beta=0.11)
    said = " ".join(fluctuations(road, time=time, warmup=2e4, seed=1).warnings)
    assert "Too short for the correlation time" in said and "upper bound" not in said


@pytest.mark.parametrize(
    ("changes", "density", "truth"),
    [
        ({"dynamics": "parallel", "hop_prob": 0.25, "length": 500}, 0.15, 0.0330),
        ({"dynamics": "krauss", "length": 1000}, 0.6, 0.3248),
    ],
)
def test_starts_that_disagree_run_on_until_they_meet(changes, density, truth):
    found = ring(Parameters(**changes), density=density, start="both", replicas=10, seed=1)
    assert found.capacity_drop is None and not found.warnings
    assert [point.current for point in found.points] == pytest.approx([truth] * 2, rel=0.006)
    assert found.points[0].warmup > found.run.warmup


def test_starts_that_never_get_the_time_to_meet_are_warned_of():
    road = Parameters(dynamics="parallel", hop_prob=0.25, length=500)
    found = ring(road, density=0.15, start="both", warmup=0, time=10, seed=1)
    assert found.capacity_drop is None and "Not equilibrated" in found.warnings[0]
    alone = ring(road, density=0.15, start="jam", seed=1)
    assert not alone.points[0].has_settled and "--start both" in alone.warnings[0]


def sums_of(densities):
    """From [block, replica], with many exits."""
    blocks, replicas = densities.shape
    exits = np.full(densities.shape, 200.0)
    profile = densities.sum(axis=0)[:, None] * 1000
    return BlockSums(np.full(blocks, 1000.0), densities * 1000, exits, np.zeros(replicas), profile)


@pytest.mark.parametrize(
    ("slope", "offsets", "words"), [(0, 0, None), (0.005, 0, "still changing"), (0, 0.05, "memory")]
)
def test_drift_and_long_memory_each_have_their_warning(slope, offsets, words):
    rng, road = np.random.default_rng(1), Parameters(length=1)
    densities = rng.normal(0.5, 0.01, (BLOCKS, 32)) + rng.normal(0, offsets, 32)
    densities += slope * np.arange(BLOCKS)[:, None]
    found = run_warnings(road, Settings().planned(road), sums_of(densities))
    assert [words in text for text in found] == [True] * bool(words)


def test_maximal_current_gets_a_warm_up_that_grows_as_l_to_the_three_halves():
    plans = (Settings().planned(preset(name).replace(length=10_000)) for name in ("mc-plus", "cd"))
    assert [plan.warmup for plan in plans] == [2e6, 5e5]


@pytest.mark.parametrize("engine", ["numpy", "numba"])
def test_krauss_cars_count_the_time_at_or_above_the_threshold(engine):
    road, options = Parameters(dynamics="krauss", length=20), {"time": 100, "warmup": 100}
    shares = [
        measure(road.replace(rho_star=x), engine=engine, **options).plus_fraction for x in (0, 1)
    ]
    assert [share.mean for share in shares] == [1, 0]


def test_a_master_equation_that_the_solver_fails_on_is_an_error(monkeypatch):
    monkeypatch.setattr("dfc_model.theory.master_equation.gmres", lambda _, b, **__: (b, 1))
    with pytest.raises(ConvergenceError):
        exact(Parameters(length=10))


def test_nothing_that_is_given_is_ignored():
    with pytest.raises(InputError, match="length twice"):
        sweep(Parameters(), {"L": [10], "length": [20]}, method="predict")
    with pytest.raises(InputError, match=r"`time`.*`simulate`"):
        optimize(Parameters(), time=100)


def test_few_exits_and_a_count_that_forgets_between_samples_are_warned_of():
    assert (
        "cars left each replica"
        in measure(Parameters(beta=0.001, length=1), time=2000, seed=1).warnings[0]
    )
    quick = Parameters(length=1, alpha_minus=20, alpha_plus=20, beta=20)
    assert "upper bound" in fluctuations(quick, time=500, seed=1).warnings[-1]


def test_a_table_that_rises_may_have_several_states():
    road = Parameters(length=60, entry_rates=lambda rho: 0.05 if rho < 0.4 else 0.9)
    assert "several states" in measure(road, time=2000, seed=1).warnings[0]
    assert "Bistable" in meanfield(road).warnings[0]
