import math

import numpy as np
import pytest

from dfc_model import InputError, Parameters


@pytest.mark.parametrize(
    ("rho_star", "length", "n_star"), [(0.55, 100, 55), (0.07, 100, 7), (0.551, 100, 56), (0, 9, 0)]
)
def test_threshold_is_taken_on_the_typed_decimal(rho_star, length, n_star):
    assert Parameters(rho_star=rho_star, length=length).n_star == n_star


@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "0.3", True, None, 1e7, 1j])
@pytest.mark.parametrize("name", ["alpha_minus", "alpha_plus", "beta", "rho_star", "length"])
def test_bad_values_are_refused_by_name(name, value):
    with pytest.raises(InputError, match=f"`{name}` must be .* from"):
        Parameters(**{name: value})


@pytest.mark.parametrize(
    "values",
    [
        {"hop_prob": 0.5},
        {"dynamics": "parallel", "vmax": 2},
        {"dynamics": "parallel", "beta": 2},
        {"dynamics": "walking"},
        {"length": 2.5},
    ],
)
def test_meaningless_combinations_are_refused(values):
    with pytest.raises(InputError):
        Parameters(**values)


def test_a_change_of_dynamics_drops_what_loses_its_meaning():
    assert Parameters(dynamics="nasch").replace(dynamics="continuous") == Parameters()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"entry_rates": [1, 2]}, "has 2 rates, and `length` 100 needs 101"),
        ({"length": 1, "entry_rates": [1, -1]}, r"entry_rates\[1\]"),
        ({"length": 1, "entry_rates": [np.nan, 1]}, r"entry_rates\[0\]"),
        ({"entry_rates": lambda rho: 1 / rho}, "ZeroDivisionError.*at density 0"),
        ({"entry_rates": lambda _: 1, "sharpness": 3}, "`sharpness` does not apply"),
        ({"entry_rates": lambda _: 2, "dynamics": "nasch"}, "0 to 1"),
        ({"entry_rates": "fast"}, "a list or a function"),
        ({"length": 1, "bottleneck": 0.5}, "between two sites"),
        ({"bottleneck": 1.5}, "0 to 1"),
        ({"dynamics": "krauss", "bottleneck": 0, "bottleneck_at": 0.05}, "needs 10 sites"),
        ({"dynamics": "nasch", "delay": 1.5}, "whole number of steps"),
    ],
)
def test_bad_values_name_their_cause(values, words):
    with pytest.raises(InputError, match=words):
        Parameters(**values)


def test_alpha_sets_both_rates_and_stands_beside_neither():
    assert Parameters(alpha=0.3) == Parameters(alpha_minus=0.3, alpha_plus=0.3)
    assert (Parameters().alpha, Parameters().replace(alpha=0.3).alpha) == (None, 0.3)
    with pytest.raises(InputError, match=r"`alpha`.*`alpha_plus`"):
        Parameters(alpha=0.3, alpha_plus=0.1)
    with pytest.raises(InputError, match="`alpha` must be"):
        Parameters(alpha=2, dynamics="parallel")
