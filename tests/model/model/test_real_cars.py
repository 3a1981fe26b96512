import pytest

from dfc_model import InputError, measure
from tests.support.krauss import krauss


def test_a_road_too_short_to_stop_on_is_refused():
    assert krauss(length=10).vmax == 3
    with pytest.raises(InputError, match="at least 10 for a Krauss car to stop"):
        krauss(length=9)


def test_free_flow_in_a_traffic_engineers_units():
    result = measure(krauss(alpha_minus=1, alpha_plus=1, beta=1, sigma=0, length=300), time=1000)
    found = {name: value.mean for name, value in result.in_traffic_units().items()}
    expected = {"cars_per_km": 1000 / 45, "cars_per_hour": 1800, "km_per_hour": 81}
    assert found == pytest.approx(expected, rel=0.011)
