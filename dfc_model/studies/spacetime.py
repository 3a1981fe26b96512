"""Recording a space-time diagram, and the response to a change."""

import math
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from itertools import starmap
from typing import Any

import numpy as np

from dfc_model.basics.errors import InputError, Interrupted, check_choice
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO, SEED, Range
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.engines import LIVE_ENGINES, Engine, LiveEngine, resolve_engine
from dfc_model.live.replicas import Interval, Replicas, check_replicas, replicas_for_a_picture
from dfc_model.live.road import Road, resolve_live_engine
from dfc_model.measuring.plan import plan_for
from dfc_model.measuring.settings import Settings
from dfc_model.measuring.workers import core_count
from dfc_model.model.keywords import read_keywords
from dfc_model.model.parameters import KEYWORDS, Parameters, closed
from dfc_model.public import Progress, public
from dfc_model.studies.response import LastStretch, Level, Response
from dfc_model.studies.spacetime_batches import RowSums, batch_rows
from dfc_model.studies.spacetime_record import SpaceTime
from dfc_model.theory.released_policy import default_start
from dfc_model.theory.starts import Start, check_start, draw_seed


class _Default(float):
    """A value that the caller has not given, and that `before` may therefore change."""


ROWS = Range(1, 10_000, whole=True)
INTERVAL = Range(0, 1e6)
WARMUP = Range(0, 1e9)
DEFAULT_ROWS = 100
DEFAULT_INTERVAL = _Default(1)
DEFAULT_WARMUP = _Default(200)
_MAX_CELLS = 20_000_000
MOST_WORK_BY_CLOCKS = 5e8  # sites × time units: a minute or two
_MAX_WORK = {LiveEngine.CLOCKS: MOST_WORK_BY_CLOCKS, LiveEngine.PASSAGE: 10 * MOST_WORK_BY_CLOCKS}
_MAX_REPLICA_WORK = 3e10
_WARMUP_REPORTS = 100
RESPONSE_SPAN = 16  # × L time units: twice what a queue takes to form
SPACETIME_ENGINES = (*LIVE_ENGINES, *Engine)
CHANGEABLE = tuple(name for name in KEYWORDS if name not in ("length", "entry_rates"))


@public
def spacetime(
    parameters: Parameters,
    *,
    rows: int = DEFAULT_ROWS,
    interval: float = DEFAULT_INTERVAL,
    warmup: float = DEFAULT_WARMUP,
    start: Start | None = None,
    seed: int | None = None,
    engine: str | None = None,
    replicas: int | str = 1,
    ring: float | None = None,
    before: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> SpaceTime:
    """Record a space-time diagram of a `Road`, and the mean density of its replicas.

    Args:
        parameters: The road.
        rows: How many to record. Default 100.
        interval: Time units (or whole steps) in a row, or 0 for a row a move. Default 1, or with
            `before` what makes the rows span 16 L.
        warmup: Time units before the first row. Default 200, or with `before` that of `measure`.
        start: As for `Road`. Default "predicted", or "empty" without a theory, or "even" on a ring.
        seed: A whole number that repeats the record. Default: drawn, and kept in the result.
        engine: As for `Road`, or "numba" or "numpy" to run the other replicas as `measure` does.
            Default "clocks", as long as they can manage the run, or with `before` `measure`'s.
        replicas: Independent roads in `density`, up to 10,000, or "auto" for as many as a picture
            needs. The first road is the same for any number. Default 1.
        ring: Closes the road, as in `Parameters`. Default None.
        before: Values that the road has in the warm-up, such as {"rho_star": 0.6}. It takes its
            own at time 0, which is then the first row. Default None.
        jobs: Cores for "numba" or "numpy", which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.

    Returns:
        A SpaceTime.

    Raises:
        InputError: An option is out of range, the record would be too large, or a ring is given
            entry or exit rates.
        Interrupted: On Ctrl+C. Its `partial` has the rows that were finished.

    Example:
        >>> record = spacetime(Parameters(length=10), rows=3, ring=0.3)
        >>> record.density.sum(axis=1).round(3)
        array([3., 3., 3.])
    """
    parameters = closed(parameters, ring)
    length = parameters.length
    rows = int(ROWS.check("rows", rows))
    cores = core_count(jobs)
    before = _checked_changes(before, parameters)
    earlier = read_keywords(before, parameters)
    if before and isinstance(interval, _Default):
        interval = math.ceil(RESPONSE_SPAN * length / rows)
    if before and isinstance(warmup, _Default):
        warmup = plan_for(earlier, Settings(engine=Engine.NUMPY)).warmup
    interval = INTERVAL.check("interval", interval)
    warmup = WARMUP.check("warmup", warmup)
    if parameters.rules.discrete and interval % 1:
        raise InputError(
            Message(
                "`interval` must be a whole number of steps in {} dynamics", parameters.dynamics
            )
        )
    if rows * length > _MAX_CELLS:
        raise InputError(
            Message("`rows` must be from 1 to {:,} on a road this long", _MAX_CELLS // length)
        )
    if replicas == AUTO:
        replicas = replicas_for_a_picture(parameters)
    count = check_replicas(replicas, length, _MAX_CELLS // 4)
    engine = engine and check_choice("engine", engine, SPACETIME_ENGINES)
    suits_batches = count > 1 and interval > 0 and not parameters.is_ring
    if before and suits_batches and engine in (None, AUTO):
        engine = _batch_engine(AUTO, parameters, earlier)
    elif engine in tuple(Engine):
        if not suits_batches:
            raise InputError(
                Message(
                    "`engine` {} needs an open road, an `interval` above 0, and several `replicas`",
                    engine,
                )
            )
        engine = _batch_engine(engine, parameters, earlier)
    if (before or engine in tuple(Engine)) and (
        earlier.rules.discrete or parameters.rules.discrete
    ):
        warmup = float(math.ceil(warmup))
    if engine in tuple(Engine):
        _live_engine(parameters, AUTO, warmup + rows * interval, 1)
    else:
        engine = _live_engine(parameters, engine, warmup + rows * interval, count)
    start = check_start(earlier, default_start(earlier) if start is None else start)

    means = np.empty((rows, 2, length), np.float32)
    times = np.empty(rows)
    record = SpaceTime(
        parameters=parameters,
        seed=draw_seed() if seed is None else int(SEED.check("seed", seed)),
        start=start,
        warmup=warmup,
        interval=interval,
        times=times,
        is_plus=np.empty(rows, bool),
        kinds=np.empty((rows, length), np.uint8),
        means=means,
        engine=str(engine),
        replicas=count,
        average=np.empty_like(means) if count > 1 else None,
        ring=parameters.ring,
        response=Response.blank(times, count),
        before=before,
    )
    finished_rows = 0
    stretches: list[LastStretch] = []
    filling = _fill_rows(record, cores, progress or (lambda done, planned: None), stretches)
    try:
        with closing(filling):
            for _ in filling:
                finished_rows += 1
    except KeyboardInterrupt:
        raise Interrupted(_with_level(record, stretches).first_rows(finished_rows)) from None
    return _with_level(record, stretches)


def _with_level(record: SpaceTime, stretches: list[LastStretch]) -> SpaceTime:
    if not (record.before and stretches):
        return record
    return replace(record, level_before=Level.of(stretches))


def _checked_changes(before: Mapping[str, Any] | None, parameters: Parameters) -> dict[str, Any]:
    """Under their proper names, and as the road of the warm-up has them."""
    if before is None:
        return {}
    if not isinstance(before, Mapping):
        raise InputError(Message("`before` maps names to values, as rho_star to 0.6"))
    changes = {check_choice("before", name, CHANGEABLE): value for name, value in before.items()}
    try:
        earlier = read_keywords(changes, parameters)
    except InputError as error:
        raise InputError(Message("`before`: {}", Message.of(error).plain)) from None
    if earlier.is_ring != parameters.is_ring:
        raise InputError(Message("`before` cannot open or close a running road"))
    return {name: getattr(earlier, name) for name in changes}


def _fill_rows(
    record: SpaceTime, cores: int, report: Progress, stretches: list[LastStretch]
) -> Generator[None, None, None]:
    """Run the roads, and fill the record's arrays and the `stretches`. It yields after each row."""
    planned = record.warmup + len(record.times) * record.interval

    def report_time(time: float) -> None:
        report(time, planned)

    if record.engine not in tuple(Engine):
        road = _first_road(record, record.engine)
        rows = _live_rows(record, road, record.replicas, report_time, stretches)
        yield from _fill_response(record, rows)
        return

    road = _first_road(record, AUTO)
    if record.engine == Engine.NUMBA:  # or that one road would take as long as 300 of the others
        from dfc_model.dynamics.continuous.front_numba import hop_once

        road.use_kernel(hop_once)
    first_road = _live_rows(record, road, 1, lambda _: None, stretches)
    others = batch_rows(record, cores, report_time, stretches)
    with closing(others):
        joined = (RowSums.joined(list(pair)) for pair in zip(others, first_road, strict=True))

        def averaged(row: int, sums: RowSums) -> RowSums:
            assert record.average is not None
            record.average[row, 0] = sums.occupied_time / (record.interval * record.replicas)
            record.average[row, 1] = np.nan
            return sums

        yield from _fill_response(record, starmap(averaged, enumerate(joined)))


def _first_road(record: SpaceTime, engine: str) -> Road:
    return Road(record.earlier_parameters, start=record.start, seed=record.seed, engine=engine)


def _fill_response(record: SpaceTime, rows: Iterator[RowSums]) -> Iterator[None]:
    """What entered is what left, and what the road has gained."""
    response = record.response
    assert response is not None
    previous = None
    for row, sums in enumerate(rows):
        response.keep("density", row, sums.counts / record.parameters.length)
        if previous is not None and (duration := record.times[row] - record.times[row - 1]):
            entries = previous.exits + sums.counts - previous.counts
            response.keep("inflow", row, entries / duration)
            response.keep("outflow", row, previous.exits / duration)
        previous = sums
        yield


def _live_rows(
    record: SpaceTime,
    road: Road,
    count: int,
    report: Callable[[float], None],
    stretches: list[LastStretch],
) -> Iterator[RowSums]:
    """Run the first road and `count` − 1 others, and fill the record's diagram."""
    assert record.means is not None
    replicas = Replicas(road, count, record.start, record.seed)
    stretches.append(_warm_up(replicas, record.warmup, report))
    origin = 0.0
    if record.before:
        replicas.retune(record.parameters)
        origin = record.warmup

    sums_before = road.occupied_time_by_regime()
    for row in range(len(record.times)):
        began = road.time
        record.times[row] = round(began - origin, 9) if origin else began
        record.is_plus[row] = road.is_plus
        record.kinds[row] = road.kinds()
        counts = np.count_nonzero(replicas.occupancy(), axis=1)
        if record.interval:
            road.advance_to(record.warmup + (row + 1) * record.interval)
            report(road.time)
        else:
            road.step()
        sums = road.occupied_time_by_regime()
        record.means[row] = (sums - sums_before) / max(road.time - began, 1e-300)
        sums_before = sums
        interval = replicas.catch_up()
        if record.average is not None:
            record.average[row] = interval.means()
        yield RowSums(counts, interval.exits, interval.occupied_time.sum(axis=0))


def _warm_up(replicas: Replicas, duration: float, report: Callable[[float], None]) -> LastStretch:
    """The replicas catch up about every L time units, and the last stretch is two of those."""
    road = replicas.road
    length = road.parameters.length
    counts = deque([replicas.occupancy().sum(axis=1)], maxlen=3)
    intervals = deque[Interval](maxlen=2)
    for time in np.linspace(0, duration, _WARMUP_REPORTS + 1).tolist():
        road.advance_to(time)
        if time - replicas.time > length or time == duration:
            intervals.append(replicas.catch_up())
            counts.append(replicas.occupancy().sum(axis=1))
        report(time)
    stretch = sum(interval.duration for interval in intervals) or math.nan
    exits = np.sum([interval.exits for interval in intervals], axis=0)
    entries = exits + counts[-1] - counts[0]
    return LastStretch(counts[-1] / length, entries / stretch, exits / stretch)


def _batch_engine(engine: str, *roads: Parameters) -> Engine:
    return resolve_engine(engine, any(dynamics_of(road).needs_fma for road in roads))


def _live_engine(parameters: Parameters, engine: str | None, time: float, count: int) -> str:
    """The one that is asked for or needed, unless the run is too long for it."""
    sites = (parameters.length + 200) * (count if parameters.is_ring else 1)
    if not engine:
        engine = LiveEngine.CLOCKS if time * sites <= _MAX_WORK[LiveEngine.CLOCKS] else AUTO
    engine = resolve_live_engine(engine, parameters)
    longest = min(_MAX_WORK[engine] / sites, _MAX_REPLICA_WORK / (parameters.length + 20) / count)
    if time > longest:
        message = Message(
            "`warmup` + `rows` × `interval` must be at most {:,.0f} at this length", longest
        )
        if count > 1:
            message += Message(", with these `replicas`")
        raise InputError(message)
    return engine
