"""Error bars, false alarms and solvers: python -m tests.benchmarks.accuracy"""

import numpy as np

from dfc_model import Parameters, exact, meanfield, measure, preset
from dfc_model.model.presets import PRESETS
from tests.benchmarks.peers import timed
from tests.model.test_trust import coverage
from tests.model.test_waits import sums_over_every_draw
from tests.support.reference import entries

PHASES = [preset(name) for name in PRESETS if name != "bistable"]


def trust():
    for engine in ("numpy", "numba"):
        print(f"Coverage, {engine}: {coverage(engine)}")
    alarms = [bool(measure(road, seed=seed).warnings) for road in PHASES for seed in range(50)]
    print(f"False alarms: {sum(alarms)} of {len(alarms)}")
    print(f"Bias of the mean wait: {sums_over_every_draw()[0] / 2**30 - 1:.1e}")


def solvers():
    for solve, kinds in ((meanfield, ["mean_field"]), (exact, ["exact", "matrix_product"])):
        gap = max(
            np.abs(np.subtract(getattr(solve(road), name), entry[name])).max()
            for road, entry in (case.values for case in entries(*kinds))
            for name in entry.keys() - {"parameters"}
        )
        print(f"{solve.__name__}: within {gap:.1e} of the reference values")
    for length in (100, 10_000):
        slowest = max(_seconds(meanfield, road.replace(length=length)) for road in PHASES)
        bistable = _seconds(meanfield, preset("bistable").replace(length=length))
        print(f"meanfield, L = {length}: {slowest:.2f} s at most, and {bistable:.2f} s if bistable")
    for values in ({"length": 16}, {"length": 18}, {"length": 1000, "rho_star": 1}):
        print(f"exact, {values}: {_seconds(exact, Parameters(**values)):.2f} s")


def _seconds(solve, road):
    return 1 / timed(1, lambda: solve(road))


if __name__ == "__main__":
    trust()
    solvers()
