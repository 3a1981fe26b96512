from dfc_model import measure
from tests.support.models import both_engines
from tests.support.reference import disagreements, entries, estimates_of, known_of


@both_engines
def test_a_delay_that_is_one_step_off_fails(engine):
    road, entry = entries("exact_delay")[0].values
    result = measure(road.replace(delay=4), engine=engine, seed=1, time=8000)
    assert disagreements(known_of(estimates_of(result), entry), entry)
