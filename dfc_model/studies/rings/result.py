"""The fundamental diagram of one dynamics."""

import math
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from dfc_model.basics.estimate import Estimate
from dfc_model.measuring.settings import DEFAULT_REPLICAS, Settings
from dfc_model.model.ends import EVEN, JAM
from dfc_model.model.parameters import Parameters, names_in
from dfc_model.model.parts import Part
from dfc_model.model.real_cars import traffic_units
from dfc_model.storage.documents import Document, ResultKind, Row, table
from dfc_model.theory.ring_flow import RING_FLOW, RingFlow

_SIGNIFICANCE = 3


@dataclass(frozen=True, kw_only=True)
class RingSettings(Settings):
    """The options of `ring`. A `density` of None stands for all, with a search for the peak."""

    density: tuple[float, ...] | None = None


class RingPoint(NamedTuple):
    """The current at one density, from one `start`, or from "both" where the two agree.

    Attributes:
        density: That of a whole number of `cars`.
        current, current_stderr: They are None where the budget ended first.
        exact: The known answer, or None.
        has_settled: False if the run was cut short, or its budget ended first.
        warmup, time: What the run discarded, and what it then measured.
    """

    start: str
    cars: int
    density: float
    current: float | None
    current_stderr: float | None
    exact: float | None
    has_settled: bool
    warmup: float = 0.0
    time: float = 0.0

    @property
    def flow(self) -> Estimate:
        return Estimate(self.current, self.current_stderr)

    def exceeds(self, other: "RingPoint") -> bool:
        if self.current is None or other.current is None:
            return False
        error = math.hypot(self.current_stderr or 0, other.current_stderr or 0)
        return self.current - other.current > _SIGNIFICANCE * error

    def in_traffic_units(self) -> dict[str, Estimate]:
        speed = self.flow / self.density if self.cars else Estimate()
        return traffic_units(Estimate(self.density), self.flow, speed)


@dataclass(frozen=True, eq=False, repr=False)
class Ring(Document):
    """The result of `ring`. `points` go by density, and `run` has the options that were asked for.

    Each has `start`, `cars`, `density`, `current`, `current_stderr`, `exact` and `has_settled`.

    >>> point = dfc.ring(Parameters(length=10), density=0.5, time=100, warmup=50, seed=1).points[0]
    >>> point.cars, round(point.exact, 4)
    (5, 0.2778)
    """

    kind = ResultKind.RING
    _shown = ("points", "peak_density", "peak_current")

    parameters: Parameters
    run: RingSettings
    points: tuple[RingPoint, ...]
    warnings: tuple[str, ...]
    complete: bool
    remarks: tuple[str, ...] = ()
    """A sentence for each state that decayed, and for each current that is only a range."""

    @property
    def peak_density(self) -> float | None:
        """The density at which the current is highest."""
        return self.peak and self.peak.density

    @property
    def peak_current(self) -> Estimate | None:
        """The highest current, with its error."""
        return self.peak and self.peak.flow

    @property
    def peak(self) -> RingPoint | None:
        """The point with the highest current."""
        return max(self._known_points, key=lambda point: point.current or 0, default=None)

    @property
    def _known_points(self) -> list[RingPoint]:
        return [point for point in self.points if point.current is not None]

    @property
    def peak_range(self) -> tuple[float, float] | None:
        """The densities between which the errors leave the peak."""
        peak = self.peak
        alike = [point.density for point in self._known_points if peak and not peak.exceeds(point)]
        return (min(alike), max(alike)) if alike else None

    @property
    def pairs(self) -> list[tuple[RingPoint, RingPoint]]:
        """The points from an even start and from a jam, for each density that has both."""
        jams = {point.cars: point for point in self.points if point.start == JAM}
        return [(p, jams[p.cars]) for p in self.points if p.start == EVEN and p.cars in jams]

    @property
    def theory(self) -> RingFlow | None:
        """The flow against density, where a theory gives it for these rings."""
        return RING_FLOW.answer_if_any(self.parameters.replace(ring=0))

    @property
    def capacity_drop(self) -> tuple[RingPoint, RingPoint] | None:
        """The settled pair in which a jam costs most, if that is over 1% and beyond the errors."""
        drops = {}
        for even, jam in self.pairs:
            is_settled = even.has_settled and jam.has_settled
            drop = (even.current or 0) - (jam.current or 0)
            if is_settled and even.exceeds(jam) and drop > 0.01 * (even.current or 0):
                drops[even, jam] = drop
        return max(drops, key=drops.__getitem__, default=None)

    def rows(self) -> list[Row]:
        """One row for each point, as in the CSV."""
        rows = [self._row(point) for point in self.points] or [{}]
        run = {"seed": self.run.seed, "replicas": self.run.replicas or DEFAULT_REPLICAS}
        without = (*names_in(Part.OPEN_ENDS | Part.RING), "n_star")
        return table(
            self.parameters,
            rows,
            without,
            **run,
            complete=self.complete,
            warnings=" ".join(self.warnings + self.remarks) or None,
        )

    def options(self) -> dict[str, Any]:
        """Return the keywords with which `ring` repeats it."""
        return asdict(self.run)

    def _derived(self) -> dict[str, Any]:
        peak = self.peak and self._row(self.peak) | {"density_range": self.peak_range}
        return {"points": [self._row(point) for point in self.points], "peak": peak}

    def _row(self, point: RingPoint) -> Row:
        units = point.in_traffic_units() if self.parameters.rules.has_real_units else {}
        return point._asdict() | {name: value.mean for name, value in units.items()}
