"""Simulating rings, a density at a time."""

import dataclasses
import math
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np

from dfc_model.dynamics.base.ring import EVEN, JAM, RingCars
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.measuring.checks import few_replicas, is_significant
from dfc_model.measuring.resolution import resolved
from dfc_model.measuring.settings import Plan, Settings, make_plan, thread_count
from dfc_model.model.arrays import Floats
from dfc_model.model.errors import InputError, Interrupted, check_choice
from dfc_model.model.estimate import stderr
from dfc_model.model.parameters import Parameters
from dfc_model.model.progress import Progress
from dfc_model.model.ranges import UNIT
from dfc_model.studies.rings.result import Ring, RingPoint

BOTH = "both"
RING_STARTS = (EVEN, JAM, BOTH)
DEFAULT_TIME = 2000
_FIRST_GRID = [k / 20 for k in range(21)]
_FINEST = 0.005  # of the search for the peak, if one car is finer still
_USUAL_REFINEMENTS = 6
_CHUNK_WORK = 2e6  # cars × steps between two looks at Ctrl+C


def ring(
    parameters: Parameters,
    *,
    density: float | Iterable[float] | None = None,
    start: str | None = None,
    time: float | None = None,
    warmup: float | None = None,
    replicas: int | None = None,
    seed: int | None = None,
    engine: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Ring:
    """The current on a closed road of `length` sites, from an "even" start, a "jam", or "both".

    Without a `density`, it takes them all, and closes in on the peak. Ctrl+C raises Interrupted,
    whose `partial` has the points that were finished.
    """
    length, start = parameters.length, check_choice("start", start or EVEN, RING_STARTS)
    settings = Settings(
        time=DEFAULT_TIME if time is None else time,
        warmup=max(1000, 5 * length) if warmup is None else warmup,
        replicas=replicas,
        seed=seed,
        engine=engine,
    )
    plan = dataclasses.replace(make_plan(parameters, settings), start=start)
    starts = (EVEN, JAM) if start == BOTH else (start,)
    counts = _counts(length, _FIRST_GRID if density is None else density)
    wanted = [(each, cars) for each in starts for cars in counts]
    expected = len(wanted) + _USUAL_REFINEMENTS * len(starts) * (density is None)
    points: list[RingPoint] = []
    stop = Event()
    with ThreadPoolExecutor(thread_count(jobs, plan.engine)) as pool:
        try:
            while wanted:
                for point in pool.map(lambda task: _point(parameters, plan, stop, *task), wanted):
                    points.append(point)
                    if progress is not None:
                        progress(len(points), max(expected, len(points) + 1))
                wanted = _beside_the_peaks(points, length, starts) if density is None else []
        except KeyboardInterrupt:
            raise Interrupted(_result(parameters, plan, points, complete=False)) from None
        finally:
            stop.set()
    return _result(parameters, plan, points, complete=True)


def _counts(length: int, density: float | Iterable[float]) -> list[int]:
    values = (
        density if isinstance(density, Iterable) and not isinstance(density, str) else [density]
    )
    counts = sorted({math.floor(UNIT.check("density", value) * length + 0.5) for value in values})
    if not counts:
        raise InputError("`density` needs a value")
    return counts


def _point(parameters: Parameters, plan: Plan, stop: Event, start: str, count: int) -> RingPoint:
    """Its numbers depend on the seed, and not on which other points are asked for."""
    dynamics, length = dynamics_of(parameters), parameters.length
    cars = RingCars.placed(length, np.full(plan.replicas, count), start)
    rng = np.random.default_rng([plan.seed, count, RING_STARTS.index(start)])
    advance, chunk = (
        dynamics.rings(cars, rng, plan.engine),
        int(_CHUNK_WORK / (len(cars.ring) + 1000)) + 1,
    )

    def passed(time: int) -> Floats:
        """The cars that went by a site, on average over each ring."""
        covered = np.zeros(len(cars.ring))
        while time and len(covered) and not stop.is_set():
            covered += advance(min(time, chunk))
            time -= min(time, chunk)
        return cars.by_ring(covered, plan.replicas) / length

    passed(math.ceil(plan.warmup))
    time = math.ceil(plan.time)
    early, late = passed(time // 2), passed(time - time // 2)
    currents, change = (early + late) / time, late / (time - time // 2) - early / (time // 2)
    mean, error = float(currents.mean()), stderr(currents)
    if 0 < count < length:
        error = resolved(error, 1 / (length * time * plan.replicas))
    drifts = is_significant(change.mean(), stderr(change), plan.replicas - 1, time / 2)
    is_known = start == EVEN or not parameters.rules.has_real_units  # a Krauss jam may stay
    exact = dynamics.ring_current(count / length) if is_known else None
    return RingPoint(start, count, count / length, mean, error, exact, not drifts)


def _beside_the_peaks(
    points: list[RingPoint], length: int, starts: Iterable[str]
) -> list[tuple[str, int]]:
    """Half way to each neighbour. Every start gets the same densities, so that they compare."""
    counts, middles = sorted({point.cars for point in points}), set()
    for start in starts:
        peak = max((p for p in points if p.start == start), key=lambda point: point.current).cars
        place = counts.index(peak)
        for other in counts[max(place - 1, 0) : place + 2]:
            if abs(other - peak) > max(1, _FINEST * length):
                middles.add((other + peak) // 2)
    return [(start, cars) for start in starts for cars in sorted(middles)]


def _result(parameters: Parameters, plan: Plan, points: list[RingPoint], complete: bool) -> Ring:
    points, warnings = sorted(points), few_replicas(plan)
    if unsettled := sorted({point.density for point in points if not point.has_settled}):
        warnings.append(
            f"Not equilibrated: the current was still changing at density "
            f"{', '.join(f'{density:.4g}' for density in unsettled)}. "
            f"Use --warmup {5 * (plan.warmup + plan.time):.0f} or more."
        )
    if not complete:
        warnings.append(f"Interrupted after {len(points)} points.")
    return Ring(parameters, plan, tuple(points), tuple(warnings), complete)
