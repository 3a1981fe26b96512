import pytest
from hypothesis import given, settings

from dfc_model import Parameters
from tests.support.models import seeded_run
from tests.support.reference import roads


@pytest.mark.slow
@pytest.mark.parametrize("dynamics", ["continuous", "parallel", "nasch", "krauss"])
def test_rates_of_zero_let_nothing_through(dynamics):
    road = Parameters(length=30, dynamics=dynamics)
    closed = seeded_run(road.replace(beta=0, alpha_plus=0), time=500, start="empty")
    assert (closed.density.mean, closed.current.mean) == (pytest.approx(0.5), 0)
    assert closed.travel_time.mean is None
    drained = seeded_run(road.replace(alpha_minus=0, alpha_plus=0), time=500, start="full")
    assert drained.density.mean == 0


@pytest.mark.slow
@settings(max_examples=40)
@given(roads())
def test_any_road_gives_physical_numbers(parameters):
    result = seeded_run(parameters, time=40, warmup=0, replicas=3, start="step")
    assert 0 <= result.density.mean <= 1 + 1e-12
    assert result.density.mean == pytest.approx(result.profile.mean.mean(), abs=1e-9)
    assert 0 <= result.current.mean <= 100 * parameters.beta
