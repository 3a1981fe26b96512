import pytest

from dfc_model import ConvergenceError, Parameters, exact
from tests.support.reference import entries


def test_a_master_equation_that_the_solver_fails_on_is_an_error(monkeypatch):
    monkeypatch.setattr("dfc_model.theory.master_equation.gmres", lambda _, b, **__: (b, 1))
    with pytest.raises(ConvergenceError):
        exact(Parameters(length=10))


@pytest.mark.parametrize(("road", "entry"), entries("exact_bottleneck", "exact_entry_rates"))
def test_the_master_equation(road, entry):
    assert exact(road).profile == pytest.approx(entry["profile"], abs=1e-7)
