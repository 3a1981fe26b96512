"""A recorded space-time diagram."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints, Singles
from dfc_model.basics.errors import InputError, Interrupted
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO, SEED, Range
from dfc_model.kernels.engines import LiveEngine
from dfc_model.live.replicas import Replicas, check_replicas, replicas_for_a_picture
from dfc_model.live.road import Kind, Road, resolve_live_engine
from dfc_model.model.parameters import Parameters, closed
from dfc_model.public import Progress, Result, public
from dfc_model.storage.documents import ResultKind, Row, document, table, values_of
from dfc_model.theory.released_policy import default_start
from dfc_model.theory.starts import Start, check_start, draw_seed, start_label

ROWS = Range(1, 10_000, whole=True)
INTERVAL = Range(0, 1e6)
WARMUP = Range(0, 1e9)
DEFAULT_ROWS = 100
DEFAULT_INTERVAL = 1.0
DEFAULT_WARMUP = 200.0
_MAX_CELLS = 20_000_000
MOST_WORK_BY_CLOCKS = 5e8  # sites × time units: a minute or two
_MAX_WORK = {LiveEngine.CLOCKS: MOST_WORK_BY_CLOCKS, LiveEngine.PASSAGE: 10 * MOST_WORK_BY_CLOCKS}
_MAX_REPLICA_WORK = 3e10
_WARMUP_REPORTS = 100


@dataclass(frozen=True, eq=False, repr=False)
class SpaceTime(Result):
    """The result of `spacetime`. Arrays are indexed by row, and then by site.

    Attributes:
        times: When each row begins. An `interval` of 0 means a row for each move.
        kinds, is_plus: The first road's Kind of each site then, and whether α+ was in force.
        density: The mean occupancy until the next row, over all `replicas`.
        means: [row, all cars or only those from α+, site]: the same for the first road alone.
            `average` has it for all the roads.

    >>> dfc.spacetime(Parameters(length=8), rows=5, replicas=10, seed=1).density.shape
    (5, 8)
    """

    _shown = ("kinds", "interval", "replicas", "seed")

    parameters: Parameters
    seed: int
    start: str
    warmup: float
    interval: float
    times: Floats
    is_plus: Bools
    kinds: Ints
    means: Singles | None = None
    engine: str = LiveEngine.CLOCKS
    replicas: int = 1
    average: Singles | None = None
    ring: float | None = None
    complete: bool = True
    """False after Ctrl+C, which leaves the first rows."""

    @property
    def density(self) -> Floats:
        """[row, site]: the mean over the row's time and the roads."""
        return self._density_in(slice(None))

    def _density_in(self, rows: slice | int) -> Floats:
        means = self.means if self.average is None else self.average
        density = self.kinds[rows] > 0 if means is None else means[rows, 0]
        rounded: Floats = density.astype(float).clip(0, 1).round(6)
        return rounded

    def _run(self) -> dict[str, Any]:
        return values_of(self, "seed", "start", "warmup", "interval", "engine", "replicas", "ring")

    def rows(self) -> list[Row]:
        """One for each row of the diagram, with the Kind of each site, as in the CSV."""
        return list(self.lazy_rows())

    def lazy_rows(self) -> Iterator[Row]:
        """The same, one at a time, since a large record's would not fit in memory."""
        run: Row = self._run() | {"start": start_label(self.start), "complete": self.complete}
        (shared,) = table(self.parameters, [{}], **run)
        names = [f"site_{site}" for site in range(1, self.parameters.length + 1)]
        for time, is_plus, kinds in zip(self.times.tolist(), self.is_plus, self.kinds, strict=True):
            sites = dict(zip(names, kinds.tolist(), strict=True))
            yield {"time": time, "plus": int(is_plus)} | sites | shared

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dfc-tui spacetime`."""
        content = self.lazy_dict()
        return content | {name: list(content[name]) for name in ("kinds", "density")}

    def lazy_dict(self) -> dict[str, Any]:
        """The same, with an iterator over the rows of `kinds` and of `density`."""
        return document(
            ResultKind.SPACETIME,
            self.parameters,
            run=self._run(),
            legend=[kind.name.lower() for kind in Kind],
            times=self.times.tolist(),
            plus=self.is_plus.tolist(),
            kinds=(row.tolist() for row in self.kinds),
            density=(self._density_in(row).tolist() for row in range(len(self.times))),
            complete=self.complete,
        )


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
    progress: Progress | None = None,
) -> SpaceTime:
    """Record a space-time diagram of a `Road`, and the mean density of its replicas.

    Args:
        parameters: The road.
        rows: How many to record. Default 100.
        interval: Time units (or whole steps) in a row, or 0 for a row a move. Default 1.
        warmup: Time units before the first row. Default 200.
        start: As for `Road`. Default "predicted", or "empty" without a theory, or "even" on a ring.
        seed: A whole number that repeats the record. Default: drawn, and kept in the result.
        engine: As for `Road`. Default "clocks", as long as they can manage the run.
        replicas: Independent roads in `density`, up to 10,000, or "auto" for as many as a picture
            needs. The first road is the same for any number. Default 1.
        ring: Closes the road, as in `Parameters`. Default None.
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
    engine = _engine(parameters, engine, warmup + rows * interval, count)
    start = check_start(parameters, default_start(parameters) if start is None else start)

    means = np.empty((rows, 2, length), np.float32)
    record = SpaceTime(
        parameters=parameters,
        seed=draw_seed() if seed is None else int(SEED.check("seed", seed)),
        start=start,
        warmup=warmup,
        interval=interval,
        times=np.empty(rows),
        is_plus=np.empty(rows, bool),
        kinds=np.empty((rows, length), np.uint8),
        means=means,
        engine=engine,
        replicas=count,
        average=np.empty_like(means) if count > 1 else None,
        ring=parameters.ring,
    )
    finished_rows = 0
    try:
        for _ in _fill_rows(record, progress or (lambda done, planned: None)):
            finished_rows += 1
    except KeyboardInterrupt:
        raise Interrupted(_first_rows(record, finished_rows)) from None
    return record


def _fill_rows(record: SpaceTime, report: Progress) -> Iterator[None]:
    """Run the road, and fill the record's arrays. It yields after each row."""
    assert record.means is not None
    road = Road(
        record.parameters,
        start=record.start,
        seed=record.seed,
        engine=record.engine,
    )
    replicas = Replicas(road, record.replicas, record.start, record.seed)
    planned = record.warmup + len(record.times) * record.interval
    for time in np.linspace(0, record.warmup, _WARMUP_REPORTS + 1).tolist():
        road.advance_to(time)
        if time - replicas.time > record.parameters.length or time == record.warmup:
            replicas.catch_up()
        report(time, planned)

    sums_before = road.occupied_time_by_regime()
    for row in range(len(record.times)):
        began = road.time
        record.times[row] = began
        record.is_plus[row] = road.is_plus
        record.kinds[row] = road.kinds()
        if record.interval:
            road.advance_to(record.warmup + (row + 1) * record.interval)
            report(road.time, planned)
        else:
            road.step()
        sums = road.occupied_time_by_regime()
        record.means[row] = (sums - sums_before) / max(road.time - began, 1e-300)
        sums_before = sums
        if record.average is not None:
            record.average[row] = replicas.catch_up().means()
        yield


def _first_rows(record: SpaceTime, count: int) -> SpaceTime:
    arrays = values_of(record, "times", "is_plus", "kinds", "means", "average")
    kept = {name: array[:count] for name, array in arrays.items() if array is not None}
    return replace(record, **kept, complete=False)


def _engine(parameters: Parameters, engine: str | None, time: float, count: int) -> str:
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
