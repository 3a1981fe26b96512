import numpy as np
import pytest
from hypothesis import given

from dfc_model import Parameters, meanfield
from tests.support.reference import roads


@pytest.mark.slow
@given(roads(longest=60, dynamics=("continuous",)))
def test_any_steady_state_carries_one_current(parameters):
    solution = meanfield(parameters, start="empty")
    rho = solution.profile
    assert np.all((rho >= 0) & (rho <= 1))
    assert rho[:-1] * (1 - rho[1:]) == pytest.approx(solution.current, abs=1e-5)
    assert solution.alpha_eff * (1 - rho[0]) == pytest.approx(solution.current, abs=1e-5)


def test_a_saturated_tanh_neither_fixes_the_shock_nor_passes_without_a_warning():
    solution = meanfield(Parameters(beta=0.2, sharpness=1000))
    # 0.4·exp(−2K(ρ − ½)) = 0.6·4^−c, with the shock c = 100·(0.8 − ρ)/0.6 + ½ sites in.
    assert solution.density == pytest.approx(0.5312, abs=2e-4)
    assert "wanders, with a mean density of 0.6" in solution.warnings[0]
