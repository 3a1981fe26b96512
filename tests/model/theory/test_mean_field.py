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
