import numpy as np
import pytest

from dfc_model import Parameters, measure, preset
from dfc_model.model.presets import Preset
from dfc_model.theory.domain_wall import DOMAIN_WALL
from tests.support.reference import SIGMAS


@pytest.mark.slow
@pytest.mark.parametrize("length", [100, 400])
@pytest.mark.parametrize(
    "rates",
    [
        (0.6, 0.2, 0.3, 0.5), (0.6, 0.2, 0.3, 0.4), (0.6, 0.2, 0.3, 0.58), (1, 0, 0.1, 0.3),
        (1, 0, 0.1, 0.7), (0.45, 0.1, 0.2, 0.65), (0.8, 0.1, 0.4, 0.5), (0.5, 0.15, 0.25, 0.4),
        (0.15, 0, 0.05, 0.635), (0.15, 0, 0.05, 0.365),
    ],
)  # fmt: skip
def test_the_wall_is_close_to_the_measured_shock(rates, length):
    road = Parameters(length=length, **Preset(*rates)._asdict())
    profile = measure(road, seed=1, time=1.5e4 / road.beta).profile
    assert (np.abs(DOMAIN_WALL.answer_if_any(road).profile - profile.mean) < 0.04).all()
    assert profile.stderr.max() * SIGMAS < 0.04


def test_the_wall_knows_where_it_does_not_apply():
    for road in (preset("cd"), Parameters(sharpness=10), Parameters(dynamics="parallel")):
        assert DOMAIN_WALL.answer_if_any(road) is None
    assert DOMAIN_WALL.answer_if_any(Parameters(rho_star=0.68)).is_near_an_end
    assert not DOMAIN_WALL.answer_if_any(Parameters()).is_near_an_end
    assert DOMAIN_WALL.answer_if_any(Parameters(length=1_000_000)).site == pytest.approx(
        500_000, abs=5
    )


def test_the_wall_knows_neither_a_delay_nor_a_bottleneck():
    assert DOMAIN_WALL.answer_if_any(Parameters(delay=5)) is None
    assert DOMAIN_WALL.answer_if_any(Parameters(bottleneck=0.6)) is None
