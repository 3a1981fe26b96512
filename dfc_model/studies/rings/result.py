"""The fundamental diagram of one dynamics."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from dfc_model.dynamics.base.ring import EVEN, JAM
from dfc_model.measuring.settings import Plan
from dfc_model.model.estimate import Estimate
from dfc_model.model.parameters import Parameters
from dfc_model.model.traffic_units import traffic_units
from dfc_model.storage.documents import Row, document

ENDS = ("alpha_minus", "alpha_plus", "beta", "rho_star", "sharpness")
"""The parameters that mean nothing on a ring."""
_SIGNIFICANCE = 3


class RingPoint(NamedTuple):
    """`density` is that of a whole number of `cars`, and `exact` None where no answer is known."""

    start: str
    cars: int
    density: float
    current: float
    current_stderr: float
    exact: float | None
    has_settled: bool

    @property
    def flow(self) -> Estimate:
        return Estimate(self.current, self.current_stderr)

    def exceeds(self, other: "RingPoint") -> bool:
        error = (self.current_stderr**2 + other.current_stderr**2) ** 0.5
        return bool(self.current - other.current > _SIGNIFICANCE * error)

    def in_traffic_units(self) -> dict[str, Estimate]:
        speed = self.flow.times(1 / self.density) if self.cars else Estimate()
        return traffic_units(Estimate(self.density), self.flow, speed)


@dataclass(frozen=True)
class Ring:
    """`points` go by start, and then by density."""

    parameters: Parameters
    run: Plan
    points: tuple[RingPoint, ...]
    warnings: tuple[str, ...]
    complete: bool

    @property
    def peak(self) -> RingPoint | None:
        return max(self.points, key=lambda point: point.current, default=None)

    @property
    def peak_range(self) -> tuple[float, float] | None:
        """The densities between which the errors leave the peak."""
        peak = self.peak
        alike = [point.density for point in self.points if peak and not peak.exceeds(point)]
        return (min(alike), max(alike)) if alike else None

    @property
    def pairs(self) -> list[tuple[RingPoint, RingPoint]]:
        """The points from an even start and from a jam, for each density that has both."""
        jams = {point.cars: point for point in self.points if point.start == JAM}
        return [(p, jams[p.cars]) for p in self.points if p.start == EVEN and p.cars in jams]

    @property
    def capacity_drop(self) -> tuple[RingPoint, RingPoint] | None:
        """The pair in which a jam costs most, if that is over 1% and beyond the errors."""
        drops = [(a, b) for a, b in self.pairs if a.exceeds(b) and b.current < 0.99 * a.current]
        return max(drops, key=lambda pair: pair[0].current - pair[1].current, default=None)

    def rows(self) -> list[Row]:
        return [self._row(point) for point in self.points]

    def to_dict(self) -> dict[str, Any]:
        return document(
            self.parameters,
            points=self.rows(),
            peak=self.peak and self._row(self.peak) | {"density_range": self.peak_range},
            run=self.run.to_dict(),
            warnings=list(self.warnings),
            complete=self.complete,
        )

    def _row(self, point: RingPoint) -> Row:
        units = point.in_traffic_units() if self.parameters.rules.has_real_units else {}
        return point._asdict() | {name: value.mean for name, value in units.items()}
