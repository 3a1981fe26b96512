import re

import numpy as np
import pytest

import dfc_model as dfc
from dfc_model.studies.rate_search import at_fixed_rate, search_rates
from dfc_tui.reports.optimum import optimum_report
from tests.support.optimum import exact_candidate


def test_the_search_finds_the_lowest_rate_that_keeps_the_current():
    rng = np.random.default_rng(1)
    for beta in [0.002, 0.2, 0.35, 0.5, 1, *rng.uniform(0.01, 1, 5)]:
        road = dfc.Parameters(length=int(rng.integers(2, 30)), beta=beta)

        def solved(rate, road=road):
            return exact_candidate(None, at_fixed_rate(road, rate))

        top = solved(1)
        best, _ = search_rates(road, lambda rates, solved=solved: list(map(solved, rates)), top)
        assert best.current >= 0.99 * top.current > solved(0.997 * best.alpha).current


def test_feedback_itself_buys_about_a_quarter_on_the_default_road():
    found = dfc.optimize(dfc.Parameters(), seed=1)
    assert found.fixed.alpha == pytest.approx(0.3, abs=0.002)
    said = re.search(r"feedback shortens the travel time by (\d+) to (\d+)%", found.verdict)
    saved = 100 * (1 - found.best.travel_time / found.fixed.travel_time)
    assert 15 < int(said[1]) < saved < int(said[2]) < 37
    assert [row["setting"] for row in found.rows()][-1] == "fixed"
    assert optimum_report(found).figures()[-1].x_label == "current"


def test_only_the_controller_survives_a_slower_exit():
    road = dfc.Parameters(beta=0.25)
    assert dfc.exact(road.replace(alpha=0.305)).travel_time == pytest.approx(385, abs=2)
    controlled = dfc.measure(road.replace(rho_star=0.37), seed=1)
    assert controlled.travel_time.mean == pytest.approx(211, abs=2)
