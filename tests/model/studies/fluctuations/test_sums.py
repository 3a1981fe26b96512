import numpy as np
import pytest

from dfc_model import Parameters, fluctuations
from tests.support.fluctuations import REFERENCE, deviation


@pytest.mark.slow
def test_the_errors_cover_as_they_should():
    entry = REFERENCE[0]
    runs = 120
    road = Parameters(**entry["parameters"])
    results = [fluctuations(road, seed=seed, time=16_000, warmup=200) for seed in range(runs)]
    deviations = [
        [deviation(r.current_variance, entry["current_variance"]) for r in results],
        [deviation(r.count_distribution, entry["count_distribution"])[4] for r in results],
    ]
    for pick in (lambda r: r.correlation_time, lambda r: r.trips.p95, lambda r: r.shock.width):
        centre = np.mean([pick(r).mean for r in results])
        deviations.append([deviation(pick(r), centre) for r in results])
    for values in deviations:
        assert abs(np.mean(np.abs(values) < 1) - 0.675) < 3.5 * np.sqrt(0.675 * 0.325 / runs)
        assert abs(np.mean(values)) < 4 / np.sqrt(runs)
