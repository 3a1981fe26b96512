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


def test_a_very_long_road_starts_at_the_predicted_profile():
    result = measure(Parameters(length=6000), time=8, warmup=0, replicas=4, seed=1)
    assert result.profile.mean.reshape(2, -1).mean(axis=1) == pytest.approx([0.3, 0.7], abs=0.005)
    assert "empty and full are at 0.000 and 1.000" in result.warnings[0]
