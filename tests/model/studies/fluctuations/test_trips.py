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


def test_the_density_of_long_travel_times_is_no_staircase():
    trips = fluctuations(Parameters(length=520, alpha=0.7, beta=0.7), time=4e4, seed=1).trips
    long_ones = trips.distribution.mean[trips.distribution.time > 1024]
    assert len(set(long_ones.tolist())) == len(long_ones) > 5
