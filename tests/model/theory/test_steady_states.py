from itertools import product

import numpy as np
import pytest

from dfc_model import Parameters, fluctuations, measure, optimize, predict
from dfc_model.theory.steady_states import bulk_of, solved_states
from tests.support.models import road_with

LAWS = [
    (lambda rho: 0.75 * np.tanh(10 * max(0.5 - rho, 0)), 0.25, [0.4653]),
    (lambda rho: 0.6 * np.tanh(10 * max(0.3 - rho, 0)), 0.8, [0.2547]),
    (lambda rho: 0.75 * np.tanh(10 * (1 - rho)), 0.25, [0.75]),
    (lambda rho: 0.5 * (1 - rho), 0.2, [0.6]),
    (lambda rho: 0.6 if 0.4 < rho < 0.62 else 0.1, 0.3, [0.1, 0.62]),
]


def states_of(found):
    return found.branches or [found]


@pytest.mark.parametrize(("law", "beta", "densities"), LAWS)
def test_any_law_has_the_reference_states(law, beta, densities):
    found = predict(Parameters(length=2000, beta=beta, entry_rates=law))
    assert [state.density for state in states_of(found)] == pytest.approx(densities, abs=4e-4)


def test_the_solver_gives_the_closed_forms_of_one_rate_and_of_the_switch():
    rates = (0.1, 0.2, 0.3, 0.5, 0.6)
    rng = np.random.default_rng(1)
    round_values = product(rates, rates, rates, (0.15, 0.25, 0.45, 0.75, 0.95))
    for values in (*round_values, *rng.uniform(0.02, 0.98, (200, 4)).round(3).tolist()):
        road = road_with(*values, length=1000)
        closed = road.law.closed_form(road.beta, bulk_of(road))
        table = Parameters(length=1000, beta=road.beta, entry_rates=road.law.rates(road))
        solved = solved_states(table.law, road.beta, bulk_of(road))
        for name in ("density", "current"):
            expected = [getattr(state, name) for state in closed]
            found = [getattr(state, name) for state in solved]
            assert found == pytest.approx(expected, abs=2e-3), values


def test_the_default_road_as_a_table_has_its_phase_and_its_measured_shock():
    table = Parameters(entry_rates=[0.6] * 50 + [0.2] * 51)
    assert predict(table).phase == "CE"
    options = {"time": 4000, "seed": 1, "start": "empty"}
    shock = fluctuations(table, **options).shock
    assert shock.site.mean == pytest.approx(
        fluctuations(Parameters(), **options).shock.site.mean, rel=0.02
    )


@pytest.mark.parametrize("beta", [0.399, 0.4, 0.401])
def test_a_rate_that_tends_to_beta_far_from_the_roads_density_changes_nothing(beta):
    found = predict(road_with(0.4, 0.3, beta, 0.1, sharpness=20))
    assert (found.phase, found.shock_wanders) == ("LD+", False)
    assert found.current == pytest.approx(0.21, abs=1e-4)


def test_so_the_best_threshold_keeps_the_current():
    road = road_with(0.4, 0.3, 0.4, 0.1, sharpness=20)
    best = optimize(road).best.rho_star
    assert not predict(road.replace(rho_star=0.41)).shock_wanders
    assert measure(road.replace(rho_star=best), seed=1).current.mean > 0.235


def test_a_rising_rate_that_tends_to_beta_lets_the_shock_wander():
    found = predict(road_with(0.2, 0.7, 0.2, 1, sharpness=20))
    assert found.shock_wanders
    assert found.density == pytest.approx(0.5, abs=0.01)


@pytest.mark.slow
def test_round_smooth_roads_agree_with_a_simulation():
    """Equal values, which people type and random roads never hit."""
    rng = np.random.default_rng(1)
    for _ in range(40):
        beta, other = rng.choice([0.1, 0.2, 0.3, 0.4], 2, replace=False)
        minus, plus = rng.permutation([beta, rng.choice([other, 0.7])])
        road = road_with(
            minus, plus, beta, rng.choice([0, 0.1, 0.3, 0.5, 0.7, 1]), sharpness=20, length=200
        )
        found = predict(road)
        measured = measure(road, warmup=100_000, time=50_000, replicas=16, seed=1)
        gaps = [abs(state.density - measured.density.mean) for state in states_of(found)]
        assert min(gaps) < 0.03 + 4.5 * measured.density.stderr, road
