import dataclasses

import numpy as np
import pytest

import dfc_model as dfc
from dfc_model.studies.optimum import Candidate
from dfc_model.studies.rate_search import at_fixed_rate, search_rates
from dfc_tui.reports.optimum import optimum_report


def solved(road, rate):
    found = dfc.exact(at_fixed_rate(road, rate))
    return Candidate(None, None, found.density, found.current, found.travel_time)


def test_the_search_finds_what_trying_every_rate_finds():
    rng = np.random.default_rng(1)
    for beta in [0.02, 0.2, 0.35, 0.5, 1, *rng.uniform(0.01, 1, 5)]:
        road = dfc.Parameters(length=int(rng.integers(2, 30)), beta=beta)
        best, _ = search_rates(lambda rates, road=road: [solved(road, rate) for rate in rates])
        level = 0.99 * solved(road, 1000).current
        edge = next(rate for rate in range(1, 1001) if solved(road, rate).current >= level)
        assert best.current >= level
        assert best.travel_time <= solved(road, edge + edge // 45 + 1).travel_time


@pytest.fixture(scope="module")
def found():
    return dfc.optimize(dfc.Parameters(), simulate=True, seed=1)


def test_feedback_itself_buys_about_a_quarter_on_the_default_road(found):
    assert found.fixed.alpha == pytest.approx(0.3, abs=0.011)
    saved = 1 - found.best.travel_time / found.fixed.travel_time
    assert 0.15 < saved < 0.37
    assert (
        f"α = {found.fixed.alpha:g}, feedback shortens the travel time by {saved:.0%}"
        in found.verdict
    )
    assert [row["setting"] for row in found.rows()][-1] == "fixed"
    assert optimum_report(found).figures()[-1].x_label == "current"


@pytest.mark.parametrize(
    ("current", "travel_time", "words"),
    [(0.8, 1, "current by 25%"), (1.25, 1, "20% less"), (1, 0.5, "50% shorter"), (1, 1, "as well")],
)
def test_the_sentence_follows_from_the_rivals_numbers(found, current, travel_time, words):
    best = found.best
    rival = found.fixed._replace(
        current=current * best.current, travel_time=travel_time * best.travel_time
    )
    assert words in dataclasses.replace(found, fixed=rival).verdict


def test_only_the_controller_survives_a_slower_exit():
    road = dfc.Parameters(beta=0.25)
    assert dfc.exact(road.replace(alpha=0.305)).travel_time == pytest.approx(385, abs=2)
    controlled = dfc.measure(road.replace(rho_star=0.37), seed=1)
    assert controlled.travel_time.mean == pytest.approx(211, abs=2)
