from itertools import product

import numpy as np
import pytest

from dfc_model import Parameters, fluctuations, measure, optimize, predict
from dfc_model.theory.detector_law import of_the_whole_road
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
    best = optimize(road, simulate=False).best.rho_star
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
        # At this length, a long run of the worst of these roads is 0.034 from the endless one.
        assert min(gaps) < 0.034 + 4.5 * measured.density.stderr, road


@pytest.mark.parametrize("dynamics", [{}, {"dynamics": "parallel"}, {"bottleneck": 0.4}])
def test_every_closed_form_is_what_the_general_solver_finds_for_the_same_law(dynamics):
    """With a detector too. Round values, where two phases meet, are in the test above."""
    rng = np.random.default_rng(2)
    for minus, plus, beta, rho_star, end in rng.uniform(0.02, 0.98, (150, 5)).tolist():
        road = Parameters(
            alpha_minus=minus,
            alpha_plus=rng.choice([plus, plus, minus]),
            beta=beta,
            rho_star=rho_star,
            detector_to=rng.choice([1, end]),
            **dynamics,
        )
        rate, bulk = bulk_of(road).outflow_limit(beta)
        law = of_the_whole_road(road.law, rate, bulk)
        closed, solved = (
            [number for state in states for number in (state.density, state.current)]
            for states in (law.closed_form(rate, bulk), solved_states(law, rate, bulk))
        )
        assert closed == pytest.approx(solved, abs=1e-6), road


def test_a_road_that_stands_still_has_the_sign_and_the_rate_that_its_cars_give():
    stops = [{"beta": 0}, *({"bottleneck": 0, "bottleneck_at": x} for x in (0.3, 0.5))]
    for stop, rho_star, end, sharpness in product(
        stops, (0.3, 0.5, 0.6, 1), (0.3, 0.5, 1), (None, 5)
    ):
        road = Parameters(rho_star=rho_star, detector_to=end, sharpness=sharpness, **stop)
        cars = min(road.blocked_site, road.counted_sites)
        found = predict(road)
        assert found.phase == ("HD+" if cars >= road.n_star else "HD-"), road
        assert found.alpha_eff == pytest.approx(road.law.rates(road)[cars]), road


@pytest.mark.parametrize(
    ("law", "beta", "length", "ranges", "densities"),
    [
        (lambda r: r, 0.8, 100, [(0, 0.5)], [0, 0.5]),
        (lambda r: r, 0.8, 37, [(0, 0.5)], [0, 0.5]),
        (lambda r: r, 0.333, 100, [(0, 0.333)], [0, 0.333, 0.667]),
        (lambda r: min(max(r, 0.1), 0.3), 0.8, 100, [(0.1, 0.3)], [0.1, 0.3]),
        (lambda r: 0.1 + 0.5 * r, 0.8, 100, [], [0.2]),
    ],
)
def test_a_range_of_states_is_named_as_one(law, beta, length, ranges, densities):
    found = predict(Parameters(length=length, beta=beta, entry_rates=law))
    assert list(found.neutral_ranges) == ranges
    assert [state.density for state in states_of(found)] == pytest.approx(densities, abs=1e-6)
    assert any("Every density from" in note for note in found.notes) == bool(ranges)
