import numpy as np
import pandas as pd
import pytest

from dfc_model import InputError, Parameters
from dfc_model.basics.ranges import RATE, Range


@pytest.mark.parametrize(("text", "value"), [("0,3", 0.3), (" .5 ", 0.5), ("1e-2", 0.01)])
def test_typed_numbers(text, value):
    assert RATE.parse("beta", text) == value


def test_a_comma_groups_digits_only_where_that_is_certain():
    assert Range(1, 1e6, whole=True).parse("length", "10,000") == 10_000
    with pytest.raises(InputError, match="ambiguous"):
        Range(0, 1e6).parse("time", "10,000")


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_the_rounding_noise_of_numpy_is_absorbed(kind):
    thresholds = [Parameters(rho_star=x).n_star for x in np.linspace(0, 1, 11, dtype=kind)]
    lengths = [Parameters(length=x).length for x in np.geomspace(16, 1024, 7, dtype=kind)]
    assert thresholds == [0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    assert lengths == [16, 32, 64, 128, 256, 512, 1024]
    assert Parameters(rho_star=5 / 6, length=6).n_star == 5
    noisy = Parameters(beta=0.3 - 3 * 0.1, alpha_plus=np.array(0.1 + 0.2))
    assert noisy == Parameters(beta=0, alpha_plus=0.3)


def test_a_data_frame_gives_its_values_and_never_its_labels():
    rates = (0.9, 0.5, 0.1)
    assert Parameters(length=2, entry_rates=pd.DataFrame([rates])).entry_rates == rates
    with pytest.raises(InputError, match="entry_rates"):
        Parameters(length=2, entry_rates={0: 0.9, 1: 0.5, 2: 0.1})
