"""Simulating rings, a density at a time."""

import sys
from collections.abc import Iterable
from functools import partial
from typing import Any

from dfc_model.basics.errors import InputError, Interrupted, check_choice
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import UNIT, values_in
from dfc_model.measuring.checks import few_replicas
from dfc_model.measuring.plan import Plan, plan_for
from dfc_model.measuring.settings import Settings
from dfc_model.measuring.workers import Workers, core_count
from dfc_model.model.ends import EVEN, JAM, RING_STARTS, cars_on_ring
from dfc_model.model.parameters import Parameters, refuse_on_a_ring
from dfc_model.model.parts import Part
from dfc_model.public import Progress, public
from dfc_model.studies.rings.point import BOTH, measure_density
from dfc_model.studies.rings.result import Ring, RingPoint

STARTS_OF_A_STUDY = (*RING_STARTS, BOTH)
DEFAULT_TIME = 2000
_FIRST_GRID = tuple(k / 20 for k in range(21))
_FINEST = 0.005  # of the search for the peak, if one car is finer still
_USUAL_REFINEMENTS = 6


@public
def ring(
    parameters: Parameters,
    *,
    density: float | Iterable[float] | None = None,
    start: str | None = None,
    time: float | None = None,
    warmup: float | None = None,
    replicas: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Ring:
    """Simulate flow against density on a closed road, and find its peak.

    Args:
        parameters: The length, the dynamics and any bottleneck. α±, β and ρ* play no part.
        density: One or several, in cars per site. Default: the road's own if it is a ring, and
            otherwise 21 from 0 to 1, with more near the peak.
        start: "even" (the default), one "jam", or "both". Two starts that disagree run on, for up
            to 64 times as long, until they meet or stop approaching.
        time: Time units (or steps) measured in each replica. Default 2,000.
        warmup: Time units discarded first. Default 5 L, and at least 1,000.
        replicas: Independent rings for each point. Default 32.
        seed: A whole number that repeats the run. Default: drawn.
        jobs: Cores to use, which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.

    Returns:
        A Ring. A point that has not settled emits a ConvergenceWarning.

    Raises:
        InputError: An option is out of range, or the road has a delay or `entry_rates`.
        Interrupted: On Ctrl+C. Its `partial` has the points that were finished.

    Example:
        >>> road = Parameters(length=12, dynamics="nasch", hop_prob=1)
        >>> ring(road, time=50, warmup=50).peak.cars
        2
    """
    refuse_on_a_ring(parameters.stated_in(Part.READING | Part.TABLE))
    start = check_choice("start", EVEN if start is None else start, STARTS_OF_A_STUDY)
    if density is None:
        density = parameters.ring
    length = parameters.length
    options = {"time": time, "warmup": warmup, "replicas": replicas, "seed": seed}
    plan = _planned(parameters, options, start)
    asked = None if density is None else _densities(density)
    counts = sorted({cars_on_ring(value, length) for value in asked or _FIRST_GRID})
    expected = len(counts) if asked else len(counts) + _USUAL_REFINEMENTS
    points: list[RingPoint] = []

    def report() -> None:
        done = len({point.cars for point in points})
        if progress is not None:
            progress(done, max(expected, done + 1))

    def result(complete: bool) -> Ring:
        warnings = _warnings(plan, points)
        if not complete:
            warnings.append(f"Interrupted after {len(points)} points.")
        return Ring(
            parameters=parameters,
            run=plan,
            points=tuple(sorted(points)),
            warnings=tuple(warnings),
            complete=complete,
            densities=asked,
        )

    try:
        with Workers(min(core_count(jobs), expected)) as workers:
            while counts:
                work = (partial(measure_density, parameters, plan, cars) for cars in counts)
                for _, found in workers.as_finished(work, report):
                    points.extend(found)
                    report()
                counts = [] if asked else _beside_the_peaks(sorted(points), length)
    except KeyboardInterrupt:
        raise Interrupted(result(complete=False)) from None
    return result(complete=True)


def _planned(parameters: Parameters, options: dict[str, Any], start: str) -> Plan:
    """A ring has shorter default times than an open road."""
    usual = {"time": DEFAULT_TIME, "warmup": max(1000, 5 * parameters.length)}
    given = {name: value for name, value in options.items() if value is not None}
    drivers = parameters.replace(ring=None)  # the study has many densities, and its own starts
    return plan_for(drivers, Settings.of(usual | given, drivers)).replace(start=start)


def _densities(density: float | Iterable[float]) -> tuple[float, ...]:
    several = values_in("density", density, most=sys.maxsize)
    if several == []:
        raise InputError(Message("`density` needs a value"))
    return tuple(UNIT.check("density", value) for value in several or [density])


def _beside_the_peaks(points: list[RingPoint], length: int) -> list[int]:
    """Half way to each neighbour. Every start gets the same densities, so that they compare."""
    counts = sorted({point.cars for point in points})
    middles = set()
    for start in {point.start for point in points}:
        own = [point for point in points if point.start == start]
        peak = max(own, key=lambda point: point.current).cars
        place = counts.index(peak)
        for other in counts[max(place - 1, 0) : place + 2]:
            if abs(other - peak) > max(1, _FINEST * length):
                middles.add((other + peak) // 2)
    return sorted(middles)


def _warnings(plan: Plan, points: list[RingPoint]) -> list[str]:
    unsettled = [point for point in points if not point.has_settled]
    if not unsettled:
        return few_replicas(plan)
    densities = ", ".join(f"{value:.4g}" for value in sorted({p.density for p in unsettled}))
    longer = 5 * (max(point.warmup for point in unsettled) + plan.time)
    warning = f"Not equilibrated: the current was still changing at density {densities}"
    if plan.start != EVEN:
        warning += ", or unlike that from the other start"
    warning += Message(". Use `warmup` {:.0f} or more", longer)
    if plan.start == JAM:
        warning += Message(", or `start` both to see if a jam stays")
    return [*few_replicas(plan), Message("{}.", warning)]
