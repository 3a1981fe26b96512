import numpy as np
import pytest

from dfc_model import Interrupted, Parameters, exact, measure
from tests.support.library import stop_half_way


def coverage():
    """For each observable, the share of 200 seeds whose mean ± 2 stderr holds the exact value."""
    parameters = Parameters(length=8)
    shares = {}
    truth = exact(parameters)
    runs = [measure(parameters, time=400, warmup=100, seed=n) for n in range(200)]
    for name in ("density", "current", "travel_time", "plus_fraction"):
        means, errors = np.array([tuple(getattr(run, name)) for run in runs]).T
        shares[name] = float(np.mean(np.abs(means - getattr(truth, name)) < 2 * errors))
    return shares


@pytest.mark.slow
def test_two_standard_errors_cover_the_exact_value():
    # Student's t with 32 replicas gives 0.946, and three binomial errors are 0.048.
    assert list(coverage().values()) == pytest.approx([0.946] * 4, abs=0.048)


def test_a_target_error_is_reached():
    result = measure(Parameters(), time=2000, target_error=2e-4, seed=1)
    assert result.density.stderr <= 2e-4
    assert result.time > 2000
    assert not result.warnings


@pytest.mark.parametrize("dynamics", ["continuous", "nasch"])
def test_a_seed_gives_the_same_numbers_for_any_jobs(dynamics):
    def run(**options):
        road = Parameters(dynamics=dynamics)
        return measure(road, time=200, warmup=50, replicas=50, **options).to_dict()

    assert run(seed=4, jobs=1) == run(seed=4, jobs=3)
    assert run(seed=4)["density"] != run(seed=5)["density"]


def test_an_interrupt_keeps_what_was_measured():
    with pytest.raises(Interrupted) as caught:
        measure(Parameters(), seed=1, progress=stop_half_way)
    partial = caught.value.partial
    assert not partial.complete
    assert 0 < partial.time < 50_000
    assert partial.density.mean == pytest.approx(0.50644, abs=4 * partial.density.stderr)


def test_a_target_error_is_met_by_the_error_that_is_reported():
    road = Parameters(length=5, alpha=0.5, beta=1e-6)
    found = measure(road, time=2000, target_error=1e-3, seed=1)
    assert found.complete
    assert found.density.stderr <= 1e-3
