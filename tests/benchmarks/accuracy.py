"""Error bars, false alarms and solvers: python -m tests.benchmarks.accuracy [PART ...]"""

from collections import Counter
from itertools import product

import numpy as np

from dfc_model import Parameters, exact, meanfield, measure, preset
from dfc_model.model.presets import PRESETS
from dfc_model.theory.domain_wall import DOMAIN_WALL
from tests.benchmarks.parts import run_parts
from tests.benchmarks.peers import timed
from tests.model.kernels.test_waits import moments_of_every_draw
from tests.model.measuring.test_run import coverage
from tests.support.random_roads import KINDS, deviations
from tests.support.reference import entries

PHASES = [preset(name) for name in PRESETS if name != "bistable"]


def trust():
    print(f"Coverage: {coverage()}")
    alarms = [bool(measure(road, seed=seed).warnings) for road in PHASES for seed in range(50)]
    print(f"False alarms: {sum(alarms)} of {len(alarms)}")
    mean_wait, *_ = moments_of_every_draw()
    print(f"Bias of the mean wait: {mean_wait - 1:.1e}")


def defaults():
    """Default runs on random roads, against the truth. The dearer kinds get fewer roads."""
    counts = dict(zip(KINDS, (1200, 400, 60, 100, 200, 40), strict=True))
    for number, (kind, count) in enumerate(counts.items()):
        found = []
        wrong = 0
        statuses = Counter()
        for seed in range(count):
            road, truth = kind(np.random.default_rng([number, seed]))
            run = measure(road, seed=seed, jobs=1)
            statuses[str(run.status)] += 1
            found += (own := deviations(run, truth))
            is_outside = any(
                not low <= truth[name][0] <= high
                for name, (low, high) in run.ranges.items()
                if truth.get(name, [None])[0] is not None
            )
            if is_outside or any(abs(deviation) > 4 for deviation in own):
                wrong += 1
                print(f"  {road}, seed {seed}: {np.round(own, 1)}, {run.ranges}", flush=True)
        print(
            f"{kind.__name__}: {dict(statuses)}; {wrong} wrong; two errors cover "
            f"{np.mean(np.abs(found) < 2):.1%} of {len(found)} means.",
            flush=True,
        )


def solvers():
    for solve, kinds in ((meanfield, ["mean_field"]), (exact, ["exact", "matrix_product"])):
        gap = max(_largest_gap(solve, *case.values) for case in entries(*kinds))
        print(f"{solve.__name__}: within {gap:.1e} of the reference values")
    for length in (100, 10_000):
        slowest = max(_seconds(meanfield, road.replace(length=length)) for road in PHASES)
        bistable = _seconds(meanfield, preset("bistable").replace(length=length))
        print(f"meanfield, L = {length}: {slowest:.2f} s at most, and {bistable:.2f} s if bistable")
    for values in ({"length": 16}, {"length": 18}, {"length": 1000, "rho_star": 1}):
        print(f"exact, {values}: {_seconds(exact, Parameters(**values)):.2f} s")


def _largest_gap(solve, road, entry):
    solution = solve(road)
    names = entry.keys() - {"parameters"}
    return max(np.abs(np.subtract(getattr(solution, name), entry[name])).max() for name in names)


def wall():
    """The domain wall's worst site on each road, against a long measurement."""
    families = {"L = 100": _grid(100), "L = 400": _grid(400), "random": _random_roads(300)}
    for name, roads in families.items():
        inside = {}
        near_an_end = {}
        for road in roads:
            drawn = DOMAIN_WALL.answer_if_any(road)
            measured = measure(road, time=6e4 / road.beta, seed=1)
            gaps = near_an_end if drawn.is_near_an_end else inside
            gaps[road] = np.abs(drawn.profile - measured.profile.mean).max()
        _print_gaps(f"{name}, inside", inside)
        _print_gaps(f"{name}, near an end", near_an_end)


def _print_gaps(name, gaps):
    worst = list(gaps.values()) or [0]
    missed = sorted(round(road.beta, 2) for road, gap in gaps.items() if gap > 0.04)
    print(
        f"Wall, {name}, {len(gaps)} roads: worst site off by {np.mean(worst):.3f} on average, "
        f"{max(worst):.4f} at most; above 0.04 at β = {missed}"
    )


def _grid(length):
    """Across CE: each β, a shock at each place, and weak, firm and lopsided control."""
    rates = ((1.5, 2 / 3), (3, 0), (2, 0.8))
    grid = product((0.05, 0.1, 0.2, 0.3, 0.4), (0.2, 0.35, 0.5, 0.65, 0.8), rates)
    return [_pinned(length, beta, place, *pair) for beta, place, pair in grid]


def _random_roads(count):
    """The wall's constants were fitted on other roads than these."""
    rng = np.random.default_rng(1)
    draws = rng.uniform((70, 0.03, 0.15, 1.3, 0), (400, 0.42, 0.85, 4, 0.85), (count, 5))
    return [_pinned(round(length), *rest) for length, *rest in draws.tolist()]


def _pinned(length, beta, place, above, below):
    """A road whose shock stands at the share `place`. Its entry rates are multiples of β."""
    return Parameters(
        length=length,
        alpha_minus=above * beta,
        alpha_plus=below * beta,
        beta=beta,
        rho_star=1 - beta - place * (1 - 2 * beta),
    )


def _seconds(solve, road):
    return 1 / timed(1, lambda: solve(road))


if __name__ == "__main__":
    run_parts(defaults, trust, solvers, wall)
