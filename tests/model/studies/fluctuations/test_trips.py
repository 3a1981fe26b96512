import numpy as np
import pytest

from dfc_model import Parameters, fluctuations
from tests.support.fluctuations import deviation


@pytest.mark.slow
@pytest.mark.parametrize("dynamics", ["continuous", "parallel", "nasch", "krauss"])
def test_timed_trips_and_sampled_counts_agree_with_the_averages(dynamics):
    road = Parameters(length=30, dynamics=dynamics)
    result = fluctuations(road, seed=6, time=4000)
    averages = result.measurement
    mean_count = result.count_distribution.mean @ np.arange(31)
    assert abs(deviation(averages.travel_time, result.trips.mean.mean)) < 1  # Little's law
    assert abs(deviation(averages.density, mean_count / 30)) < 1
