"""Recording a space-time diagram, and the response to a change."""

import math
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import starmap
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.errors import InputError, Interrupted, check_choice
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO, SEED, Range
from dfc_model.dynamics.base.dynamics import LiveEngine
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.live.replicas import check_replicas, replicas_for_a_picture
from dfc_model.live.road import Road, resolve_live_engine
from dfc_model.measuring.ensemble import head_start
from dfc_model.measuring.workers import core_count
from dfc_model.model.keywords import read_keywords
from dfc_model.model.parameters import KEYWORDS, Parameters
from dfc_model.public import Progress, public
from dfc_model.studies.before import first_replicas, replicas_needed, steady_warmup
from dfc_model.studies.response import LastStretch, Level, Response
from dfc_model.studies.spacetime_batches import RowSums, batch_rows
from dfc_model.studies.spacetime_record import SpaceTime, SpaceTimeRun
from dfc_model.theory.starts import BOTH, Start, check_start, draw_seed, starts_in, usual_start

ROWS = Range(1, 10_000, whole=True)
INTERVAL = Range(0, 1e6)
WARMUP = Range(0, 1e9)
DEFAULT_ROWS = 100
DEFAULT_INTERVAL = 1.0
DEFAULT_WARMUP = 200.0
_MAX_CELLS = 20_000_000
MOST_WORK = 5e9  # sites × time units of the first road: a minute or two
_CLOCKS_COST = 10  # times as much as passage times
_WARMUP_REPORTS = 100
_OWN_WARMUP = 20  # × L time units, for a first road that begins in the steady state
RESPONSE_SPAN = 16  # × L time units: twice what a queue takes to form
CHANGEABLE = tuple(name for name in KEYWORDS if name not in ("length", "entry_rates"))


@public
def spacetime(
    parameters: Parameters,
    *,
    rows: int = DEFAULT_ROWS,
    interval: float | None = None,
    warmup: float | None = None,
    start: Start | None = None,
    seed: int | None = None,
    engine: str = AUTO,
    replicas: int | str | None = None,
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
        warmup: Time units before the first row. Default 200, or with `before` as long as the
            road takes to forget its start, by the rule of `measure`.
        start: As for `Road`. Default "predicted", or "empty" without a theory, or "even" on a ring.
            With `before`, the default is "both", as for `measure`.
        seed: A whole number that repeats the record. Default: drawn, and kept in the result.
        engine: As for `Road`, which moves the first road. Default "auto".
        replicas: Independent roads in `density`, up to 10,000, or "auto" for as many as a picture
            needs. The first road is the same for any number. Default 1, or with `before` enough
            to tell when it settles.
        before: Values that the road has in the warm-up, such as {"rho_star": 0.6}. It takes its
            own at time 0, which is then the first row. Default None.
        jobs: Cores for the other replicas, which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.

    Returns:
        A SpaceTime.

    Raises:
        InputError: An option is out of range, the record would be too large, or a ring is given
            entry or exit rates.
        Interrupted: On Ctrl+C. Its `partial` has the rows that were finished.

    Example:
        >>> record = spacetime(Parameters(length=10, ring=0.3), rows=3)
        >>> record.density.sum(axis=1).round(3)
        array([3., 3., 3.])
    """
    length = parameters.length
    rows = int(ROWS.check("rows", rows))
    cores = core_count(jobs)
    before = _checked_changes(before, parameters)
    earlier = read_keywords(before, parameters)
    given = {"interval": interval, "warmup": warmup, "replicas": replicas, "start": start}
    asked = tuple(name for name, value in given.items() if value is not None)
    if interval is None:
        interval = math.ceil(RESPONSE_SPAN * length / rows) if before else DEFAULT_INTERVAL
    interval = INTERVAL.check("interval", interval)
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
    count = check_replicas(1 if replicas is None else replicas, length, _MAX_CELLS // 4)
    engine = resolve_live_engine(engine or AUTO, parameters)
    seed = draw_seed() if seed is None else int(SEED.check("seed", seed))
    is_warmup_found = bool(before) and warmup is None
    if start is None:
        start = BOTH if is_warmup_found else usual_start(earlier)
    start = BOTH if isinstance(start, str) and start == BOTH else check_start(earlier, start)
    _check_work(parameters, engine, rows * interval)

    first: Start = starts_in(earlier, start)[0]
    cost = dynamics_of(parameters).cost * (length + 25)
    warmup = own_warmup = WARMUP.check("warmup", DEFAULT_WARMUP if warmup is None else warmup)
    nanoseconds = cost * (warmup + rows * interval)
    if is_warmup_found:
        # The first road is slow, so it takes its cars from a replica that is steady already.
        warmup, first, warmup_cost = steady_warmup(earlier, start, seed, cores, progress)
        own_warmup = min(warmup, max(_OWN_WARMUP * length, head_start(earlier)))
        nanoseconds = warmup_cost * warmup + cost * rows * interval
    if earlier.rules.discrete or parameters.rules.discrete:
        warmup, own_warmup = float(math.ceil(warmup)), float(math.ceil(own_warmup))
    _check_work(parameters, engine, own_warmup + rows * interval)

    def recorded(count: int) -> SpaceTime:
        means = np.empty((rows, 2, length), np.float32)
        times = np.empty(rows)
        record = SpaceTime(
            parameters=parameters,
            run=SpaceTimeRun(seed, start, warmup, interval, str(engine), count, before),
            times=times,
            is_plus=np.empty(rows, bool),
            kinds=np.empty((rows, length), np.uint8),
            means=means,
            average=np.empty_like(means) if count > 1 else None,
            response=Response.blank(times, count),
            asked=asked,
        )
        road = Road(earlier, start=first, seed=seed, engine=engine)
        return _filled(record, road, own_warmup, cores, progress or (lambda done, planned: None))

    if not before or replicas is not None:
        return recorded(count)
    most = max(_MAX_CELLS // 4 // length, 1)
    record = recorded(min(first_replicas(nanoseconds), most))
    while (
        record.response
        and (more := min(replicas_needed(record.response, nanoseconds), most)) > record.replicas
    ):
        record = recorded(more)
    return record


def _filled(
    record: SpaceTime, road: Road, own_warmup: float, cores: int, report: Progress
) -> SpaceTime:
    """Run the first `road` and the others, and return the record with all its rows."""
    finished_rows = 0
    stretches: list[LastStretch] = []
    filling = _fill_rows(record, road, own_warmup, cores, report, stretches)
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
    record: SpaceTime,
    road: Road,
    own_warmup: float,
    cores: int,
    report: Progress,
    stretches: list[LastStretch],
) -> Generator[None, None, None]:
    """Run the roads, and fill the record's arrays and the `stretches`. It yields after each row."""
    planned = record.run.warmup + len(record.times) * record.interval

    def report_time(time: float) -> None:
        report(time, planned)

    durations = np.full(len(record.times), record.interval)
    if record.replicas == 1:
        yield from _fill_response(
            record, _first_road(record, road, own_warmup, durations, report_time, stretches)
        )
        return

    first_road = _first_road(record, road, own_warmup, durations, lambda _: None, stretches)
    if not record.interval:  # Its moves tell how long each row is.
        first_road = iter(list(first_road))

    def averaged(row: int, sums: RowSums) -> RowSums:
        assert record.average is not None
        record.average[row, 0] = sums.occupied_time / (durations[row] * record.replicas)
        record.average[row, 1] = np.nan
        return sums

    with closing(batch_rows(record, durations, cores, report_time, stretches)) as others:
        joined = (RowSums.joined(list(pair)) for pair in zip(others, first_road, strict=True))
        yield from _fill_response(record, starmap(averaged, enumerate(joined)))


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


def _first_road(
    record: SpaceTime,
    road: Road,
    warmup: float,
    durations: Floats,
    report: Callable[[float], None],
    stretches: list[LastStretch],
) -> Iterator[RowSums]:
    """Run the road whose cars are shown, and fill the record's diagram and each row's duration."""
    assert record.means is not None
    stretch = min(record.last_stretch, warmup)
    for time in np.linspace(0, warmup - stretch, _WARMUP_REPORTS).tolist():
        road.advance_to(time)
        report(time)
    counts, exits, _ = _advanced(road, partial(road.advance_to, warmup))
    report(record.run.warmup)
    after = np.array([road.occupied.sum()])
    stretches.append(LastStretch.of(counts, after, exits, stretch, record.parameters.length))

    origin = 0.0
    if record.before:
        road.retune(record.parameters)
        origin = warmup
    sums_before = road.occupied_time_by_regime()
    for row in range(len(record.times)):
        began = road.time
        record.times[row] = round(began - origin, 9) if origin else began
        record.is_plus[row] = road.is_plus
        record.kinds[row] = road.kinds()
        if record.interval:
            sums = _advanced(road, partial(road.advance_to, warmup + (row + 1) * record.interval))
            report(road.time - warmup + record.run.warmup)
        else:
            sums = _advanced(road, road.step)
            durations[row] = max(road.time - began, 1e-300)
        sums_after = road.occupied_time_by_regime()
        record.means[row] = (sums_after - sums_before) / durations[row]
        sums_before = sums_after
        yield sums


def _advanced(road: Road, advance: Callable[[], None]) -> RowSums:
    """Call `advance`, and return the road's sums for the time that has passed."""
    counts = np.array([road.occupied.sum()])
    before = road.totals()
    advance()
    after = road.totals()
    return RowSums(
        counts,
        np.array([after.exits - before.exits], float),
        after.occupied_time - before.occupied_time,
    )


def _check_work(parameters: Parameters, engine: str, time: float) -> None:
    """Refuse a record whose first road would take far too long."""
    cost = _CLOCKS_COST if engine == LiveEngine.CLOCKS else 1
    longest = MOST_WORK / cost / (parameters.length + 200)
    if time > longest:
        raise InputError(
            Message(
                "`warmup` + `rows` × `interval` must be at most {:,.0f} at this length", longest
            )
        )
