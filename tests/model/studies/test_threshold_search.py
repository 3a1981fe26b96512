import pytest

from dfc_model import Interrupted, Parameters, optimize
from dfc_model.studies.optimum import Candidate
from dfc_model.studies.threshold_search import search_thresholds, threshold_of


@pytest.mark.parametrize("length", [1, 7, 100, 333])
def test_each_number_of_cars_has_its_threshold(length):
    roads = (Parameters(length=length, rho_star=threshold_of(n, length)) for n in range(length + 1))
    assert [road.n_star for road in roads] == list(range(length + 1))


@pytest.mark.parametrize("edge", range(21, 50, 3))
def test_idle_cores_shorten_the_search_and_leave_its_result(edge):
    def search(at_once):
        rounds = []

        def measured(thresholds, keep):
            rounds.append(thresholds)
            for index, x in enumerate(thresholds):
                current = 0.2 if x is None or x >= edge / 100 else 0.1
                keep(index, Candidate(x, None, 0.5, current, x or 9))

        return search_thresholds(Parameters(), measured, at_once), [*filter(None, rounds)]

    (alone, slow), (on_two, _), (on_four, quick) = map(search, (1, 2, 4))
    assert alone == on_two == on_four and alone.best.rho_star == edge / 100
    assert len(quick) < len(slow) and max(map(len, quick[1:])) <= 4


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
    assert low <= 0.185 and high >= 0.175
    assert found.best.current > 0.99 * 0.2911 - 4 * found.best.error


def test_a_search_that_is_stopped_keeps_the_thresholds_that_it_has_tried():
    def measured(thresholds, keep):
        if None not in thresholds:
            raise KeyboardInterrupt
        for index, x in enumerate(thresholds):
            keep(index, Candidate(x, None, 0.5, 0.2 if x is None or x > 0.25 else 0.1, x or 9))

    with pytest.raises(Interrupted) as caught:
        search_thresholds(Parameters(), measured)
    assert not caught.value.partial.complete and caught.value.partial.best.rho_star == 0.3
