"""Simulating rings, a density at a time."""

import sys
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from dfc_model.basics.arrays import Bools
from dfc_model.basics.errors import InputError, Interrupted, check_choice
from dfc_model.basics.estimate import Estimate
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import UNIT, values_in
from dfc_model.measuring.doubts import few_replicas
from dfc_model.measuring.result import Measurement, Status
from dfc_model.measuring.rounds import Effort
from dfc_model.measuring.run import check_runs, measure_job
from dfc_model.measuring.settings import DEFAULT_REPLICAS, Settings
from dfc_model.measuring.workers import Workers, core_count
from dfc_model.model.ends import RING_STARTS, cars_on_ring
from dfc_model.model.parameters import Parameters, refuse_on_a_ring
from dfc_model.model.parts import Part
from dfc_model.public import Progress, public
from dfc_model.studies.rings.result import Ring, RingPoint, RingSettings
from dfc_model.theory.ring_flow import RING_FLOW
from dfc_model.theory.starts import BOTH

STARTS_OF_A_STUDY = (BOTH, *RING_STARTS)

_EFFORT = Effort(least_time=2000)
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
    max_time: float | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Ring:
    """Simulate flow against density on a closed road, and find its peak.

    Args:
        parameters: The length, the dynamics and any bottleneck. α±, β and ρ* play no part.
        density: One or several, in cars per site. Default: the road's own if it is a ring, and
            otherwise 21 from 0 to 1, with more near the peak.
        start: "even", one "jam", or "both", which gives a point for each. By default both are run,
            and give one point wherever they agree.
        time: As for `measure`, whose rule finds it for each point.
        warmup: The same.
        max_time: The same.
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
    start = None if start is None else check_choice("start", start, STARTS_OF_A_STUDY)
    if density is None:
        density = parameters.ring
    length = parameters.length
    options = {
        "time": time,
        "warmup": warmup,
        "replicas": replicas,
        "seed": seed,
        "max_time": max_time,
    }
    settings = Settings.of(options, parameters).replace(start=start).with_seed()
    asked = None if density is None else _densities(density)
    counts = sorted({cars_on_ring(value, length) for value in asked or _FIRST_GRID})
    expected = len(counts) if asked else len(counts) + _USUAL_REFINEMENTS
    cores = core_count(jobs)
    check_runs([parameters.replace(ring=cars / length) for cars in counts], settings, cores)
    runs: dict[int, Measurement] = {}

    def report() -> None:
        if progress is not None:
            progress(len(runs), max(expected, len(runs) + 1))

    def result(complete: bool) -> Ring:
        in_order = [runs[cars] for cars in sorted(runs)]
        points = [point for run in in_order for point in points_of(run)]
        warnings = _warnings(settings, in_order)
        if not complete:
            warnings.append(f"Interrupted after {len(points)} points.")
        remarks = [
            f"At density {run.density.mean:.4g}: {remark}"
            for run in in_order
            for remark in (() if run.status == Status.TWO_STATES else run.remarks)
            if "travel time" not in remark
        ]
        return Ring(
            parameters,
            RingSettings(**vars(settings), density=asked),
            tuple(points),
            tuple(warnings),
            complete,
            tuple(remarks),
        )

    try:
        with Workers(min(cores, expected)) as workers:
            while counts:
                cores_each = max(cores // len(counts), 1)
                work = (
                    partial(measure_ring, parameters, settings, cars, cores_each) for cars in counts
                )
                for index, run in workers.as_finished(work, report):
                    runs[counts[index]] = run
                    report()
                counts = [] if asked else _beside_the_peaks(result(False).points, length)
    except KeyboardInterrupt:
        raise Interrupted(result(complete=False)) from None
    return result(complete=True)


def measure_ring(
    parameters: Parameters, settings: Settings, cars: int, cores: int, stop: Bools
) -> Measurement:
    """Measure the ring with so many cars. Its numbers do not depend on the other densities."""
    seed = int(np.random.SeedSequence([settings.seed or 0, cars]).generate_state(1)[0])
    own = settings.replace(seed=seed)
    if settings.start == BOTH:  # Each start gets a point, and so all the replicas.
        own = own.replace(replicas=2 * (settings.replicas or DEFAULT_REPLICAS))
    return measure_job(parameters.replace(ring=cars / parameters.length), own, _EFFORT, cores, stop)


def points_of(run: Measurement) -> list[RingPoint]:
    """Return a ring's point, or one for each start if they differ or both were asked for."""
    currents = {run.run.start: run.current}
    if run.status == Status.TWO_STATES:
        currents = {state.start: state.current for state in run.states}
    elif run.asked.start == BOTH:
        halves = map(Estimate.of, np.split(run.replica_currents, 2))
        least = run.current.stderr
        currents = {
            start: Estimate() if least is None else Estimate(mean, max(error or 0, least))
            for start, (mean, error) in zip(RING_STARTS, halves, strict=True)
        }

    density = run.density.mean or 0.0
    flow = RING_FLOW.answer_if_any(run.parameters)
    # Where the starts agree, what holds from one of them holds from the other.
    is_one_state = run.status == Status.STEADY and run.run.start == BOTH
    return [
        RingPoint(
            start=start,
            cars=run.parameters.ends.cars or 0,
            density=density,
            current=current.mean,
            current_stderr=current.stderr,
            exact=flow.current(density)
            if flow and flow.is_exact and (is_one_state or flow.holds_from(start))
            else None,
            has_settled=run.status in (Status.STEADY, Status.TWO_STATES),
            warmup=run.run.warmup,
            time=run.time,
        )
        for start, current in currents.items()
    ]


def _densities(density: float | Iterable[float]) -> tuple[float, ...]:
    several = values_in("density", density, most=sys.maxsize)
    if several == []:
        raise InputError(Message("`density` needs a value"))
    return tuple(UNIT.check("density", value) for value in several or [density])


def _beside_the_peaks(points: Sequence[RingPoint], length: int) -> list[int]:
    """Return the counts half way from the peak of each start to its neighbours."""
    counts = sorted({point.cars for point in points})
    middles = set()
    for start in RING_STARTS:
        if own := [point for point in points if point.start in (start, BOTH)]:
            peak = max(own, key=lambda point: point.current or 0).cars
            place = counts.index(peak)
            for other in counts[max(place - 1, 0) : place + 2]:
                if abs(other - peak) > max(1, _FINEST * length):
                    middles.add((other + peak) // 2)
    return sorted(middles)


def _warnings(settings: Settings, runs: list[Measurement]) -> list[str]:
    """Return the warnings of the first doubtful density, and name any others."""
    about_all = few_replicas(settings.replicas or DEFAULT_REPLICAS)
    doubtful = [run for run in runs if run.status in (Status.CUT_SHORT, Status.UNSETTLED)]
    if not doubtful:
        return about_all
    first, *others = (f"{run.density.mean:.4g}" for run in doubtful)
    own = [
        Message("At density {}: {}", first, text)
        for text in doubtful[0].warnings
        if text not in about_all
    ]
    return [
        *about_all,
        *own,
        *([f"The points at {', '.join(others)} are doubtful too."] if others else []),
    ]
