import pytest

from dfc_model import (
    InputError,
    Parameters,
    optimize,
    sweep,
)


@pytest.mark.parametrize(
    ("changes", "best"),
    [({}, 0.3), ({"beta": 0.45}, 0.45), ({"dynamics": "parallel"}, 0.21 / 0.66)],
)
def test_the_best_threshold_is_the_smallest_that_keeps_the_current(changes, best):
    found = optimize(Parameters(**changes))
    assert found.top_range == pytest.approx((best, 1), abs=1e-5)
    assert found.best.rho_star == pytest.approx(best, abs=1e-5)
    assert found.best.current == pytest.approx(found.uncontrolled.current)
    assert found.helps


def test_the_papers_estimate_is_not_the_current():
    half = optimize(Parameters()).to_dict()["half"]
    assert (half["current"], half["paper_flow_estimate"]) == pytest.approx((0.21, 0.25))


@pytest.mark.parametrize(
    "changes", [{"beta": 0.1}, {"beta": 0.8}, {"alpha_plus": 0.6}, {"beta": 0}]
)
def test_it_says_when_control_cannot_help(changes):
    assert "cannot help" in optimize(Parameters(**changes)).verdict


@pytest.mark.slow
def test_simulation_confirms_the_shorter_trip():
    found = optimize(Parameters(), simulate=True, seed=1)
    for setting, trip in ((found.half, 241.16), (found.uncontrolled, 332.5)):
        mean, stderr = setting.measured.travel_time
        assert mean == pytest.approx(trip, abs=4 * stderr)


def test_an_interrupt_does_not_pass_off_one_run_as_the_result():
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        optimize(Parameters(), simulate=True, progress=interrupt)
    assert not hasattr(caught.value, "partial")


@pytest.mark.slow
def test_metering_raises_the_current_of_dawdling_cars_at_one_cars_resolution():
    road = Parameters(
        dynamics="nasch", hop_prob=0.5, alpha_minus=1, alpha_plus=0, beta=1, length=200
    )
    found = optimize(road, time=10_000, replicas=16, seed=1)
    assert found.method == "simulation"
    assert found.verdict.startswith("Control raises the current by")
    assert found.best.rho_star == 0.095
    assert found.best.current == pytest.approx(0.385, abs=4 * found.best.error)


@pytest.mark.slow
@pytest.mark.parametrize(("changes", "best"), [({"alpha_plus": 0, "beta": 0.1}, 0.18), ({}, 0.37)])
def test_a_finite_road_needs_a_higher_threshold_to_keep_its_current(changes, best):
    road = Parameters(**changes)
    found = optimize(road, simulate=True, time=2e5, seed=1)
    assert found.best.rho_star == pytest.approx(best, abs=0.015)
    assert found.best.current >= 0.99 * found.uncontrolled.current
    assert "keeps the current" in found.verdict and "endless" not in found.verdict
    assert "endless road: `simulate`" in optimize(road).verdict


def test_noise_is_not_taken_for_a_gain():
    found = optimize(Parameters(beta=0.1, length=30), simulate=True, time=500, seed=1)
    assert "cannot help" in found.verdict and "noise picks" in found.warnings[-1]


@pytest.mark.slow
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


def test_nothing_that_is_given_is_ignored():
    with pytest.raises(InputError, match="length twice"):
        sweep(Parameters(), {"L": [10], "length": [20]}, method="predict")
    with pytest.raises(InputError, match=r"`time`.*`simulate`"):
        optimize(Parameters(), time=100)
