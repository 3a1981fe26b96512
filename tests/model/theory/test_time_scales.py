import pytest

from dfc_model import Parameters, preset
from dfc_model.theory.time_scales import crossing_time, delay_period


def test_a_delays_period_is_the_predicted_one_or_else_four_delays():
    assert delay_period(Parameters()) == 0
    assert delay_period(Parameters(delay=100)) == pytest.approx(
        100 * (2 + 0.04 / 0.05 + 0.05 / 0.04)
    )
    assert delay_period(Parameters(delay=100, dynamics="krauss")) == 400


def test_only_a_wandering_shock_has_a_crossing_time():
    assert crossing_time(preset("ce")) == 0
    assert crossing_time(preset("wandering")) == pytest.approx(100**2 / (2 * 0.21 / 0.4))
