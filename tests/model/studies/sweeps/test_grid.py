import pytest

from dfc_model import InputError, sweep
from dfc_model.studies.sweeps.grid import parse_axes
from tests.support.sweeps import SWEPT_ROAD


def test_ranges_land_on_decimals():
    axes = parse_axes(["beta=0.05:0.95:19", "L=10,20", "rho-star=0,1;0,2"])
    assert axes["beta"] == tuple(n / 100 for n in range(5, 100, 5))
    assert (axes["length"], axes["rho_star"]) == ((10, 20), (0.1, 0.2))


def test_a_huge_grid_is_refused():
    with pytest.raises(InputError, match="100,000 points"):
        sweep(SWEPT_ROAD, parse_axes(["beta=0:1:1000", "rho_star=0:1:1000"]))


def test_a_log_range():
    axes = parse_axes(["L=16:1024:7:log", "Beta=0.01:1:3:LOG"])
    assert axes == {"length": (16, 32, 64, 128, 256, 512, 1024), "beta": (0.01, 0.1, 1)}
    with pytest.raises(InputError, match="above 0"):
        parse_axes(["beta=0:1:3:log"])
