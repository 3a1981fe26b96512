"""A recorded space-time diagram."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dfc_model.dynamics.base.ring import EVEN, RING_STARTS
from dfc_model.live.replicas import Replicas, check_replicas, replicas_for_a_picture
from dfc_model.live.road import Kind, Road, resolve_live_engine
from dfc_model.model.arrays import Bools, Floats, Ints, Singles
from dfc_model.model.errors import InputError, check_choice
from dfc_model.model.parameters import Parameters, refuse_on_a_ring
from dfc_model.model.public import Progress, Result, public
from dfc_model.model.ranges import AUTO, SEED, UNIT, Range
from dfc_model.storage.documents import Row, document, table, values_of
from dfc_model.theory.starts import STARTS, default_start, draw_seed

ROWS = Range(1, 10_000, whole=True)
INTERVAL = Range(0, 1e6)
WARMUP = Range(0, 1e9)
DEFAULT_ROWS, DEFAULT_INTERVAL, DEFAULT_WARMUP = 100, 1.0, 200.0
_MAX_CELLS = 20_000_000
_MAX_WORK = {"clocks": 5e8, "passage": 5e9}  # sites × time units: a minute or two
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
    engine: str = "clocks"
    replicas: int = 1
    average: Singles | None = None
    ring: float | None = None

    @property
    def density(self) -> Floats:
        """[row, site]: the mean over the row's time and the roads."""
        means = self.means if self.average is None else self.average
        density = self.kinds > 0 if means is None else means[:, 0]
        return density.astype(float).clip(0, 1).round(6)

    def _run(self) -> dict[str, Any]:
        return values_of(self, "seed", "start", "warmup", "interval", "engine", "replicas", "ring")

    def rows(self) -> list[Row]:
        """One for each row of the diagram, with the Kind of each site, as in the CSV."""
        rows = zip(self.times.tolist(), self.is_plus, self.kinds.tolist(), strict=True)
        run = table(self.parameters, [{}], **self._run(), complete=True)[0]
        return [
            {"time": time, "plus": int(plus)} | {f"site_{i}": k for i, k in enumerate(row, 1)} | run
            for time, plus, row in rows
        ]

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dfc-tui spacetime`."""
        return document(
            self.parameters,
            run=self._run(),
            legend=[kind.name.lower() for kind in Kind],
            times=self.times.tolist(),
            plus=self.is_plus.tolist(),
            kinds=self.kinds.tolist(),
            density=self.density.tolist(),
        )


@public
def spacetime(
    parameters: Parameters,
    *,
    rows: int = DEFAULT_ROWS,
    interval: float = DEFAULT_INTERVAL,
    warmup: float = DEFAULT_WARMUP,
    start: str | None = None,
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
        ring: A density that closes the road. Default None, an open road.
        progress: True shows it, and a function is called with the work done and planned.

    Returns:
        A SpaceTime.

    Raises:
        InputError: An option is out of range, the record would be too large, or a ring is given
            entry or exit rates.

    Example:
        >>> record = spacetime(Parameters(length=10), rows=3, ring=0.3)
        >>> record.density.sum(axis=1).round(3)
        array([3., 3., 3.])
    """
    rows, interval = int(ROWS.check("rows", rows)), INTERVAL.check("interval", interval)
    warmup, length = WARMUP.check("warmup", warmup), parameters.length
    if parameters.rules.discrete and interval % 1:
        raise InputError(
            f"`interval` must be a whole number of steps in {parameters.dynamics} dynamics"
        )
    if rows * length > _MAX_CELLS:
        raise InputError(f"`rows` must be from 1 to {_MAX_CELLS // length:,} on a road this long")
    if replicas == AUTO:
        replicas = replicas_for_a_picture(length, ring is not None)
    count = check_replicas(replicas, length, _MAX_CELLS // 4)
    planned = warmup + rows * interval
    engine = _engine(parameters, engine, planned, count, ring)
    if ring is None:
        start = check_choice("start", start or default_start(parameters), STARTS)
    else:
        refuse_on_a_ring(parameters)
        ring, start = UNIT.check("ring", ring), check_choice("start", start or EVEN, RING_STARTS)

    seed = draw_seed() if seed is None else int(SEED.check("seed", seed))
    road = Road(parameters, start=start, seed=seed, engine=engine, ring=ring)
    others, report = Replicas(road, count, start, seed), progress or (lambda done, planned: None)
    for time in np.linspace(0, warmup, _WARMUP_REPORTS + 1).tolist():
        road.advance_to(time)
        if time - others.time > length or time == warmup:
            others.catch_up()
        report(time, planned)
    times, is_plus, kinds = np.empty(rows), np.empty(rows, bool), np.empty((rows, length), np.uint8)
    means, sums = np.empty((rows, 2, length), np.float32), road.occupied_time_by_regime()
    average = np.empty_like(means) if count > 1 else None
    for row in range(rows):
        times[row], is_plus[row], kinds[row] = road.time, road.is_plus, road.kinds()
        if interval:
            road.advance_to(time := warmup + (row + 1) * interval)
            report(time, planned)
        else:
            road.step()
        before, sums = sums, road.occupied_time_by_regime()
        means[row] = (sums - before) / max(road.time - times[row], 1e-300)
        if average is not None:
            average[row] = others.catch_up().means()
    run = parameters, seed, start, warmup, interval
    return SpaceTime(*run, times, is_plus, kinds, means, engine, count, average, ring)


def _engine(
    road: Parameters, engine: str | None, time: float, count: int, ring: float | None
) -> str:
    """The one that is asked for or needed, unless the run is too long for it."""
    sites = (road.length + 200) * (1 if ring is None else count)
    engine = engine or ("clocks" if time * sites <= _MAX_WORK["clocks"] else AUTO)
    engine = resolve_live_engine(engine, road, ring)
    longest = min(_MAX_WORK[engine] / sites, _MAX_REPLICA_WORK / (road.length + 20) / count)
    if time > longest:
        raise InputError(
            f"`warmup` + `rows` × `interval` must be at most {longest:,.0f} at this length"
            + ", with these `replicas`" * (count > 1)
        )
    return engine
