"""A response beside `measure`, for the same work: python -m tests.benchmarks.response"""

import time
import warnings

import dfc_model as dfc

ROAD = dfc.Parameters(length=400, rho_star=0.4)


def seconds(function, **options):
    began = time.perf_counter()
    function(ROAD, seed=1, **options)
    return time.perf_counter() - began


def main():
    warnings.simplefilter("ignore", dfc.ConvergenceWarning)
    response = {"before": {"rho_star": 0.6}, "rows": 100, "interval": 40}
    for engine, replicas in (("numba", 1000), ("numpy", 128)):
        seconds(dfc.spacetime, **response, engine=engine, replicas=2, warmup=1)  # which compiles
        ours = seconds(dfc.spacetime, **response, engine=engine, replicas=replicas)
        theirs = seconds(dfc.measure, time=4000, engine=engine, replicas=replicas)
        print(f"{engine}, {replicas} replicas: {ours:.1f} s, {ours / theirs:.2f} × measure")


if __name__ == "__main__":
    main()
