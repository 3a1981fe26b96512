import pytest

from dfc_model import Parameters, exact
from dfc_model.theory.exact import solve_master_equation


@pytest.mark.parametrize(("alpha", "beta"), [(0.3, 0.7), (0.2, 0.2), (5, 0.01), (1, 1)])
def test_the_two_methods_agree_without_feedback(alpha, beta):
    parameters = Parameters(length=9, alpha_minus=alpha, alpha_plus=alpha, beta=beta)
    product = exact(parameters)
    master = solve_master_equation(parameters)
    assert product.method == "matrix product"
    assert product.profile == pytest.approx(master.profile, abs=1e-10)
    assert product.plus_fraction == pytest.approx(master.plus_fraction, abs=1e-10)
