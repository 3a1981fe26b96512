import numpy as np
import pytest

from dfc_model import Parameters, fluctuations, meanfield, measure, preset
from dfc_model.measuring.block_sums import BlockSums
from dfc_model.measuring.checks import run_warnings
from dfc_model.measuring.plan import plan_for
from dfc_model.measuring.settings import BLOCKS, Settings
from dfc_model.model.presets import PRESETS


@pytest.mark.slow
@pytest.mark.parametrize("name", list(PRESETS)[:8])
def test_default_runs_raise_no_false_alarm(name):
    assert [measure(preset(name), seed=seed).warnings for seed in range(10)] == [()] * 10


@pytest.mark.parametrize(
    ("parameters", "options", "advice"),
    [
        (
            Parameters(length=2000, beta=0.1),
            {"start": "empty", "warmup": 500, "time": 2000},
            "`warmup`",
        ),
        (Parameters(length=1000, alpha_minus=0.2, beta=0.2, rho_star=1), {}, "`warmup`"),
        (preset("bistable"), {}, "`start` empty and `start` full"),
        (Parameters(), {"time": 10}, "`time`"),
        (Parameters(), {"replicas": 2}, "`replicas`"),
        (Parameters(), {"time": 100, "target_error": 1e-7, "max_time": 400}, "`max_time`"),
    ],
)
def test_a_doubtful_run_says_what_to_change(parameters, options, advice):
    assert advice in " ".join(measure(parameters, seed=1, **options).warnings)


def sums_of(densities):
    """From [block, replica], with many exits."""
    blocks, replicas = densities.shape
    exits = np.full(densities.shape, 200.0)
    profile = densities.sum(axis=0)[:, None] * 1000
    return BlockSums(
        block_time=np.full(blocks, 1000.0),
        block_cars=densities * 1000,
        block_exits=exits,
        plus_time=np.zeros(replicas),
        occupied_time=profile,
    )


@pytest.mark.parametrize(
    ("slope", "offsets", "words"), [(0, 0, None), (0.005, 0, "still changing"), (0, 0.05, "memory")]
)
def test_drift_and_long_memory_each_have_their_warning(slope, offsets, words):
    rng = np.random.default_rng(1)
    road = Parameters(length=1)
    densities = rng.normal(0.5, 0.01, (BLOCKS, 32)) + rng.normal(0, offsets, 32)
    densities += slope * np.arange(BLOCKS)[:, None]
    found = run_warnings(road, plan_for(road, Settings()), sums_of(densities))
    assert [words in text for text in found] == ([True] if words else [])


def test_few_exits_are_warned_of():
    result = measure(Parameters(beta=0.001, length=1), time=2000, seed=1)
    assert "cars left each replica" in result.warnings[0]


def test_a_count_that_forgets_between_samples_is_warned_of():
    quick = Parameters(length=1, alpha_minus=20, alpha_plus=20, beta=20)
    assert "upper bound" in fluctuations(quick, time=500, seed=1).warnings[-1]


def test_a_table_that_rises_may_have_several_states():
    road = Parameters(length=60, entry_rates=lambda rho: 0.05 if rho < 0.4 else 0.9)
    assert "keeps to the state" in measure(road, time=2000, seed=1).warnings[0]
    assert "Bistable" in meanfield(road).warnings[0]


def test_a_distant_detector_gets_ten_swings_of_warm_up_and_a_warning_for_fewer():
    road = Parameters(length=600, detector_from=0.6, detector_to=0.7)
    measured_period = 4160
    assert plan_for(road, Settings()).warmup > 10 * measured_period
    short = measure(road, time=300, warmup=0, seed=1, replicas=10)
    assert any("periods of the oscillation" in warning for warning in short.warnings)
