"""One density on a ring, from one start or from two that must agree."""

import math

import numpy as np

from dfc_model.dynamics.base.ring import EVEN, JAM, RING_STARTS, RingCars
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.measuring.checks import is_significant
from dfc_model.measuring.resolution import resolved
from dfc_model.measuring.settings import Settings
from dfc_model.model.arrays import Bools, Floats
from dfc_model.model.estimate import stderr
from dfc_model.model.parameters import Parameters
from dfc_model.studies.rings.result import RingPoint

BOTH = "both"
_CHUNK_WORK = 2e6  # cars × steps between two looks at Ctrl+C
_MOST_DOUBLINGS = 6
_NEGLIGIBLE = 0.002  # of the current
_STILL_APART = 0.85  # of the widest gap since a quarter of the time
_SHORTEST_STAY = 20  # × L steps: a jam that is fading may look steady for this long


class _Rings:
    """The replicas of one density and start. Their numbers do not depend on the other points."""

    def __init__(
        self, road: Parameters, settings: Settings, count: int, start: str, stop: Bools
    ) -> None:
        self._road, self._count, self._start, self._stop = road, count, start, stop
        self._cars = RingCars.placed(road, np.full(settings.replicas, count), start)
        rng = np.random.default_rng([settings.seed, count, RING_STARTS.index(start)])
        self._advance = dynamics_of(road).rings(self._cars, rng, settings.engine)
        self._replicas, self.time = settings.replicas, 0

    def passed(self, time: int) -> Floats:
        """The cars that go by a site in that time, on average over each ring."""
        covered, self.time = np.zeros(len(self._cars.ring)), self.time + time
        chunk = int(_CHUNK_WORK / (len(covered) + 1000)) + 1
        while time and len(covered) and not self._stop[0]:
            covered += self._advance(min(time, chunk))
            time -= min(time, chunk)
        return self._cars.by_ring(covered, self._replicas) / self._road.length

    def measured(self, time: int) -> RingPoint:
        road, count, warmup = self._road, self._count, float(self.time)
        early, late = self.passed(time // 2), self.passed(time - time // 2)
        currents, change = (early + late) / time, late / (time - time // 2) - early / (time // 2)
        mean, error = float(currents.mean()), stderr(currents)
        if 0 < count < road.length:
            error = resolved(error, 1 / (road.length * time * self._replicas))
        drifts = is_significant(change.mean(), stderr(change), self._replicas - 1, time / 2)
        is_known = self._start == EVEN or not road.rules.has_real_units  # a Krauss jam may stay
        density = count / road.length
        exact = dynamics_of(road).ring_current(density) if is_known else None
        return RingPoint(self._start, count, density, mean, error, exact, not drifts, warmup)


def measure_density(
    road: Parameters, settings: Settings, count: int, stop: Bools
) -> list[RingPoint]:
    """A jam alone is checked against an even start. Both starts run on while they disagree."""
    starts = (EVEN,) if settings.start == EVEN else RING_STARTS
    rings = [_Rings(road, settings, count, start, stop) for start in starts]
    for each in rings:
        each.passed(math.ceil(settings.warmup))
    points = [each.measured(math.ceil(settings.time)) for each in rings]
    if settings.start == JAM:
        return [points[1]._replace(has_settled=points[1].has_settled and not _differ(*points))]
    gaps = []
    while settings.start == BOTH and _differ(*points) and not stop[0]:
        gaps.append(points[0].current - points[1].current)
        is_steady = all(point.has_settled for point in points) and len(gaps) > 2
        is_late = rings[0].time >= _SHORTEST_STAY * road.length
        error = math.hypot(*(point.current_stderr for point in points))
        latest = np.array(gaps[-3:]) * np.sign(gaps[-1])
        if is_steady and is_late and latest.min() + 2 * error > _STILL_APART * latest.max():
            break
        if len(gaps) > _MOST_DOUBLINGS:
            return [point._replace(has_settled=False) for point in points]
        points = [each.measured(each.time) for each in rings]
    return points


def _differ(one: RingPoint, other: RingPoint) -> bool:
    is_large = abs(one.current - other.current) > _NEGLIGIBLE * one.current
    return is_large and (one.exceeds(other) or other.exceeds(one))
