import numpy as np
import pytest

from dfc_model import Parameters, meanfield
from dfc_model.theory.mean_field_flow import MeanFieldFlow
from dfc_model.theory.reservoirs import Reservoirs
from tests.support.stiff_mean_field import random_smooth_road, stiff_profile


def test_the_transient_slides_into_the_steady_state():
    late = meanfield(Parameters(), time=4000, start="empty")
    steady = meanfield(Parameters())
    assert late.profile == pytest.approx(steady.profile, abs=1e-3)
    assert late.alpha_eff == pytest.approx(0.3, abs=1e-3)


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
    gentler = meanfield(Parameters(sharpness=10, bottleneck=0.5))
    assert gentler.density == pytest.approx(0.554931, abs=2e-6)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_smooth_laws_and_tables_agree_with_a_stiff_solver(seed):
    road = random_smooth_road(np.random.default_rng(seed))
    assert meanfield(road).profile == pytest.approx(stiff_profile(road, 1e6), abs=5e-5)
    transient = meanfield(road, start="empty", time=30).profile
    assert transient == pytest.approx(stiff_profile(road, 30), abs=1e-4)


def test_a_running_solution_follows_a_detector_that_is_put_on_the_road():
    flow = MeanFieldFlow(Reservoirs(Parameters(length=30)), np.zeros(30))
    flow.advance(300)
    road = Parameters(length=30, detector_to=0.5)
    flow.reservoirs = Reservoirs(road)
    flow.advance(1000)
    assert flow.profile == pytest.approx(meanfield(road).profile, abs=1e-4)
