import numpy as np
import pytest
from scipy.integrate import solve_ivp

from dfc_model import Parameters, meanfield


@pytest.mark.parametrize("diffusion", [0.3, 0.5, 2])
def test_the_transient_solves_the_burgers_equation(diffusion):
    parameters = Parameters(length=30, alpha_plus=0.3, sharpness=8)

    def change(_, rho):
        alpha = 0.45 - 0.15 * np.tanh(8 * (rho.mean() - 0.5))
        whole = np.concatenate([[alpha], rho, [0.7]])
        return -np.diff(whole[:-1] * (1 - whole[1:]) - (diffusion - 0.5) * np.diff(whole))

    line = 0.6 + 0.1 * np.arange(1, 31) / 30
    expected = solve_ivp(change, (0, 40), line, rtol=1e-9, atol=1e-9).y[:, -1]
    found = meanfield(parameters, time=40, diffusion=diffusion)
    assert found.profile == pytest.approx(expected, abs=2e-4)
