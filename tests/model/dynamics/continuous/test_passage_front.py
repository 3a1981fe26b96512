"""The live road's passage engine."""

import numpy as np
import pytest
from hypothesis import given

from dfc_model import Parameters, Road, exact
from tests.support.live import averages, history
from tests.support.reference import SIGMAS, disagreements, entries, roads

CONTINUOUS = [case for case in entries("exact", "simulated") if not case.values[0].rules.discrete]


@pytest.mark.slow
@pytest.mark.parametrize(("parameters", "entry"), CONTINUOUS)
def test_reference_values_after_a_change_of_rates_midway(parameters, entry):
    before = parameters.replace(alpha_minus=0.9, alpha_plus=0.35, beta=0.45)
    assert disagreements(averages(parameters, engine="passage", before=before), entry) == []


def test_a_threshold_that_is_one_car_off_fails():
    parameters, entry = entries("simulated")[1].values
    wrong = parameters.replace(rho_star=0.51)
    assert "density" in disagreements(averages(wrong, engine="passage"), entry)


@pytest.mark.slow
def test_rates_that_change_all_the_time_bias_nothing():
    parameters = Parameters(length=4)
    road = Road(parameters, seed=1, engine="passage")
    marks = []
    for step in range(28_000):
        road.retune(parameters)
        road.advance(0.5)
        if step % 1000 == 0:
            marks.append(road.totals().occupied_time.mean())
    blocks = np.diff(marks) / 500
    error = blocks.std() / np.sqrt(len(blocks))
    assert blocks.mean() == pytest.approx(exact(parameters).density, abs=SIGMAS * error)


@pytest.mark.slow
@given(roads(longest=40, dynamics=("continuous",)))
def test_a_seed_gives_one_history_however_it_is_cut(parameters):
    assert history(parameters, 1) == pytest.approx(history(parameters, 23), abs=1e-7)


@given(roads(dynamics=("continuous",)))
def test_a_step_is_one_move(parameters):
    road = Road(parameters, start="step", seed=1, engine="passage")
    for _ in range(20):
        before = road.occupied
        began = road.time
        road.step()
        changed = np.count_nonzero(before != road.occupied)
        assert changed in (1, 2) or road.time == began + 100
        assert road.occupied.sum() == round(road.density * parameters.length)


def test_the_twin_and_the_followed_car():
    road = Road(Parameters(length=300, rho_star=1), seed=2, engine="passage")
    twin = road.twin()
    for one in (road, twin):
        one.advance(500)
    assert np.array_equal(road.kinds(), twin.kinds())
    for one in (road, twin):
        one.retune(one.parameters.replace(rho_star=0.35))
        one.advance(4000)
        one.follow_next_car()
        one.advance(2000)
    trips = [one.followed_car().trip for one in (road, twin)]
    assert [trip.left - trip.entered for trip in trips] == pytest.approx([500, 1000], rel=0.25)


@pytest.mark.parametrize(
    "more", [{}, {"delay": 7}, {"bottleneck": 0}, {"bottleneck": 0.1, "bottleneck_at": 0.7}]
)
@pytest.mark.parametrize(("begin", "end"), [(0, 0.3), (0.3, 0.7), (0.7, 1), (0.5, 0.51)])
def test_a_detector_gives_one_history_however_it_is_cut(begin, end, more):
    road = Parameters(length=30, alpha_plus=0.05, detector_from=begin, detector_to=end, **more)
    assert history(road, 300) == pytest.approx(history(road, 1), abs=1e-9)
