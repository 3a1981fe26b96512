import pytest

from dfc_model import Parameters, exact
from tests.support.models import seeded_run
from tests.support.reference import disagreements, entries, estimates_of, known_of


@pytest.mark.slow
@pytest.mark.parametrize(("parameters", "entry"), entries("exact", "matrix_product", "simulated"))
def test_reference_values(parameters, entry):
    found = estimates_of(seeded_run(parameters))
    assert disagreements(known_of(found, entry), entry) == []


@pytest.mark.parametrize(("parameters", "entry"), [entries("exact")[1], entries("simulated")[1]])
def test_a_threshold_that_is_one_car_off_fails(parameters, entry):
    wrong = parameters.replace(rho_star=parameters.rho_star + 1 / parameters.length)
    assert "density" in disagreements(estimates_of(seeded_run(wrong)), entry)


@pytest.mark.slow
def test_a_long_road_is_cut_into_chunks_without_a_trace():
    parameters = Parameters(length=300, alpha_minus=0.3, beta=0.6, rho_star=1)
    found = estimates_of(seeded_run(parameters, time=8000, warmup=None, replicas=48))
    assert disagreements(found, estimates_of(exact(parameters))) == []
