import numpy as np
import pytest

from dfc_model import (
    ConvergenceError,
    InputError,
    NoTheoryError,
    Parameters,
    meanfield,
    predict,
    preset,
)
from dfc_model.model.presets import PRESETS
from dfc_model.theory import mean_field
from tests.support.reference import entries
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
    assert solution.density == pytest.approx(expected.density, abs=2e-4)
    assert solution.current == pytest.approx(expected.current, abs=2e-4)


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


def test_an_unconverged_answer_is_an_error(monkeypatch):
    monkeypatch.setattr(mean_field, "_STEADY_TOLERANCE", -1)
    with pytest.raises(ConvergenceError):
        meanfield(Parameters())


def test_a_tiny_diffusion_and_discrete_time_are_refused():
    with pytest.raises(InputError, match="diffusion"):
        meanfield(Parameters(), diffusion=0.05)
    with pytest.raises(NoTheoryError, match="parallel update"):
        meanfield(Parameters(dynamics="parallel"))


def test_the_mean_field_of_a_bottleneck_and_of_a_table():
    found = meanfield(Parameters(alpha_minus=1, beta=1, rho_star=1, bottleneck=0.3))
    assert found.current == pytest.approx(0.3 / 1.3**2, abs=1e-6)
    smooth = Parameters(length=30, sharpness=3)
    table = smooth.replace(entry_rates=smooth.law.rates(smooth))
    assert meanfield(table).profile == pytest.approx(meanfield(smooth).profile, abs=0.015)
    steep = meanfield(Parameters(length=20, entry_rates=lambda rho: 100 if rho < 0.45 else 0))
    assert steep.density == pytest.approx(0.45, abs=0.001)


def test_a_road_that_fills_very_slowly_is_not_taken_for_steady():
    road = Parameters(length=10, alpha=1e-9, beta=0.5, bottleneck=0)
    assert meanfield(road, start="empty").density == pytest.approx(0.5)


def test_tiny_rates_beside_a_bottleneck_have_a_steady_state():
    road = Parameters(length=300, alpha=1e-4, beta=1e-4, bottleneck=0.1, bottleneck_at=1)
    found = meanfield(road)
    assert found.current == pytest.approx(1e-4, rel=2e-3)
    assert found.density > 0.99


def test_a_delay_that_does_nothing_is_no_obstacle():
    plain = Parameters(alpha=0.2)
    assert meanfield(plain.replace(delay=5)).density == meanfield(plain).density


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_a_detector_gives_what_a_stiff_solver_does(seed):
    road = random_smooth_road(np.random.default_rng(seed))
    if road.entry_rates:
        road = road.replace(entry_rates=lambda density: 0.8 * (1 - density))
    near = road.replace(detector_to=0.6)
    for each in (near, near.replace(detector_from=0.3)):
        found = meanfield(each, start="empty", time=60)
        assert found.profile == pytest.approx(stiff_profile(each, 60), abs=2e-4)
    assert meanfield(near).profile == pytest.approx(stiff_profile(near, 1e6), abs=1e-5)


def test_a_switch_slides_on_a_detector_at_the_entrance_and_swings_on_a_distant_one():
    held = meanfield(Parameters(detector_to=0.5), start="empty", time=2000)
    assert held.profile[:50].mean() == pytest.approx(0.5, abs=1e-6)
    assert held.profile == pytest.approx(meanfield(held.parameters).profile, abs=1e-3)
    road = Parameters(length=50, detector_from=0.6, detector_to=0.7)
    moments = meanfield(road, start="empty", time=[600, 660, 720, 780]).moments
    assert np.ptp([moment.density for moment in moments]) > 0.03


@pytest.mark.parametrize("blocked", [{"beta": 0}, {"bottleneck": 0, "bottleneck_at": 0.3}])
def test_a_queue_that_cannot_leave_grows_until_the_detector_is_half_full(blocked):
    road = Parameters(alpha_plus=0, detector_to=0.2, **blocked)
    assert meanfield(road, start="empty").density == pytest.approx(road.blocked_site / 100 - 0.1)
