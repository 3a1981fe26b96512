"""A recorded space-time diagram."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from dfc_model.basics.arrays import Bools, Floats, Ints, Singles
from dfc_model.dynamics.base.dynamics import LiveEngine
from dfc_model.live.road import Kind
from dfc_model.model.keywords import read_keywords
from dfc_model.model.parameters import Parameters
from dfc_model.public import Result
from dfc_model.storage.documents import ResultKind, Row, document, table, values_of
from dfc_model.studies.response import SHARE_BEFORE, Level, Response
from dfc_model.theory.starts import start_label


@dataclass(frozen=True, eq=False, repr=False)
class SpaceTime(Result):
    """The result of `spacetime`. Arrays are indexed by row, and then by site.

    Attributes:
        times: When each row begins. An `interval` of 0 means a row for each move.
        kinds, is_plus: The first road's Kind of each site then, and whether α+ was in force.
        density: The mean occupancy until the next row, over all `replicas`.
        means: [row, all cars or only those from α+, site]: the same for the first road alone.
            `average` has it for all the roads. Its α+ part is NaN where it is not known.
        response: The `density`, `inflow` and `outflow` against `times`, and their `settling()`.
        before: The values that the road had until time 0. `level_before` has its `density`,
            `inflow` and `outflow` then, if they were stored.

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
    response: Response | None = None
    before: Mapping[str, Any] = field(default_factory=dict)
    level_before: Level | None = None
    asked: tuple[str, ...] = ()
    """Which of `interval`, `warmup`, `replicas` and `start` were given, and not found."""

    def _compared(self) -> object:
        """A file keeps `density` in place of the `means` and `average` that it is rounded from."""
        return replace(self, means=None, average=None), self.density

    @property
    def earlier_parameters(self) -> Parameters:
        """The road of the warm-up."""
        return read_keywords(self.before, self.parameters)

    @property
    def last_stretch(self) -> float:
        """The end of the warm-up, over which `level_before` has the flows."""
        stretch = min(SHARE_BEFORE * len(self.times) * self.interval, self.warmup / 2)
        return float(math.ceil(stretch)) if stretch > 1 else self.warmup

    def first_rows(self, count: int) -> "SpaceTime":
        """What is left of it after Ctrl+C."""
        arrays = values_of(self, "times", "is_plus", "kinds", "means", "average")
        kept = {name: array[:count] for name, array in arrays.items() if array is not None}
        response = self.response and self.response.first_rows(count)
        return replace(self, **kept, response=response, complete=False)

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
        shared |= {f"before_{name}": value for name, value in self.before.items()}
        answer = self.response.answer() if self.response and self.before else {}
        for row, time in enumerate(self.times.tolist()):
            sites = dict(zip(names, self.kinds[row].tolist(), strict=True))
            response = self.response.columns(row) if self.response else {}
            yield (
                {"time": time, "plus": int(self.is_plus[row])} | sites | shared | response | answer
            )

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dfc-tui spacetime`."""
        content = self.lazy_dict()
        return content | {name: list(content[name]) for name in ("kinds", "density")}

    def lazy_dict(self) -> dict[str, Any]:
        """The same, with an iterator over the rows of `kinds` and of `density`."""
        return document(
            ResultKind.SPACETIME,
            self.parameters,
            run=self._run() | ({"before": dict(self.before)} if self.before else {}),
            asked=list(self.asked),
            legend=[kind.name.lower() for kind in Kind],
            times=self.times.tolist(),
            plus=self.is_plus.tolist(),
            kinds=(row.tolist() for row in self.kinds),
            density=(self._density_in(row).tolist() for row in range(len(self.times))),
            response=self.response and self.response.to_dict(),
            level_before=self.level_before and self.level_before.to_dict(),
            complete=self.complete,
        )
