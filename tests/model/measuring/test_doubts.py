import pytest

from dfc_model import Parameters, fluctuations, meanfield, measure


@pytest.mark.parametrize(
    ("parameters", "options", "advice"),
    [
        (
            Parameters(length=2000, beta=0.1),
            {"start": "empty", "warmup": 500, "time": 2000},
            "still changing",
        ),
        (Parameters(length=300, alpha=0.2, beta=0.2), {"warmup": 500, "time": 2000}, "`warmup`"),
        (Parameters(), {"time": 10}, "`time`"),
        (Parameters(beta=0.001, length=1), {"time": 2000}, "cars left each replica"),
        (Parameters(), {"replicas": 2}, "`replicas`"),
        (Parameters(), {"time": 100, "target_error": 1e-7, "max_time": 400}, "`max_time`"),
        (
            Parameters(length=600, detector_from=0.6, detector_to=0.7),
            {"time": 300, "warmup": 0},
            "periods of the oscillation",
        ),
    ],
)
def test_a_doubtful_run_says_what_to_change(parameters, options, advice):
    result = measure(parameters, seed=1, **options)
    assert advice in " ".join(result.warnings)
    assert result.density.mean is not None
    assert advice in result.rows()[0]["warnings"]


def test_a_count_that_forgets_between_samples_is_warned_of():
    quick = Parameters(length=1, alpha_minus=20, alpha_plus=20, beta=20)
    assert "upper bound" in fluctuations(quick, time=500, seed=1).warnings[-1]


def test_a_table_that_rises_may_have_several_states():
    road = Parameters(length=150, entry_rates=lambda rho: 0.05 if rho < 0.4 else 0.9)
    assert measure(road, seed=1).status == "two states"
    assert "Bistable" in meanfield(road).warnings[0]
