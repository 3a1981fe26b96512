import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import solve_ivp

from dfc_model import (
    ConvergenceError,
    InputError,
    NoTheoryError,
    Parameters,
    closed_form_profile,
    meanfield,
    predict,
    preset,
)
from dfc_model.model.presets import PRESETS
from dfc_model.theory import mean_field
from tests.support.reference import entries, roads
from tests.support.stiff_mean_field import random_smooth_road, stiff_profile


@pytest.mark.parametrize(("parameters", "entry"), entries("mean_field"))
def test_reference_values(parameters, entry):
    solution = meanfield(parameters)
    for name in entry.keys() - {"parameters"}:
        assert getattr(solution, name) == pytest.approx(entry[name], abs=1e-4)


@pytest.mark.parametrize("name", list(PRESETS)[:8])
def test_a_long_road_follows_the_phase_table(name):
    parameters = preset(name).replace(length=10_000)
    solution = meanfield(parameters)
    expected = predict(parameters)
    assert (solution.density, solution.current) == pytest.approx(
        (expected.density, expected.current), abs=2e-4
    )


@pytest.mark.parametrize(("name", "length"), [("hd-plus", 100), ("mc-plus", 100), ("ce", 16)])
def test_the_papers_closed_form(name, length):
    solution = meanfield(preset(name).replace(length=length))
    formula = closed_form_profile(length, solution.profile[0], solution.current)
    assert formula == pytest.approx(solution.profile, abs=1e-6)


@pytest.mark.parametrize("diffusion", [0.3, 0.5, 2])
def test_the_transient_solves_the_burgers_equation(diffusion):
    parameters = Parameters(length=30, alpha_plus=0.3, sharpness=8)

    def change(_, rho):
        alpha = 0.45 - 0.15 * np.tanh(8 * (rho.mean() - 0.5))
        whole = np.concatenate([[alpha], rho, [0.7]])
        return -np.diff(whole[:-1] * (1 - whole[1:]) - (diffusion - 0.5) * np.diff(whole))

    line = 0.6 + 0.1 * np.arange(1, 31) / 30
    expected = solve_ivp(change, (0, 40), line, rtol=1e-9, atol=1e-9).y[:, -1]
    assert meanfield(parameters, time=40, diffusion=diffusion).profile == pytest.approx(
        expected, abs=2e-4
    )


def test_the_transient_slides_into_the_steady_state():
    late = meanfield(Parameters(), time=4000, start="empty")
    steady = meanfield(Parameters())
    assert late.profile == pytest.approx(steady.profile, abs=1e-3)
    assert late.alpha_eff == pytest.approx(0.3, abs=1e-3)


@pytest.mark.slow
def test_the_hd_boundary_depends_on_the_start_only_for_a_while():
    road = Parameters(beta=0.1, rho_star=0.7)

    def rates(time):
        return {meanfield(road, time=time, start=start).alpha_eff for start in ("empty", "full")}

    assert rates(100) == {0.6, 0.2}
    assert rates(3000) == rates(None) == {0.2}


def test_the_start_chooses_between_two_states_and_says_so():
    light, dense = (meanfield(preset("bistable"), start=start) for start in ("empty", "full"))
    assert (light.density, dense.density) == pytest.approx((0.1, 0.7), abs=0.01)
    assert "Bistable" in light.warnings[0]


@pytest.mark.slow
@given(roads(longest=60, dynamics=("continuous",)))
def test_any_steady_state_carries_one_current(parameters):
    solution = meanfield(parameters, start="empty")
    rho = solution.profile
    assert np.all((rho >= 0) & (rho <= 1))
    assert rho[:-1] * (1 - rho[1:]) == pytest.approx(solution.current, abs=1e-5)
    assert solution.alpha_eff * (1 - rho[0]) == pytest.approx(solution.current, abs=1e-5)


def test_an_unconverged_answer_is_an_error(monkeypatch):
    monkeypatch.setattr(mean_field, "_STEADY_TOLERANCE", -1)
    with pytest.raises(ConvergenceError):
        meanfield(Parameters())


def test_refusals():
    with pytest.raises(InputError, match="diffusion"):
        meanfield(Parameters(), diffusion=0.05)
    with pytest.raises(NoTheoryError, match="continuous time"):
        meanfield(Parameters(dynamics="parallel"))


def test_a_saturated_tanh_neither_fixes_the_shock_nor_passes_without_a_warning():
    solution = meanfield(Parameters(beta=0.2, sharpness=1000))
    # 0.4·exp(−2K(ρ − ½)) = 0.6·4^−c, with the shock c = 100·(0.8 − ρ)/0.6 + ½ sites in.
    assert solution.density == pytest.approx(0.5312, abs=2e-4)
    assert "wanders, with a mean density of 0.6" in solution.warnings[0]


def test_the_mean_field_of_a_bottleneck_and_of_a_table():
    found = meanfield(Parameters(alpha_minus=1, beta=1, rho_star=1, bottleneck=0.3))
    assert found.current == pytest.approx(0.3 / 1.3**2, abs=1e-6)
    smooth = Parameters(length=30, sharpness=3)
    table = smooth.replace(entry_rates=smooth.law.rates(smooth))
    assert meanfield(table).profile == pytest.approx(meanfield(smooth).profile, abs=0.015)
    steep = meanfield(Parameters(length=20, entry_rates=lambda rho: 100 if rho < 0.45 else 0))
    assert steep.density == pytest.approx(0.45, abs=0.001)


@pytest.mark.slow
def test_the_mean_field_swings_under_a_delay():
    road = Parameters(length=40, delay=30)
    densities = [meanfield(road, time=time).density for time in range(200, 330, 20)]
    assert np.ptp(densities) > 0.03


def test_a_steep_tanh_is_no_switch():
    road = Parameters(
        length=20, sharpness=25, beta=0.6, rho_star=0.25, alpha_minus=1, bottleneck=0.9
    )
    found = meanfield(road)
    assert (found.density, found.current) == pytest.approx((0.292555, 0.203835), abs=2e-6)
    assert meanfield(Parameters(sharpness=10, bottleneck=0.5)).density == pytest.approx(
        0.554931, abs=2e-6
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_smooth_laws_and_tables_agree_with_a_stiff_solver(seed):
    road = random_smooth_road(np.random.default_rng(seed))
    assert meanfield(road).profile == pytest.approx(stiff_profile(road, 1e6), abs=5e-5)
    transient = meanfield(road, start="empty", time=30).profile
    assert transient == pytest.approx(stiff_profile(road, 30), abs=1e-4)
