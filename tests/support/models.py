"""Every dynamics and engine, for tests that run on each."""

import pytest

DYNAMICS = ["continuous", "parallel", "nasch", "krauss"]


both_engines = pytest.mark.parametrize("engine", ["numpy", "numba"])
