import numpy as np
import pytest

from dfc_model import Parameters, measure


@pytest.mark.slow
def test_replicas_do_not_swing_in_step():
    """A long delay makes N a square wave, and a part of a period would bias them all alike."""
    road = Parameters(length=10, alpha_minus=0.9, alpha_plus=0, beta=0.1, rho_star=0.4, delay=2000)
    truth = measure(road, seed=0, time=1e6).density.mean
    runs = [measure(road, seed=seed, warmup=30_000, time=41_000).density for seed in range(1, 10)]
    deviations = [(run.mean - truth) / run.stderr for run in runs]
    assert abs(np.mean(deviations)) < 4 / len(runs) ** 0.5
    assert "periods" in " ".join(measure(road, seed=1, warmup=100, time=9000).warnings)
