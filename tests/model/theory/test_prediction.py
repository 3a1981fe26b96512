import math

import numpy as np
import pytest
from hypothesis import given

from dfc_model import (
    InputError,
    NoTheoryError,
    Parameters,
    exact,
    meanfield,
    measure,
    optimize,
    phases,
    predict,
    preset,
    ring,
    spacetime,
)
from dfc_model.theory.phase_sketch import PhaseSketch
from tests.support.reference import roads


def road(alpha_minus, alpha_plus, beta, rho_star, **more):
    return Parameters(
        alpha_minus=alpha_minus, alpha_plus=alpha_plus, beta=beta, rho_star=rho_star, **more
    )


@pytest.mark.parametrize(
    ("values", "phase", "density", "current", "alpha_eff"),
    [
        ((0.4, 0.2, 0.6, 0.5), "LD-", 0.4, 0.24, 0.4),
        ((0.6, 0.2, 0.6, 0.1), "LD+", 0.2, 0.16, 0.2),
        ((0.6, 0.2, 0.3, 0.9), "HD-", 0.7, 0.21, 0.6),
        ((0.6, 0.2, 0.1, 0.5), "HD+", 0.9, 0.09, 0.2),
        ((0.6, 0.2, 0.6, 0.7), "MC-", 0.5, 0.25, 0.6),
        ((0.8, 0.6, 0.6, 0.3), "MC+", 0.5, 0.25, 0.6),
        ((0.6, 0.2, 0.6, 0.35), "CD", 0.35, 0.2275, 0.35),
        ((0.6, 0.2, 0.3, 0.5), "CE", 0.5, 0.21, 0.3),
        ((30, 0, 5, 0.3), "CD", 0.3, 0.21, 0.3),
        ((30, 0.2, 5, 1), "MC-", 0.5, 0.25, 30),
        ((0.6, 0.2, 0.3, 0), "LD+", 0.2, 0.16, 0.2),
        ((0.6, 0.2, 0, 0.5), "HD+", 1, 0, 0.2),
        ((0, 0, 0.3, 0.5), "LD-", 0, 0, 0),
    ],
)
def test_the_phase_table_and_its_limits(values, phase, density, current, alpha_eff):
    found = predict(road(*values))
    assert found.phase == phase
    assert (found.density, found.current, found.alpha_eff) == pytest.approx(
        (density, current, alpha_eff)
    )
    assert found.travel_time == (pytest.approx(100 * density / current) if current else None)


def test_the_shock_stands_where_the_density_requires():
    assert predict(road(0.6, 0.2, 0.3, 0.6)).shock_position == pytest.approx(0.25)


def test_a_boundary_lists_its_other_phases():
    assert predict(road(0.6, 0.2, 0.6, 0.5)).borders == ("CD",)
    assert predict(road(0.6, 0.2, 0.3, 0.5)).borders == ()
    corner = predict(road(0.6, 0.2, 0.5, 0.5))
    assert {corner.phase, *corner.borders} == {"CD", "CE", "MC-", "HD-"}


def test_reversed_feedback_has_two_branches():
    found = predict(road(0.1, 0.8, 0.3, 0.4))
    assert (found.phase, found.density) == ("bistable", None)
    assert [(b.phase, b.density) for b in found.branches] == [("LD-", 0.1), ("HD+", 0.7)]


def test_equal_rates_give_a_wandering_shock():
    found = predict(road(0.2, 0.2, 0.2, 0.5))
    assert found.shock_wanders
    assert found.density == pytest.approx(0.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "density"), [((0.2, 0.05, 0.2, 0.6), 0.4), ((0.6, 0.2, 0.2, 0.5), 0.65)]
)
def test_the_threshold_bounds_a_wandering_shock(values, density):
    parameters = road(*values, length=300)
    assert predict(parameters).density == pytest.approx(density)
    measured = measure(parameters, warmup=1e5, time=4e5, seed=1).density
    assert measured.mean == pytest.approx(density, abs=4 * measured.stderr + 4 / 300)


def test_parallel_update_has_its_own_theory():
    def flow(density):
        return (1 - math.sqrt(1 - 3 * density * (1 - density))) / 2

    low = predict(road(0.3, 0.3, 0.9, 1, dynamics="parallel"))
    high = predict(road(0.9, 0.9, 0.3, 1, dynamics="parallel"))
    assert (low.density, high.density) == pytest.approx((0.21 / 0.66, 0.45 / 0.66))
    assert (low.current, high.current) == pytest.approx((flow(low.density), flow(high.density)))
    critical = 1 - math.sqrt(0.1)
    for alpha, phase in ((critical - 0.01, "LD-"), (critical + 0.01, "MC-")):
        assert predict(road(alpha, alpha, 1, 1, dynamics="parallel", hop_prob=0.9)).phase == phase


@pytest.mark.slow
@pytest.mark.parametrize(
    "more",
    [
        {"sharpness": 5},
        {"sharpness": 5, "beta": 0.8},
        {"dynamics": "parallel", "rho_star": 0.31},
        {"dynamics": "parallel", "hop_prob": 1},
        {"dynamics": "parallel", "sharpness": 5},
    ],
)
def test_other_theories_describe_a_long_road(more):
    parameters = Parameters(length=1000, **more)
    found = measure(parameters, warmup=2e4, time=3e4, seed=1)
    expected = predict(parameters)
    for name in ("density", "current"):
        mean, stderr = getattr(found, name)
        assert mean == pytest.approx(getattr(expected, name), abs=4 * stderr + 4 / 1000)


def test_sharp_tanh_feedback_tends_to_the_step_rule():
    step = Parameters(length=1000)
    assert predict(step.replace(sharpness=1e5)).density == pytest.approx(0.5, abs=1e-4)
    gaps = [
        abs(measure(step.replace(sharpness=k), warmup=1e4, time=1e4, seed=1).density.mean - 0.5)
        for k in (10, 100, 10_000)
    ]
    assert gaps[0] > gaps[1] > gaps[2] and gaps[2] < 0.002


@given(roads(dynamics=("continuous", "parallel")))
def test_any_prediction_is_physical(parameters):
    found = predict(parameters)
    for state in found.branches or [found]:
        assert 0 <= state.density <= 1
        assert 0 <= state.current <= min(state.density, 1 - state.density, parameters.beta) + 1e-9
        assert np.all((state.profile() >= 0) & (state.profile() <= 1))


@pytest.mark.slow
@given(roads(dynamics=("continuous", "parallel")))
def test_the_quick_map_is_the_full_one(parameters):
    sketch = PhaseSketch(parameters, 21, 21)
    assert not sketch.work(deadline=0) and sketch.work()
    assert (sketch.names == phases(parameters, resolution=21).phase).mean() > 0.98


def test_fast_cars_have_no_theory():
    with pytest.raises(NoTheoryError, match="V = 5"):
        predict(Parameters(dynamics="nasch"))


def test_phase_diagrams_hold_the_papers_regions():
    assert set(phases(Parameters(), resolution=20).phase.flat) == {
        "LD+", "CD", "CE", "MC-", "HD-", "HD+",
    }  # fmt: skip
    plain = phases(Parameters(), plane="plain", resolution=10)
    assert (plain.phase[8, 1], plain.phase[1, 8], plain.phase[8, 8]) == ("LD", "HD", "MC")


def test_a_phase_diagram_reports_its_progress_by_rows():
    reports = []
    phases(Parameters(), resolution=3, progress=lambda *report: reports.append(report))
    assert reports == [(3, 9), (6, 9), (9, 9)]


@pytest.mark.parametrize(
    "changes",
    [
        {"sharpness": 1000},
        {"sharpness": 30},
        {"sharpness": 10, "length": 200},
        {"sharpness": 100, "alpha_minus": 0.2, "alpha_plus": 0.05},
        {"sharpness": 100, "dynamics": "parallel"},
    ],
)
def test_a_rate_that_only_tends_to_beta_leaves_the_shock_wandering(changes):
    parameters = Parameters(beta=0.2, **changes)
    found = predict(parameters)
    measured = measure(parameters, warmup=5e4, time=1.5e5, seed=1)
    assert found.shock_wanders and not found.is_limit
    assert found.density == pytest.approx(measured.density.mean, abs=0.02)


@pytest.mark.parametrize(
    ("call", "changes", "words"),
    [
        (predict, {"dynamics": "parallel", "bottleneck": 0.5}, "with a `bottleneck`"),
        (predict, {"entry_rates": lambda _: 1}, "`entry_rates`"),
        (optimize, {"entry_rates": lambda _: 1}, "does not apply"),
        (exact, {"length": 5, "delay": 1}, "`delay`"),
        (exact, {"rho_star": 1, "bottleneck": 0.5}, "no matrix product"),
        (meanfield, {"delay": 1}, "`delay`"),
        (ring, {"delay": 1}, "`delay` has no meaning on a ring"),
        (lambda road: spacetime(road, ring=0.3), {"beta": 0.5}, "`beta` has no meaning"),
        (lambda road: meanfield(road, diffusion=1), {"bottleneck": 0.5}, "`diffusion`"),
    ],
)
def test_what_has_no_theory_is_refused_by_name(call, changes, words):
    with pytest.raises(InputError, match=words):
        call(Parameters(**changes))


@pytest.mark.parametrize("place", [0, 0.01, 0.99, 1])
@pytest.mark.parametrize("length", [100, 1000])
def test_a_bottleneck_near_an_end_has_no_theory(place, length):
    road = Parameters(length=length, bottleneck=0.3, bottleneck_at=place)
    for function in (predict, phases):
        with pytest.raises(NoTheoryError, match="near an end"):
            function(road)


def test_the_best_threshold_of_such_a_road_is_simulated():
    road = Parameters(length=30, bottleneck=0.3, bottleneck_at=1)
    assert optimize(road, time=2000, seed=1).method == "simulation"


def test_a_delay_is_mentioned_even_where_an_endless_road_would_not_feel_it():
    (note,) = predict(Parameters(alpha_plus=0, rho_star=0.72, delay=1000)).notes
    assert "leave the delay out" in note


def test_the_shock_of_the_wandering_preset_wanders():
    assert predict(preset("wandering")).shock_wanders and not preset("wandering").has_feedback
