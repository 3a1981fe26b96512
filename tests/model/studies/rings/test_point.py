import pytest

from dfc_model import Parameters, ring


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "density", "truth"),
    [
        ({"dynamics": "parallel", "hop_prob": 0.25, "length": 500}, 0.15, 0.0330),
        ({"dynamics": "krauss", "length": 1000}, 0.6, 0.3248),
    ],
)
def test_starts_that_disagree_run_on_until_they_meet(changes, density, truth):
    found = ring(Parameters(**changes), density=density, start="both", replicas=10, seed=1)
    assert found.capacity_drop is None
    assert not found.warnings
    assert [point.current for point in found.points] == pytest.approx([truth] * 2, rel=0.006)
    assert found.points[0].warmup > found.run.warmup


def test_starts_that_never_get_the_time_to_meet_are_warned_of():
    road = Parameters(dynamics="parallel", hop_prob=0.25, length=500)
    found = ring(road, density=0.15, start="both", warmup=0, time=10, seed=1)
    assert found.capacity_drop is None
    assert "Not equilibrated" in found.warnings[0]
    alone = ring(road, density=0.15, start="jam", seed=1)
    assert not alone.points[0].has_settled
    assert "`start` both" in alone.warnings[0]


def test_a_gap_that_is_let_pass_is_in_the_error_bar():
    road = Parameters(dynamics="parallel", hop_prob=1, length=300, bottleneck=0.9)
    for point in ring(road, density=0.23, start="both", seed=1).points:
        assert point.current == pytest.approx(0.229884, abs=3 * point.current_stderr + 6e-6)
