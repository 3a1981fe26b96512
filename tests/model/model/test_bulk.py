import pytest

from dfc_model import predict
from tests.support.models import road_with


def test_the_shock_stands_where_the_density_requires():
    assert predict(road_with(0.6, 0.2, 0.3, 0.6)).shock_position == pytest.approx(0.25)


def test_equal_rates_give_a_wandering_shock():
    found = predict(road_with(0.2, 0.2, 0.2, 0.5))
    assert found.shock_wanders
    assert found.density == pytest.approx(0.5)
