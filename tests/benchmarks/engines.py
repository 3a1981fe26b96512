"""Speed and memory of the batch commands: python -m tests.benchmarks.engines [PART ...]

The parts that compare with a release need RELEASE, the Python of a venv in which that is installed.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from dfc_model import Parameters, fluctuations, measure, preset, sweep
from dfc_model.model.presets import PRESETS
from dfc_model.paper.findings import FULL
from tests.benchmarks.parts import run_parts
from tests.benchmarks.peers import c_speed, tasep_speed, timed
from tests.support.models import DYNAMICS

_WORK = 1.5e9
_MEMORY_TIME = 2.4e6
_ROUNDS = 5


def speed(parameters, jobs=1, replicas=32, work=_WORK, start="linear"):
    """Sites × time units a second, through `measure` and with the profile."""
    duration = round(work / replicas / parameters.length)
    options = {"jobs": jobs, "replicas": replicas, "warmup": 0, "seed": 1, "start": start}
    measure(parameters, time=8, **options)  # compiles
    done = parameters.length * duration * replicas
    return timed(done, lambda: measure(parameters, time=duration, **options))


def seconds_in(python, call, **variables):
    """How long a call of `dfc` takes in another process, once its kernel is loaded."""
    program = (
        "import time, dfc_model as dfc; from dfc_model import Parameters, preset\n"
        f"{call.partition(', **')[0]}, time=8, warmup=0)\n"
        f"began = time.perf_counter(); {call}; print(time.perf_counter() - began)"
    )
    line = [python, "-P", "-W", "ignore", "-c", program]
    return float(subprocess.check_output(line, env=os.environ | variables))


def beside_the_release(road, **options):
    """The seconds that `measure` takes on one core: now, and in the release."""
    call = f"dfc.measure({road}, **{options | {'jobs': 1, 'seed': 1}})"
    return race(
        *(partial(seconds_in, each, call) for each in (sys.executable, os.environ["RELEASE"]))
    )


def race(*runners):
    """The median speed of each, taken in turns so that all meet the same load on the machine."""
    return np.median([[runner() for runner in runners] for _ in range(_ROUNDS)], axis=0)


def against_peers():
    print("| phase | L | ns per site and time unit | × tasep | × C loop |\n|---|---|---|---|---|")
    for name, length in product(("mc-minus", "ce"), (100, 1000, 10_000)):
        road = preset(name).replace(length=length)
        work = max(_WORK, 32 * 8 * length**2)  # a useful run lasts many times L
        ours, tasep, c_loop = race(
            partial(speed, road, work=work),
            partial(tasep_speed, road),
            partial(c_speed, road),
        )
        ratios = f"{ours / tasep:.0f} | {ours / c_loop:.1f}"
        print(f"| {name[:2].upper()} | {length:,} | {1e9 / ours:.2f} | {ratios} |", flush=True)


def other_models():
    variants = (
        {"sharpness": 10},
        {"dynamics": "parallel"},
        {"dynamics": "parallel", "sharpness": 10},
    )
    for length in (100, 1000):
        roads = (Parameters(length=length, **changes) for changes in ({}, *variants))
        plain, *others = race(*(partial(speed, road, work=8e8) for road in roads))
        for changes, other in zip(variants, others, strict=True):
            print(f"L = {length}, {changes}: {other / plain:.2f} × the plain model", flush=True)


def bottleneck_and_delay():
    for dynamics in DYNAMICS:
        road = Parameters(dynamics=dynamics)
        roads = road, road.replace(bottleneck=0.6), road.replace(delay=100)
        plain, slow, late = race(*(partial(speed, each, work=_WORK / 6) for each in roads))
        print(f"{dynamics}: bottleneck {slow / plain:.2f} ×, delay {late / plain:.2f} ×")


def detector():
    """The time of the same run with a detector over that without, for two stretches."""
    for length, dynamics in product((100, 1000), DYNAMICS):
        road = Parameters(dynamics=dynamics, length=length)
        distant = road.replace(detector_from=0.6, detector_to=0.7)
        roads = road, distant, road.replace(detector_to=0.5)
        whole, *others = race(*(partial(speed, each, work=_WORK / 6) for each in roads))
        ratios = " and ".join(f"{whole / other:.2f}" for other in others)
        print(f"L = {length}, {dynamics}: {ratios} × the time", flush=True)


def rings():
    """A ring's cost for each site and time unit, over an open road's."""
    for dynamics in DYNAMICS:
        road = Parameters(length=400, dynamics=dynamics)
        run = partial(speed, work=_WORK / 3)
        open_road, ring = race(
            partial(run, road), partial(run, road.replace(ring=0.5), start="even")
        )
        print(f"{dynamics}: a ring costs {open_road / ring:.2f} × an open road", flush=True)


def against_the_release():
    for length, more in ((100, ""), (1000, ""), (100, "alpha=0.2, beta=0.9")):
        road = f"Parameters(dynamics='nasch', length={length}, {more})"
        now, then = beside_the_release(road, time=1e7 // length, warmup=0, start="linear")
        print(f"{road}: {then / now:.1f} × the release's speed", flush=True)


def default_runs():
    """The time of a default `measure` on one core, over the release's."""
    names = [name for name in PRESETS if name not in ("wandering", "bistable")]
    for length in (100, 1000, 10_000):
        roads = [f"preset({name!r})" for name in names] if length < 10_000 else ["Parameters()"]
        for road in roads:
            call = f"dfc.measure({road}.replace(length={length}), **dict(jobs=1, seed=1))"
            now, then = (seconds_in(each, call) for each in (sys.executable, os.environ["RELEASE"]))
            print(
                f"{road}, L = {length}: {now:.2f} s, {now / then:.2f} × the release's", flush=True
            )


def without_fma():
    for dynamics in DYNAMICS:
        call = f"dfc.measure(Parameters(dynamics={dynamics!r}), **dict(time=5e4, warmup=0, jobs=1))"
        run = partial(seconds_in, sys.executable, call)
        own, generic = race(run, partial(run, NUMBA_CPU_NAME="generic"))
        print(f"{dynamics}: a generic CPU takes {generic / own:.1f} × the time", flush=True)


def scaling():
    run = partial(speed, Parameters(), replicas=96, work=1.2e10)

    def side_by_side():
        """Two runs that share nothing show what the machine's second core is worth."""
        with ThreadPoolExecutor(2) as pool:
            return sum(pool.map(lambda _: run(work=6e9), range(2)))

    one, two, ceiling = race(run, partial(run, jobs=2), side_by_side)
    print(f"Two cores: {two / one:.2f} × one; two separate runs: {ceiling / one:.2f} ×")
    began = time.perf_counter()
    measure(Parameters(), replicas=FULL.replicas, warmup=FULL.warmup, time=FULL.time, seed=1)
    print(f"The paper's protocol for one point: {time.perf_counter() - began:.1f} s")
    print(f"The default run: {1 / timed(1, lambda: measure(Parameters())):.2f} s")


def cost_of_fluctuations():
    cases = [({}, 1), ({}, 2), ({"length": 1000}, 1)]
    cases += [({"dynamics": name}, 1) for name in ("parallel", "nasch", "krauss")]
    for changes, jobs in cases:
        road = Parameters(**changes)
        slowness = 3 if road.rules.discrete else 1
        duration = round(_WORK / 32 / road.length / slowness)
        options = {"jobs": jobs, "time": duration, "warmup": 0, "seed": 1}
        runs = (partial(run, road, replicas=32, **options) for run in (measure, fluctuations))
        plain, full = race(*(partial(timed, 1, run) for run in runs))
        print(f"fluctuations, {changes}, {jobs} jobs: {plain / full:.2f} ×", flush=True)
    print(f"Its default run: {1 / timed(1, lambda: fluctuations(Parameters())):.1f} s")


def memory():
    for run in (measure, fluctuations):
        run(Parameters(), time=100, warmup=0)  # so that no import is counted
        short = _peak_memory(run, _MEMORY_TIME)
        long = _peak_memory(run, 4 * _MEMORY_TIME)
        print(f"{run.__name__}, memory at four times --time: {long / short:.2f} ×")


def _peak_memory(run, duration):
    tracemalloc.start()
    run(Parameters(), time=duration, warmup=0, seed=1)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def _time_and_peak_memory():
    return time.perf_counter(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def profiles():
    """A sweep's cost must grow no faster than its output. It runs first, for a true peak."""
    road = Parameters(length=1000)
    options = {"time": 8, "warmup": 0, "replicas": 2, "seed": 1, "profiles": True}
    sweep(road, {"beta": [0.5]}, **options)  # so that no import is counted
    _, memory_before = _time_and_peak_memory()
    costs = []
    for points in (100, 1000):
        grid = {"beta": [(k + 1) / points for k in range(points)]}
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder, "profiles.json")
            began, _ = _time_and_peak_memory()
            sweep(road, grid, output=output, **options)
            ended, peak = _time_and_peak_memory()
            costs.append((ended - began, max(peak - memory_before, 1), output.stat().st_size))
    for name, few, many in zip(("time", "memory", "file"), *costs, strict=True):
        print(f"Profiles of 1,000 points against 100, {name}: {many / few:.1f} × ({many:.3g})")


if __name__ == "__main__":
    run_parts(
        profiles,
        against_peers,
        other_models,
        bottleneck_and_delay,
        detector,
        rings,
        against_the_release,
        default_runs,
        without_fma,
        scaling,
        cost_of_fluctuations,
        memory,
    )
