"""A recorded space-time diagram."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dfc_model.live.road import Kind, Road, resolve_live_engine
from dfc_model.model.arrays import Bools, Floats, Ints, Singles
from dfc_model.model.errors import InputError, check_choice
from dfc_model.model.parameters import Parameters
from dfc_model.model.progress import Progress
from dfc_model.model.ranges import SEED, Range
from dfc_model.storage.documents import Row, document
from dfc_model.theory.starts import STARTS, default_start, draw_seed

ROWS = Range(1, 10_000, whole=True)
INTERVAL = Range(0, 1e6)
WARMUP = Range(0, 1e9)
DEFAULT_ROWS, DEFAULT_INTERVAL, DEFAULT_WARMUP = 100, 1.0, 200.0
_MAX_CELLS = 20_000_000
_MAX_WORK = {"clocks": 5e8, "passage": 5e9}  # sites × time units: a minute or two
_WARMUP_REPORTS = 100


@dataclass(frozen=True)
class SpaceTime:
    """`kinds[row, site]` holds Kind values. An `interval` of 0 means a row for each move.

    `means[row]` is the mean occupancy of each site until the next row, and under it the part that
    is due to cars which entered under α+.
    """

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

    def rows(self) -> list[Row]:
        return [
            {"time": time, "plus": int(plus)} | {f"site_{i}": kind for i, kind in enumerate(row, 1)}
            for time, plus, row in zip(
                self.times.tolist(), self.is_plus, self.kinds.tolist(), strict=True
            )
        ]

    def to_dict(self) -> dict[str, Any]:
        return document(
            self.parameters,
            run={
                name: getattr(self, name)
                for name in ("seed", "start", "warmup", "interval", "engine")
            },
            legend=[kind.name.lower() for kind in Kind],
            times=self.times.tolist(),
            plus=self.is_plus.tolist(),
            kinds=self.kinds.tolist(),
        )


def spacetime(
    parameters: Parameters,
    *,
    rows: int = DEFAULT_ROWS,
    interval: float = DEFAULT_INTERVAL,
    warmup: float = DEFAULT_WARMUP,
    start: str | None = None,
    seed: int | None = None,
    engine: str | None = None,
    progress: Progress | None = None,
) -> SpaceTime:
    """Record the live road every `interval`, or with `interval=0` after every move.

    `engine` is that of Road. Without one it is "clocks", as long as they can manage the run.
    """
    rows, interval = int(ROWS.check("rows", rows)), INTERVAL.check("interval", interval)
    warmup, length = WARMUP.check("warmup", warmup), parameters.length
    if parameters.rules.discrete and interval % 1:
        raise InputError(
            f"`interval` must be a whole number of steps in {parameters.dynamics} dynamics"
        )
    if rows * length > _MAX_CELLS:
        raise InputError(f"`rows` must be from 1 to {_MAX_CELLS // length:,} on a road this long")
    work = (warmup + rows * interval) * (length + 200)
    engine = resolve_live_engine(
        engine or ("clocks" if work <= _MAX_WORK["clocks"] else "auto"), parameters
    )
    if work > _MAX_WORK[engine]:
        longest = _MAX_WORK[engine] / (length + 200)
        raise InputError(
            f"`warmup` + `rows` × `interval` must be at most {longest:,.0f} at this length"
        )

    seed = draw_seed() if seed is None else int(SEED.check("seed", seed))
    start = check_choice("start", start or default_start(parameters), STARTS)
    road = Road(parameters, start=start, seed=seed, engine=engine)
    report, planned = progress or (lambda done, planned: None), warmup + rows * interval
    for time in np.linspace(0, warmup, _WARMUP_REPORTS + 1).tolist():
        road.advance_to(time)
        report(time, planned)
    times, is_plus, kinds = np.empty(rows), np.empty(rows, bool), np.empty((rows, length), np.uint8)
    means, sums = np.empty((rows, 2, length), np.float32), road.occupied_time_by_regime()
    for row in range(rows):
        times[row], is_plus[row], kinds[row] = road.time, road.is_plus, road.kinds()
        if interval:
            road.advance_to(time := warmup + (row + 1) * interval)
            report(time, planned)
        else:
            road.step()
        before, sums = sums, road.occupied_time_by_regime()
        means[row] = (sums - before) / max(road.time - times[row], 1e-300)
    return SpaceTime(
        parameters, seed, start, warmup, interval, times, is_plus, kinds, means, engine
    )
