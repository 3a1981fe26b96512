import numpy as np
import pytest

from dfc_model import Parameters, measure


def test_each_replicas_own_averages_give_the_mean_and_its_error():
    found = measure(Parameters(length=8, alpha=0.6), time=3000, warmup=100, seed=1)
    for samples, estimate in (
        (found.replica_densities, found.density),
        (found.replica_currents, found.current),
    ):
        assert estimate.mean == pytest.approx(samples.mean())
        assert estimate.stderr == pytest.approx(samples.std(ddof=1) / np.sqrt(32))
