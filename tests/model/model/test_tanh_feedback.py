import pytest

from dfc_model import Parameters, measure, predict


def test_sharp_tanh_feedback_tends_to_the_step_rule():
    step = Parameters(length=1000)
    assert predict(step.replace(sharpness=1e5)).density == pytest.approx(0.5, abs=1e-4)
    gaps = [
        abs(measure(step.replace(sharpness=k), warmup=1e4, time=1e4, seed=1).density.mean - 0.5)
        for k in (10, 100, 10_000)
    ]
    assert gaps[0] > gaps[1] > gaps[2]
    assert gaps[2] < 0.002


@pytest.mark.parametrize(
    "changes",
    [
        {"sharpness": 1000},
        {"sharpness": 30},
        {"sharpness": 10, "length": 200},
        {"sharpness": 100, "alpha_minus": 0.2, "alpha_plus": 0.05},
        {"sharpness": 100, "dynamics": "parallel"},
    ],
)
def test_a_rate_that_only_tends_to_beta_leaves_the_shock_wandering(changes):
    parameters = Parameters(beta=0.2, **changes)
    found = predict(parameters)
    measured = measure(parameters, warmup=5e4, time=1.5e5, seed=1)
    assert found.shock_wanders
    assert not found.is_limit
    assert found.density == pytest.approx(measured.density.mean, abs=0.02)
