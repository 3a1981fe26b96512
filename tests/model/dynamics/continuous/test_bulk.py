import numpy as np
import pytest

from dfc_model import Parameters, measure, optimize, predict
from dfc_model.dynamics.continuous.bulk import capacity

BASE = Parameters(length=300, alpha_plus=0.1, beta=0.8, bottleneck=0.3, bottleneck_at=0.7)


def test_the_capacity_is_the_simulated_one():
    simulated = [0.08618, 0.14850, 0.19194, 0.22056, 0.23767, 0.24631, 0.24938]
    assert [capacity(r / 10) for r in range(1, 8)] == pytest.approx(simulated, abs=1.6e-4)


@pytest.mark.parametrize(
    ("changes", "phase"),
    [
        ({"rho_star": 0.45}, "CE"),
        ({"rho_star": 0.9}, "HD-"),
        ({"rho_star": 0.2}, "CD"),
        ({"alpha_minus": 0.15}, "LD-"),
        ({"beta": 0.15}, "CE"),
        ({"sharpness": 10}, "CE"),
    ],
)
def test_the_phases_behind_a_bottleneck_are_the_measured_ones(changes, phase):
    road = BASE.replace(**changes)
    found = predict(road)
    run = measure(road, time=2e4, seed=1)
    assert found.phase == phase
    assert "approximation" in found.notes[0]
    assert found.density == pytest.approx(run.density.mean, abs=0.006)
    assert found.current == pytest.approx(run.current.mean, abs=0.006)
    assert np.abs(found.profile() - run.profile.mean).mean() < 0.025


def test_the_best_threshold_is_the_free_flow_that_carries_the_capacity():
    found = optimize(BASE, simulate=False)
    best = found.best
    assert found.helps
    assert best.current == pytest.approx(capacity(0.3))
    assert best.rho_star * (1 - best.rho_star) == pytest.approx(capacity(0.3), abs=1e-5)
