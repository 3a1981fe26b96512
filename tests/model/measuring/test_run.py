import numpy as np
import pytest

from dfc_model import InputError, Interrupted, Parameters, exact, measure


def coverage(engine):
    """For each observable, the share of 200 seeds whose mean ± 2 stderr holds the exact value."""
    parameters = Parameters(length=8)
    shares = {}
    truth = exact(parameters)
    runs = [measure(parameters, time=400, warmup=100, seed=n, engine=engine) for n in range(200)]
    for name in ("density", "current", "travel_time", "plus_fraction"):
        means, errors = np.array([getattr(run, name) for run in runs]).T
        shares[name] = float(np.mean(np.abs(means - getattr(truth, name)) < 2 * errors))
    return shares


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["numpy", "numba"])
def test_two_standard_errors_cover_the_exact_value(engine):
    # Student's t with 32 replicas gives 0.946, and three binomial errors are 0.048.
    assert list(coverage(engine).values()) == pytest.approx([0.946] * 4, abs=0.048)


@pytest.mark.parametrize("engine", ["numpy", "numba"])
def test_a_very_long_road_starts_at_the_predicted_profile(engine):
    result = measure(Parameters(length=6000), time=8, warmup=0, replicas=4, engine=engine, seed=1)
    assert result.profile.mean.reshape(2, -1).mean(axis=1) == pytest.approx([0.3, 0.7], abs=0.005)
    assert "empty and full are at 0.000 and 1.000" in result.warnings[0]


def test_a_target_error_is_reached():
    result = measure(Parameters(), time=2000, target_error=2e-4, seed=1)
    assert result.density.stderr <= 2e-4
    assert result.time > 2000 and not result.warnings


@pytest.mark.parametrize("engine", ["numpy", "numba"])
@pytest.mark.parametrize("dynamics", ["continuous", "nasch"])
def test_a_seed_gives_the_same_numbers_for_any_jobs(engine, dynamics):
    def run(**options):
        road = Parameters(dynamics=dynamics)
        return measure(road, time=200, warmup=50, replicas=50, engine=engine, **options).to_dict()

    assert run(seed=4, jobs=1) == run(seed=4, jobs=3)
    assert run(seed=4)["density"] != run(seed=5)["density"]


def test_an_interrupt_keeps_what_was_measured():
    def interrupt_halfway(done, planned):
        if done > planned / 2:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        measure(Parameters(), seed=1, progress=interrupt_halfway)
    partial = caught.value.partial
    assert not partial.complete and 0 < partial.time < partial.run.time
    assert partial.density.mean == pytest.approx(0.50644, abs=4 * partial.density.stderr)


@pytest.mark.parametrize(
    "options",
    [{"time": 1e11, "replicas": 60}, {"replicas": 10_000}, {"seed": -1}, {"max_time": 99}],
)
def test_absurd_runs_are_refused(options):
    with pytest.raises(InputError):
        measure(Parameters(length=10**6), **options)


def test_only_what_is_certain_has_an_error_of_zero():
    rare = measure(Parameters(alpha_minus=0.1, beta=0.8), time=2000, seed=1).plus_fraction
    assert rare.mean == 0 and 0 < rare.stderr < 1e-3
    trickle = measure(Parameters(alpha_minus=1e-9), time=100, seed=1)
    assert trickle.current.mean == 0 and min(trickle.current.stderr, *trickle.profile.stderr) > 0
    closed = measure(Parameters(beta=0, length=10), time=100, seed=1)
    assert (closed.density, closed.current, closed.plus_fraction) == ((1, 0), (0, 0), (1, 0))
    assert measure(Parameters(rho_star=0), time=100, seed=1).plus_fraction == (1, 0)
