import pytest

from dfc_model import Parameters
from dfc_model.live.measured_state import measured_state
from tests.support.live import running_averages


@pytest.mark.slow
@pytest.mark.parametrize("dynamics", ["nasch", "krauss"])
@pytest.mark.parametrize(
    ("beta", "rho_star", "name"),
    [
        (1, 1, "free"),
        (1, 0.05, "held"),
        (0.3, 0.4, "pinned queue"),
        (0.3, 1, "jammed"),
        (0, 1, "jammed"),
    ],
)
def test_the_measured_state(dynamics, beta, rho_star, name):
    road = Parameters(dynamics=dynamics, alpha_plus=0.05, beta=beta, rho_star=rho_star)
    *_, average = running_averages(road, count=1, seed=1, time=3000, each=100)
    state = measured_state(average, road)
    assert state.name == name
    assert (state.downstream - state.upstream > 0.4) == (name == "pinned queue")


def test_a_queue_under_a_distant_detector_is_not_called_pinned():
    road = Parameters(alpha_plus=0.05, detector_from=0.5, detector_to=0.6)
    *_, average = running_averages(road, count=1, seed=1, time=5000, each=100)
    assert measured_state(average, road).name == "queue swings"
