"""A response beside `measure`, for the same work: python -m tests.benchmarks.response"""

import time
import warnings
from functools import partial

import dfc_model as dfc
from tests.benchmarks.engines import race

ROAD = dfc.Parameters(length=400, rho_star=0.4)


def seconds(function, **options):
    began = time.perf_counter()
    function(ROAD, seed=1, **options)
    return time.perf_counter() - began


def main():
    warnings.simplefilter("ignore", dfc.ConvergenceWarning)
    response = {"before": {"rho_star": 0.6}, "rows": 100, "interval": 40}
    seconds(dfc.spacetime, **response, replicas=2, warmup=1)  # which compiles
    options = {"replicas": 1000, "warmup": 20_000}
    ours, theirs = race(
        partial(seconds, dfc.spacetime, **response, **options),
        partial(seconds, dfc.measure, time=4000, **options),
    )
    print(f"{ours:.1f} s, {ours / theirs:.2f} × measure")


if __name__ == "__main__":
    main()
