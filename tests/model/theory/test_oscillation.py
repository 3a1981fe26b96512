import pytest

from dfc_model import Parameters, fluctuations, predict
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
