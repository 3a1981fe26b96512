"""A recorded space-time diagram."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints, Singles
from dfc_model.live.road import Kind
from dfc_model.model.keywords import read_keywords
from dfc_model.model.parameters import Parameters
from dfc_model.storage.conversion import NOT_STORED, require_shape, stored_as
from dfc_model.storage.documents import Document, ResultKind, Row, table, values_of
from dfc_model.studies.response import CURVES, SHARE_BEFORE, Level, Response
from dfc_model.theory.starts import start_label


@dataclass(frozen=True)
class SpaceTimeRun:
    """What was run, under the names of the arguments of `spacetime`."""

    seed: int
    start: str
    warmup: float
    interval: float
    engine: str
    replicas: int
    before: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class SpaceTime(Document):
    """The result of `spacetime`. Arrays are indexed by row, and then by site.

    Attributes:
        times: When each row begins. An `interval` of 0 means a row for each move.
        kinds, is_plus: The first road's Kind of each site then, and whether α+ was in force.
        density: The mean occupancy until the next row, over all `replicas`.
        means: [row, all cars or only those from α+, site]: the same for the first road alone.
            `average` has it for all the roads. Its α+ part is NaN where it is not known.
        response: The `density`, `inflow` and `outflow` against `times`, and their `settling()`.
        level_before: The `density`, `inflow` and `outflow` until time 0, if there was a change.
        run: Its `seed`, `start`, `warmup` and `engine`.

    >>> dfc.spacetime(Parameters(length=8), rows=5, replicas=10, seed=1).density.shape
    (5, 8)
    """

    kind = ResultKind.SPACETIME
    _shown = ("kinds", "interval", "replicas")

    parameters: Parameters
    run: SpaceTimeRun
    times: Floats
    is_plus: Bools = field(metadata=stored_as("plus"))
    kinds: Ints = field(metadata=NOT_STORED)
    means: Singles | None = field(default=None, metadata=NOT_STORED)
    average: Singles | None = field(default=None, metadata=NOT_STORED)
    response: Response | None = None
    level_before: Level | None = None
    asked: tuple[str, ...] = ()
    """Which of `interval`, `warmup`, `replicas` and `start` were given, and not found."""
    complete: bool = True
    """False after Ctrl+C, which leaves the first rows."""

    @property
    def interval(self) -> float:
        """The time from row to row."""
        return self.run.interval

    @property
    def replicas(self) -> int:
        """The number of roads in `density`."""
        return self.run.replicas

    @property
    def before(self) -> dict[str, Any]:
        """The values that the road had until time 0."""
        return self.run.before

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
        stretch = min(SHARE_BEFORE * len(self.times) * self.interval, self.run.warmup / 2)
        return float(math.ceil(stretch)) if stretch > 1 else self.run.warmup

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

    def rows(self) -> list[Row]:
        """One for each row of the diagram, with the Kind of each site, as in the CSV."""
        return list(self.lazy_rows())

    def lazy_rows(self) -> Iterator[Row]:
        """The same, one at a time, since a large record's would not fit in memory."""
        run: Row = asdict(self.run) | {
            "start": start_label(self.run.start),
            "complete": self.complete,
        }
        del run["before"]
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

    def options(self) -> dict[str, Any]:
        """Return the keywords that were asked for, with which `spacetime` repeats it."""
        names = ("seed", "engine", "before", *self.asked)
        return {"rows": len(self.times)} | values_of(self.run, *names)

    def _derived(self) -> dict[str, Any]:
        """The rows are written one at a time, since a large record's would not fit in memory."""
        return {
            "legend": [kind.name.lower() for kind in Kind],
            "kinds": (row.tolist() for row in self.kinds),
            "density": (self._density_in(row).tolist() for row in range(len(self.times))),
        }

    @classmethod
    def _fields_in(cls, content: dict[str, Any]) -> dict[str, Any]:
        shape = (len(content["times"]), content["parameters"]["length"])
        require_shape("plus", content["plus"], shape[0])
        for name in CURVES if content["response"] else ():
            require_shape(name, content["response"][name]["mean"], shape[0])
        if not set(content["asked"]) <= {"interval", "warmup", "replicas", "start"}:
            raise ValueError
        kinds = np.array(content["kinds"], np.uint8).reshape(shape)
        Kind(kinds.max(initial=0))
        means = np.full((shape[0], 2, shape[1]), np.nan, np.float32)
        means[:, 0] = np.array(content["density"], float).reshape(shape)
        name = "average" if content["run"]["replicas"] > 1 else "means"
        return content | {"kinds": kinds, name: means}
