"""Speed and memory of the batch commands: python -m tests.benchmarks.engines [PART ...]"""

import resource
import subprocess
import tempfile
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from dfc_model import Parameters, fluctuations, measure, preset, sweep
from dfc_model.measuring.ensemble import EXTREME_STARTS
from dfc_model.measuring.settings import BLOCKS
from dfc_model.paper.findings import FULL
from tests.benchmarks.parts import run_parts
from tests.benchmarks.peers import c_speed, python_nasch_speed, tasep_speed, timed
from tests.support.models import DYNAMICS
from tests.support.terminal import DFC_TUI

_WORK = {"numba": 1.5e9, "numpy": 1e8}
_MEMORY_TIME = {"numba": 2.4e6, "numpy": 8e4}
_ROUNDS = 5


def speed(parameters, engine="numba", jobs=1, replicas=32, work=None, start=None):
    """Through `measure`, with the profile. The extreme starts are simulated too, so they count."""
    duration = round((work or _WORK[engine]) / replicas / parameters.length)
    options = {"engine": engine, "jobs": jobs, "replicas": replicas, "warmup": 0, "seed": 1}
    options["start"] = start
    measure(parameters, time=8, **options)  # compiles
    done = parameters.length * duration * (replicas + EXTREME_STARTS / BLOCKS)
    return timed(done, lambda: measure(parameters, time=duration, **options))


def race(*runners):
    """The median speed of each, taken in turns so that all meet the same load on the machine."""
    return np.median([[runner() for runner in runners] for _ in range(_ROUNDS)], axis=0)


def against_peers():
    print("| phase | L | ns per site and time unit | × tasep | × C loop |\n|---|---|---|---|---|")
    for name, length in product(("mc-minus", "ce"), (100, 1000, 10_000)):
        road = preset(name).replace(length=length)
        work = max(_WORK["numba"], 16 * 8 * length**2)  # a useful run lasts many times L
        ours, tasep, c_loop = race(
            partial(speed, road, replicas=16, work=work),
            partial(tasep_speed, road),
            partial(c_speed, road),
        )
        ratios = f"{ours / tasep:.0f} | {ours / c_loop:.1f}"
        print(f"| {name[:2].upper()} | {length:,} | {1e9 / ours:.2f} | {ratios} |", flush=True)
    for name in ("mc-minus", "ce"):
        ours, tasep = race(
            partial(speed, preset(name), "numpy"), partial(tasep_speed, preset(name))
        )
        print(f"NumPy, {name}, L = 100: {ours / tasep:.1f} × tasep")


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
    road = Parameters(dynamics="nasch", length=500)
    for engine, work in (("numba", 2e8), ("numpy", 3e7)):
        ours, loop = race(
            partial(speed, road, engine, work=work), partial(python_nasch_speed, road)
        )
        print(f"NaSch, L = 500, {engine}: {ours / loop:.0f} × a Python loop")


def bottleneck_and_delay():
    for dynamics, engine in product(DYNAMICS, _WORK):
        road = Parameters(dynamics=dynamics)
        has_speeds = road.vmax is not None
        work = _WORK[engine] / (24 if has_speeds else 4)
        roads = road, road.replace(bottleneck=0.6), road.replace(delay=100)
        plain, slow, late = race(*(partial(speed, each, engine, work=work) for each in roads))
        print(f"{dynamics}, {engine}: bottleneck {slow / plain:.2f} ×, delay {late / plain:.2f} ×")


def detector():
    """The time of the same run with a detector over that without, for two stretches."""
    for length, dynamics, engine in product((100, 1000), DYNAMICS, _WORK):
        road = Parameters(dynamics=dynamics, length=length)
        work = _WORK[engine] / (24 if road.vmax else 4)
        distant = road.replace(detector_from=0.6, detector_to=0.7)
        roads = road, distant, road.replace(detector_to=0.5)
        runners = (partial(speed, each, engine, work=work, start="linear") for each in roads)
        whole, *others = race(*runners)
        ratios = " and ".join(f"{whole / other:.2f}" for other in others)
        print(f"L = {length}, {dynamics}, {engine}: {ratios} × the time", flush=True)


def processes():
    """The README's lines in the plain install, from the shell."""
    for line in ("sweep --vary beta=0.05:0.95:19", "optimize --simulate", "measure"):
        command = [*DFC_TUI, *line.split(), "--engine", "numpy", "--seed", "1", "--format", "json"]
        runs = [partial(subprocess.run, [*command, "--jobs", n], capture_output=True) for n in "12"]
        one, two = np.median([[timed(1, run) for run in runs] for _ in range(3)], axis=0)
        print(f"{line}: {1 / two:.1f} s on two cores, {two / one:.2f} × one", flush=True)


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
    for engine in ("numpy", "numba"):
        began = time.perf_counter()
        measure(Parameters(), engine=engine)
        print(f"The default run, {engine}: {time.perf_counter() - began:.2f} s")


def cost_of_fluctuations():
    cases = [({}, "numba", 1), ({}, "numba", 2), ({"length": 1000}, "numba", 1), ({}, "numpy", 1)]
    cases += [({"dynamics": name}, "numba", 1) for name in ("parallel", "nasch", "krauss")]
    for changes, engine, jobs in cases:
        road = Parameters(**changes)
        slowness = 3 if road.rules.discrete else 1
        duration = round(_WORK[engine] / 32 / road.length / slowness)
        options = {"engine": engine, "jobs": jobs, "time": duration, "warmup": 0, "seed": 1}
        runs = (partial(run, road, replicas=32, **options) for run in (measure, fluctuations))
        plain, full = race(*(partial(timed, 1, run) for run in runs))
        print(f"fluctuations, {changes}, {engine}, {jobs} jobs: {plain / full:.2f} ×", flush=True)
    print(f"Its default run: {1 / timed(1, lambda: fluctuations(Parameters())):.1f} s")


def memory():
    for run, (engine, duration) in product((measure, fluctuations), _MEMORY_TIME.items()):
        run(Parameters(), engine=engine, time=100, warmup=0)  # so that no import is counted
        short = _peak_memory(run, engine, duration)
        long = _peak_memory(run, engine, 4 * duration)
        print(f"{run.__name__}, {engine}, memory at four times --time: {long / short:.2f} ×")


def _peak_memory(run, engine, duration):
    tracemalloc.start()
    run(Parameters(), engine=engine, time=duration, warmup=0, seed=1)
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
        processes,
        scaling,
        cost_of_fluctuations,
        memory,
    )
