from dfc_model import measure
from tests.support.reference import disagreements, entries, estimates_of, known_of


def test_a_delay_that_is_one_step_off_fails():
    road, entry = entries("exact_delay")[0].values
    result = measure(road.replace(delay=4), seed=1, time=8000)
    assert disagreements(known_of(estimates_of(result), entry), entry)
