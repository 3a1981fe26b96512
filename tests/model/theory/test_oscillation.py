import numpy as np
import pytest

from dfc_model import Parameters, fluctuations, measure, predict
from tests.support.reference import entries


@pytest.mark.slow
def test_the_oscillation_is_predicted_and_found():
    road, entry = entries("simulated_delay")[3].values
    found = predict(road)
    assert found.oscillation == pytest.approx((400 * (2 + 1 / 3 + 3), 64))
    assert found.density == pytest.approx(entry["density"], abs=0.004)
    result = fluctuations(road, time=1e5, seed=1)
    assert result.spectrum.peak_period == pytest.approx(found.oscillation.period, rel=0.12)
    assert result.count_variance.mean == pytest.approx(entry["count_variance"], rel=0.05)
    assert fluctuations(Parameters(), time=2e4, seed=1).spectrum.peak_period is None
    beyond = predict(road.replace(delay=700))
    assert beyond.oscillation is None
    assert "stops holding at τ = 667" in beyond.notes[0]


def test_the_predicted_profile_is_the_mean_over_the_shocks_swing():
    road = Parameters(delay=300)
    profile = predict(road).profile()
    assert np.count_nonzero((profile > 0.3 + 1e-9) & (profile < 0.7 - 1e-9)) in (67, 68)
    measured = measure(road, time=20_000, seed=1).profile.mean
    sharp_step = np.where(profile < 0.5, 0.3, 0.7)
    assert np.abs(profile - measured).mean() < 0.4 * np.abs(sharp_step - measured).mean()
