from itertools import product

import numpy as np
import pytest

import dfc_model as dfc
from dfc_model.model.entrance import Entrance
from dfc_model.model.feedback_law import ConstantLaw
from dfc_model.model.step_feedback import StepLaw
from dfc_model.model.table_feedback import TableLaw
from dfc_model.model.tanh_feedback import TanhLaw
from tests.support.reference import SIGMAS


@pytest.mark.parametrize(
    ("law", "keywords"),
    [
        (StepLaw, {}),
        (ConstantLaw, {"alpha": 0.6}),
        (TanhLaw, {"sharpness": 5}),
        (TableLaw, {"entry_rates": lambda density: 1 - density}),
    ],
)
def test_the_simulators_obey_the_equation_that_is_written(monkeypatch, law, keywords):
    expected = dfc.exact(dfc.Parameters(length=6, alpha=0.1)).density
    monkeypatch.setattr(law, "rate", lambda self, density: 0.1)
    mean, error = dfc.measure(dfc.Parameters(length=6, **keywords), time=2000, seed=1).density
    assert mean == pytest.approx(expected, abs=SIGMAS * error)


def test_the_rate_switches_at_the_very_car_at_which_the_regime_does():
    thresholds = [*np.linspace(0, 1, 101), *(k / 7 for k in range(8)), 0.1 + 0.2, 1 - 0.7]
    for length, rho_star in product((1, 7, 10, 49, 100, 333), thresholds):
        entrance = Entrance.of(dfc.Parameters(length=length, rho_star=rho_star))
        assert (entrance.is_plus(np.arange(length + 1)) == (entrance.rates == 0.2)).all()


def test_a_table_keeps_every_digit():
    for length in (3, 49, 333):
        table = np.random.default_rng(1).random(length + 1).tolist()
        assert Entrance.of(dfc.Parameters(length=length, entry_rates=table)).rates.tolist() == table


def test_the_two_delays_are_one():
    road = dfc.Parameters(alpha=0.4, delay=5)
    assert road.ends.delay == road.delay
    assert not road.ends.delays_feedback
