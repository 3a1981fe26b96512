import pytest

from dfc_model import Parameters, optimize


def test_the_papers_estimate_is_not_the_current():
    half = optimize(Parameters(), simulate=False).to_dict()["half"]
    assert (half["current"], half["paper_flow_estimate"]) == pytest.approx((0.21, 0.25))


@pytest.mark.parametrize("changes", [{"beta": 0.1}, {"beta": 0.8}, {"beta": 0}])
def test_it_says_when_control_cannot_help(changes):
    assert "cannot help" in optimize(Parameters(**changes), simulate=False).verdict


def test_noise_is_not_taken_for_a_gain():
    found = optimize(Parameters(beta=0.1, length=30), time=500, seed=1)
    assert "cannot help" in found.verdict
    assert "noise picks" in found.warnings[-1]


def test_a_gain_under_one_percent_is_no_gain():
    assert "cannot help" in optimize(Parameters(beta=0.499), simulate=False).verdict
    assert "by 4%" in optimize(Parameters(beta=0.49), simulate=False).verdict


@pytest.mark.parametrize("simulate", [False, True])
def test_a_road_without_control_is_not_said_to_be_beyond_help(simulate):
    options = {"simulate": True, "time": 300, "seed": 1} if simulate else {}
    verdict = optimize(Parameters(alpha=0.6, length=20), **options).verdict
    assert "has no control" in verdict
    assert "cannot help" not in verdict


def test_a_shorter_trip_is_said_to_leave_out_the_wait():
    assert "wait to enter" in optimize(Parameters(), simulate=False).verdict
