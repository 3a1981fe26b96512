import numpy as np
import pandas as pd
import pytest

from dfc_model import Interrupted, Parameters, exact, fluctuations
from tests.support.fluctuations import REFERENCE, deviation


@pytest.mark.slow
@pytest.mark.parametrize("entry", REFERENCE)
def test_short_roads_match_the_reference(entry):
    road = Parameters(**entry["parameters"])
    assert exact(road).count_distribution == pytest.approx(entry["count_distribution"], abs=1e-8)
    result = fluctuations(road, seed=1, time=3e5)
    assert abs(deviation(result.count_distribution, entry["count_distribution"])).max() < 4
    assert abs(deviation(result.current_variance, entry["current_variance"])) < 4
    assert result.current_variance.stderr < 0.06 * entry["current_variance"]
    assert not result.warnings


@pytest.mark.parametrize("dynamics", [{"dynamics": "parallel"}, {"dynamics": "nasch", "vmax": 1}])
def test_discrete_and_smooth_roads_match_their_master_equation(dynamics):
    road = Parameters(length=6, sharpness=5, **dynamics)
    result = fluctuations(road, seed=2, time=8000)
    assert abs(deviation(result.count_distribution, exact(road).count_distribution)).max() < 4
    assert abs(deviation(result.trips.mean, exact(road).travel_time)) < 4


def test_one_site_has_a_known_correlation_time_variance_and_trip():
    road = Parameters(length=1, alpha_minus=0.05, alpha_plus=0.05, beta=0.1)
    result = fluctuations(road, seed=3, time=4e5)
    assert abs(deviation(result.correlation_time, 1 / 0.15)) < 4
    assert abs(deviation(result.current_variance, 0.005 * (0.05**2 + 0.1**2) / 0.15**3)) < 4
    assert abs(deviation(result.trips.median, np.log(2) / 0.1)) < 4
    assert abs(deviation(result.trips.p95, np.log(20) / 0.1)) < 4


def test_ctrl_c_keeps_the_result_and_the_series(tmp_path):
    def stop(done, planned):
        if done > 1e5:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        fluctuations(Parameters(), seed=1, time=1e9, progress=stop, series=tmp_path / "n.csv")
    assert not caught.value.partial.complete
    assert caught.value.partial.trips.cars > 1000
    assert len(pd.read_csv(tmp_path / "n.csv")) > 1000


def test_a_run_that_saw_no_event_gives_errors_that_cover_the_truth():
    road = Parameters(length=5, alpha=0.5, beta=1e-6)
    found = fluctuations(road, time=2000, seed=1)
    assert abs(found.count_variance.mean - 6.0e-6) < found.count_variance.stderr
    assert found.current_variance.stderr > 1e-6
