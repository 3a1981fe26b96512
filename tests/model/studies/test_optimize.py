import pytest

from dfc_model import InputError, Parameters, optimize, sweep


@pytest.mark.parametrize(
    ("changes", "best"),
    [({}, 0.3), ({"beta": 0.45}, 0.45), ({"dynamics": "parallel"}, 0.21 / 0.66)],
)
def test_the_best_threshold_is_the_smallest_that_keeps_the_current(changes, best):
    found = optimize(Parameters(**changes), simulate=False)
    assert found.top_range == pytest.approx((best, 1), abs=1e-5)
    assert found.best.rho_star == pytest.approx(best, abs=1e-5)
    assert found.best.current == pytest.approx(found.uncontrolled.current)
    assert found.helps


@pytest.mark.slow
def test_simulation_confirms_the_shorter_trip():
    found = optimize(Parameters(), seed=1)
    for setting, trip in ((found.half, 241.16), (found.uncontrolled, 332.5)):
        mean, stderr = setting.measured.travel_time
        assert mean == pytest.approx(trip, abs=4 * stderr)


def test_an_interrupt_does_not_pass_off_one_run_as_the_result():
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        optimize(Parameters(), progress=interrupt)
    assert not hasattr(caught.value, "partial")


@pytest.mark.slow
def test_metering_raises_the_current_of_dawdling_cars_at_one_cars_resolution():
    road = Parameters(
        dynamics="nasch", hop_prob=0.5, alpha_minus=1, alpha_plus=0, beta=1, length=200
    )
    found = optimize(road, time=10_000, replicas=16, seed=1)
    assert found.method == "simulation"
    assert found.verdict.startswith("Control raises the current by")
    assert found.best.rho_star in (0.09, 0.095)  # 18 cars carry just 1% less than 19.
    top = max(found.curve, key=lambda candidate: candidate.current)
    assert (top.rho_star, top.current) == (0.095, pytest.approx(0.385, abs=4 * top.error))


@pytest.mark.slow
@pytest.mark.parametrize(("changes", "best"), [({"alpha_plus": 0, "beta": 0.1}, 0.18), ({}, 0.37)])
def test_a_finite_road_needs_a_higher_threshold_to_keep_its_current(changes, best):
    road = Parameters(**changes)
    found = optimize(road, time=2e5, seed=1)
    assert found.best.rho_star == pytest.approx(best, abs=0.015)
    assert found.best.current >= 0.99 * found.uncontrolled.current
    assert "keeps the current" in found.verdict
    assert "endless" not in found.verdict
    assert "for an endless road" in optimize(road, simulate=False).verdict


def test_nothing_that_is_given_is_ignored():
    with pytest.raises(InputError, match="length twice"):
        sweep(Parameters(), {"L": [10], "length": [20]}, method="predict")
    with pytest.raises(InputError, match=r"`time`.*`simulate`"):
        optimize(Parameters(), simulate=False, time=100)


def test_the_best_threshold_is_simulated_for_a_bottleneck_near_an_end():
    road = Parameters(length=30, bottleneck=0.3, bottleneck_at=1)
    assert optimize(road, time=2000, seed=1).method == "simulation"
