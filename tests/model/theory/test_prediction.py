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
    ring,
)
from tests.support.models import road_with
from tests.support.reference import roads


def test_a_boundary_lists_its_other_phases():
    assert predict(road_with(0.6, 0.2, 0.6, 0.5)).borders == ("CD",)
    assert predict(road_with(0.6, 0.2, 0.3, 0.5)).borders == ()
    corner = predict(road_with(0.6, 0.2, 0.5, 0.5))
    assert {corner.phase, *corner.borders} == {"CD", "CE", "MC-", "HD-"}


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


@given(roads(dynamics=("continuous", "parallel")))
def test_any_prediction_is_physical(parameters):
    found = predict(parameters)
    for state in found.branches or [found]:
        assert 0 <= state.density <= 1
        assert 0 <= state.current <= min(state.density, 1 - state.density, parameters.beta) + 1e-9
        assert np.all((state.profile() >= 0) & (state.profile() <= 1))


def test_fast_cars_have_no_theory():
    with pytest.raises(NoTheoryError, match="V = 5"):
        predict(Parameters(dynamics="nasch"))


@pytest.mark.parametrize(
    ("call", "changes", "words"),
    [
        (predict, {"dynamics": "parallel", "bottleneck": 0.5}, "with a `bottleneck`"),
        (optimize, {"entry_rates": lambda _: 1}, "does not apply"),
        (exact, {"length": 5, "delay": 1}, "`delay`"),
        (exact, {"rho_star": 1, "bottleneck": 0.5}, "no matrix product"),
        (meanfield, {"delay": 1}, "`delay`"),
        (ring, {"delay": 1}, "`delay` has no meaning on a ring"),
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


def test_a_delay_is_mentioned_even_where_an_endless_road_would_not_feel_it():
    (note,) = predict(Parameters(alpha_plus=0, rho_star=0.72, delay=1000)).notes
    assert "leave the delay out" in note


def test_an_exit_and_a_bottleneck_that_are_too_alike_give_both_answers():
    road = road_with(0.303, 0.202, 0.13, 0.49, length=300, bottleneck=0.14, bottleneck_at=0.38)
    found = predict(road)
    assert found.density is None
    low, high = sorted(branch.density for branch in found.branches)
    assert low < 0.66 < high
    assert "cannot tell" in found.notes[-1]
    assert predict(road.replace(beta=0.12)).density == pytest.approx(0.88)


def test_numbers_say_which_road_they_are_for():
    assert predict(Parameters()).scope.label == "L → ∞"
    assert predict(Parameters(delay=300)).scope.label == "a long road"
    assert "without τ" in predict(Parameters(delay=3000)).scope.label


def test_the_coexistence_line_is_shown_as_such_and_stored_as_released():
    found = predict(Parameters(alpha=0.3))
    assert (found.label, found.to_dict()["phase"]) == ("LD/HD", "LD-")


def test_a_red_lights_capacity_is_no_approximation():
    assert predict(Parameters(bottleneck=0)).notes == ()
    assert "approximation" in predict(Parameters(bottleneck=0.3)).notes[0]
