import pytest

from tests.support.reference import disagreements


def test_an_inflated_error_hides_no_miss():
    assert disagreements({"density": (0.52, 0.1)}, {"density": 0.5}) == ["density"]


def test_a_value_that_the_entry_lacks_is_no_agreement():
    with pytest.raises(KeyError):
        disagreements({"density": (0.5, 0.001)}, {"current": 0.2})
