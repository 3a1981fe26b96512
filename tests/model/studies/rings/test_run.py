"""Closed roads against their exact curves."""

import pickle

import numpy as np
import pytest

from dfc_model import Interrupted, Parameters, ring
from dfc_model.basics.errors import InputError

KNOWN = [
    Parameters(length=12),
    Parameters(length=600, dynamics="parallel"),
    Parameters(length=600, dynamics="nasch", vmax=1, hop_prob=0.5),
    Parameters(length=60, dynamics="nasch", hop_prob=1),
    Parameters(length=60, dynamics="krauss", sigma=0),
]


@pytest.mark.slow
@pytest.mark.parametrize("road", KNOWN)
def test_the_exact_curves(road):
    options = {"time": 400, "warmup": 600, "replicas": 16, "seed": 1}
    result = ring(road, density=[0, 0.1, 0.25, 0.5, 0.9, 1], **options)
    for point in result.points:
        finite_size = 0.3 / road.length if road.length > 100 else 1e-9
        assert abs(point.current - point.exact) <= 5 * point.current_stderr + finite_size


def test_the_peak_is_found_to_one_car():
    result = ring(Parameters(dynamics="nasch", hop_prob=1), time=200, warmup=200, replicas=2)
    assert (result.peak.cars, result.peak.current) == (17, pytest.approx(0.83))
    assert result.peak_range == (0.17, 0.17)


def test_a_point_depends_on_the_seed_alone():
    road = Parameters(dynamics="nasch")
    options = {"time": 50, "warmup": 50, "seed": 4}
    alone = ring(road, density=0.3, jobs=1, **options)
    among = ring(road, density=[0.1, 0.3], **options)
    assert pickle.loads(pickle.dumps(alone)).points[0] == among.points[1]


@pytest.mark.slow
def test_a_jam_that_is_still_dissolving_is_reported():
    result = ring(Parameters(length=1000), density=0.5, start="jam", warmup=0, time=200, seed=1)
    assert "At density 0.5: Not equilibrated: the road was still changing" in result.warnings[0]


def test_ctrl_c_keeps_the_finished_points():
    def stop(done, planned):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        ring(Parameters(), progress=stop)
    assert len(caught.value.partial.points) == 3
    assert not caught.value.partial.complete


def test_given_cars_are_refused_as_the_start_of_many_rings():
    with pytest.raises(InputError, match="start"):
        ring(Parameters(length=4), start=np.array([1, 0, 1, 0]))


@pytest.mark.slow
def test_a_jam_that_is_only_slow_to_dissolve_is_no_capacity_drop():
    road = Parameters(length=431, dynamics="krauss", sigma=0.72, accel=1)
    found = ring(road, density=[0.29602], start="both", replicas=10, seed=193)
    assert found.capacity_drop is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "density", "truth"),
    [
        ({"dynamics": "parallel", "hop_prob": 0.25, "length": 500}, 0.15, 0.0330),
        ({"dynamics": "krauss", "sigma": 0.8, "length": 300}, 0.26, 0.514),
    ],
)
def test_starts_that_disagree_run_on_until_they_meet(changes, density, truth):
    found = ring(Parameters(**changes), density=density, seed=1)
    assert found.capacity_drop is None
    assert not found.warnings
    assert [point.current for point in found.points] == pytest.approx([truth], rel=0.003)


def test_starts_that_never_get_the_time_to_meet_are_warned_of():
    road = Parameters(dynamics="parallel", hop_prob=0.25, length=500)
    found = ring(road, density=0.15, start="both", warmup=0, time=10, seed=1)
    assert found.capacity_drop is None
    assert "Not equilibrated" in found.warnings[0]


def test_a_gap_that_is_let_pass_is_in_the_error_bar():
    road = Parameters(dynamics="parallel", hop_prob=1, length=300, bottleneck=0.9)
    for point in ring(road, density=0.23, start="both", seed=1).points:
        assert point.current == pytest.approx(0.229884, abs=3 * point.current_stderr + 6e-6)
