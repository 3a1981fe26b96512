import math

import pytest

from dfc_model import Parameters, exact, predict
from tests.support.models import road_with, seeded_run
from tests.support.reference import disagreements, estimates_of


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"dynamics": "parallel", "hop_prob": 1},
        {"dynamics": "parallel", "sharpness": 6},
        {"dynamics": "nasch", "vmax": 1},
        {"dynamics": "nasch", "vmax": 1, "sharpness": 6},
        {"rho_star": 0},
        {"rho_star": 1, "alpha_minus": 100, "beta": 100},
    ],
)
def test_other_models_match_their_master_equation(changes):
    parameters = Parameters(length=6, **changes)
    found = estimates_of(seeded_run(parameters, time=8000))
    assert disagreements(found, estimates_of(exact(parameters))) == []


def test_parallel_update_has_its_own_theory():
    def flow(density):
        return (1 - math.sqrt(1 - 3 * density * (1 - density))) / 2

    low = predict(road_with(0.3, 0.3, 0.9, 1, dynamics="parallel"))
    high = predict(road_with(0.9, 0.9, 0.3, 1, dynamics="parallel"))
    assert (low.density, high.density) == pytest.approx((0.21 / 0.66, 0.45 / 0.66))
    assert (low.current, high.current) == pytest.approx((flow(low.density), flow(high.density)))
    critical = 1 - math.sqrt(0.1)
    for alpha, phase in ((critical - 0.01, "LD-"), (critical + 0.01, "MC-")):
        assert (
            predict(road_with(alpha, alpha, 1, 1, dynamics="parallel", hop_prob=0.9)).phase == phase
        )
