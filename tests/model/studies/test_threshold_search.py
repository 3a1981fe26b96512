import pytest

from dfc_model import Interrupted, Parameters, optimize
from dfc_model.studies.candidates import Candidate
from dfc_model.studies.threshold_search import search_thresholds, threshold_of


@pytest.mark.parametrize("length", [1, 7, 100, 333])
def test_each_number_of_cars_has_its_threshold(length):
    roads = (Parameters(length=length, rho_star=threshold_of(n, length)) for n in range(length + 1))
    assert [road.n_star for road in roads] == list(range(length + 1))


def made_up(rho_star, has_top_current):
    """A candidate whose travel time grows with its threshold, and is longest without control."""
    return Candidate(
        rho_star=rho_star,
        phase=None,
        density=0.5,
        current=0.2 if has_top_current else 0.1,
        travel_time=rho_star or 9,
    )


@pytest.mark.parametrize("edge", range(21, 50, 3))
def test_the_search_finds_the_edge_to_one_car(edge):
    def measured(thresholds, keep):
        for index, x in enumerate(thresholds):
            keep(index, made_up(x, has_top_current=x is None or x >= edge / 100))

    assert search_thresholds(Parameters(), measured).best.rho_star == edge / 100


@pytest.mark.slow
def test_a_smooth_law_is_searched_between_whole_cars():
    road = Parameters(
        dynamics="krauss",
        length=30,
        vmax=2,
        sigma=1,
        accel=1,
        alpha_minus=1,
        alpha_plus=0,
        beta=0.6,
        sharpness=40,
    )
    found = optimize(road, seed=1)
    low, high = found.top_range
    assert low <= 0.185
    assert high >= 0.175
    assert found.best.current > 0.99 * 0.2911 - 4 * found.best.error


def test_a_search_that_is_stopped_keeps_the_thresholds_that_it_has_tried():
    def measured(thresholds, keep):
        if None not in thresholds:
            raise KeyboardInterrupt
        for index, x in enumerate(thresholds):
            keep(index, made_up(x, has_top_current=x is None or x > 0.25))

    with pytest.raises(Interrupted) as caught:
        search_thresholds(Parameters(), measured)
    assert not caught.value.partial.complete
    assert caught.value.partial.best.rho_star == 0.3


@pytest.mark.slow
def test_a_peak_narrower_than_the_first_grid_is_found():
    road = Parameters(
        dynamics="nasch", hop_prob=0.25, length=500, alpha_minus=0.9, alpha_plus=0.05, beta=1
    )
    found = optimize(road, seed=1, time=4000, warmup=3000, replicas=16)
    assert found.verdict.startswith("Control raises the current")
    assert found.best.rho_star == pytest.approx(0.05, abs=0.005)
    assert found.best.current > 0.195


def test_the_thresholds_of_a_detector_are_its_own_whole_cars():
    road = Parameters(length=20, detector_to=0.25)
    found = optimize(road, time=300, warmup=100, seed=1, replicas=16)
    counts = [candidate.measured.parameters.n_star for candidate in found.curve]
    assert counts == sorted(set(counts))
