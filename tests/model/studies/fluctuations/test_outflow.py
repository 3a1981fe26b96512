import numpy as np
import pytest

from dfc_model import Parameters, fluctuations, preset
from tests.support.fluctuations import FREE, deviation


@pytest.mark.slow
def test_free_flow_has_its_known_variance():
    result = fluctuations(FREE, seed=4, time=1e6)
    assert abs(deviation(result.current_variance, 0.3 * 0.7 * 0.4)) < 4


@pytest.mark.slow
def test_control_steadies_the_outflow_in_cd_and_not_in_ce():
    held = fluctuations(Parameters(beta=0.7, rho_star=0.35), seed=5, time=4e5)
    alpha = (1 - np.sqrt(1 - 4 * held.measurement.current.mean)) / 2
    plain = alpha * (1 - alpha) * (1 - 2 * alpha)
    mean, error = held.current_variance
    assert 5.5 * (mean - 3 * error) < plain < 7.5 * (mean + 3 * error)
    assert error < 0.08 * mean
    pinned = fluctuations(preset("ce"), seed=5, time=4e5)
    assert abs(deviation(pinned.current_variance, 0.3 * 0.7 * 0.4)) < 4
    assert pinned.shock.site.mean == pytest.approx(pinned.wall.site, abs=0.5)
    assert pinned.shock.width.mean == pytest.approx(pinned.wall.width, rel=0.15)
