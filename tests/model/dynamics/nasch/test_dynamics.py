import pytest

from dfc_model import Parameters
from tests.support.live import averages, unlike
from tests.support.models import seeded_run


@pytest.mark.slow
def test_fast_cars_agree_with_the_live_road():
    parameters = Parameters(dynamics="nasch", length=20, rho_star=0.3, beta=0.5, vmax=3)
    live = averages(parameters, start="empty")
    assert unlike(seeded_run(parameters, time=2700), live) == []
