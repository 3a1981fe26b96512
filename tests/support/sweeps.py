"""A small sweep that the tests of its files share."""

from dfc_model import Parameters, sweep

SWEPT_ROAD = Parameters(length=20)


GRID = {"beta": [0.1, 0.3, 0.6], "length": [10, 20]}


def small_sweep(path=None, **options):
    """Six quick points, written to `path` if there is one."""
    usual = {"time": 400, "warmup": 100, "seed": 7}
    return sweep(SWEPT_ROAD, GRID, output=path, **usual | options)
