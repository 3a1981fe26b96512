"""One density on a ring, from one start or from two that must agree."""

import math

import numpy as np

from dfc_model.basics.arrays import Bools, Floats
from dfc_model.basics.estimate import stderr
from dfc_model.measuring.checks import is_significant
from dfc_model.measuring.ensemble import batch_count, new_batch
from dfc_model.measuring.plan import Plan
from dfc_model.measuring.resolution import resolved
from dfc_model.model.ends import EVEN, JAM, RING_STARTS
from dfc_model.model.parameters import Parameters
from dfc_model.studies.rings.result import RingPoint
from dfc_model.theory.ring_flow import RING_FLOW

BOTH = "both"
_CHUNK_WORK = 3e6  # sites × steps between two looks at Ctrl+C
_MOST_DOUBLINGS = 6
_NEGLIGIBLE = 0.002  # of the current
_STILL_APART = 0.85  # of the widest gap since a quarter of the time
_SHORTEST_STAY = 20  # × L steps: a jam that is fading may look steady for this long


class _Rings:
    """The replicas of one density and start. Their numbers do not depend on the other points."""

    def __init__(
        self, parameters: Parameters, plan: Plan, count: int, start: str, stop: Bools
    ) -> None:
        self.time = 0
        self._road = parameters
        self._count = count
        self.latest_currents = np.empty(0)
        self._start = start
        self._stop = stop
        self._replicas = plan.replicas
        ring = parameters.replace(ring=count / parameters.length)
        seed = np.random.SeedSequence([plan.seed, count, RING_STARTS.index(start)])
        self._batches = [new_batch(ring, start, each) for each in seed.spawn(batch_count(plan))]

    def passed(self, time: int) -> Floats:
        """The cars that go by a site in that time, on average over each ring."""
        self.time += time
        passed = np.zeros(self._replicas)
        chunk = int(_CHUNK_WORK / self._road.length) + 1
        for begin in range(0, time, chunk):
            duration = float(min(time - begin, chunk))
            exits = [batch.advance(duration, self._stop).exits for batch in self._batches]
            passed += np.concatenate(exits)[: self._replicas]
        return passed

    def measured(self, time: int) -> RingPoint:
        """The point has settled if the two halves of that time agree."""
        parameters = self._road
        warmup = float(self.time)
        first_half = time // 2
        early = self.passed(first_half)
        late = self.passed(time - first_half)
        currents = (early + late) / time
        self.latest_currents = late / (time - first_half)
        change = late / (time - first_half) - early / first_half
        drifts = is_significant(change.mean(), stderr(change), self._replicas - 1, time / 2)
        error = stderr(currents)
        if 0 < self._count < parameters.length:
            error = resolved(error, 1 / (parameters.length * time * self._replicas))
        density = self._count / parameters.length
        flow = RING_FLOW.answer_if_any(parameters.replace(ring=density))
        is_known = flow is not None and flow.is_exact and flow.holds_from(self._start)
        return RingPoint(
            start=self._start,
            cars=self._count,
            density=density,
            current=float(currents.mean()),
            current_stderr=error,
            exact=flow.current(density) if flow and is_known else None,
            has_settled=not drifts,
            warmup=warmup,
        )


def measure_density(parameters: Parameters, plan: Plan, count: int, stop: Bools) -> list[RingPoint]:
    """A jam alone is checked against an even start. Both starts run on while they disagree."""
    starts = (EVEN,) if plan.start == EVEN else RING_STARTS
    rings = [_Rings(parameters, plan, count, start, stop) for start in starts]
    for each in rings:
        each.passed(math.ceil(plan.warmup))
    points = [each.measured(math.ceil(plan.time)) for each in rings]
    if plan.start == EVEN:
        return points
    if plan.start == BOTH:
        points = _run_until_they_meet(rings, points, parameters.length, stop)
    even, jam = _with_gap_as_error(*points)
    if plan.start == JAM:
        return [jam._replace(has_settled=jam.has_settled and not _differ(even, jam))]
    return [even, jam]


def _run_until_they_meet(
    rings: list[_Rings], points: list[RingPoint], length: int, stop: Bools
) -> list[RingPoint]:
    """Double the time until the two starts agree, or until their gap has stopped shrinking."""
    gaps = []
    while _differ(*points) and not stop[0]:
        even, jam = points
        gaps.append(even.current - jam.current)
        is_steady = even.has_settled and jam.has_settled and len(gaps) > 2
        is_late = rings[0].time >= _SHORTEST_STAY * length
        error = math.hypot(even.current_stderr, jam.current_stderr)
        latest = np.array(gaps[-3:]) * np.sign(gaps[-1])
        stays_open = latest.min() + 2 * error > _STILL_APART * latest.max()
        if is_steady and is_late and stays_open and not _is_breaking_down(*rings):
            break
        if len(gaps) > _MOST_DOUBLINGS:
            return [point._replace(has_settled=False) for point in points]
        points = [each.measured(each.time) for each in rings]
    return points


def _is_breaking_down(even: _Rings, jam: _Rings) -> bool:
    """Whether some even rings have jammed. They do so one by one, and the rest will follow."""
    half_way = (even.latest_currents.max() + jam.latest_currents.mean()) / 2
    return bool(even.latest_currents.min() < half_way)


def _with_gap_as_error(even: RingPoint, jam: RingPoint) -> list[RingPoint]:
    """A real gap that is too small to wait for is a bias of one start, or of the other."""
    if not _are_apart(even, jam) or _differ(even, jam):
        return [even, jam]
    gap = even.current - jam.current
    return [p._replace(current_stderr=math.hypot(p.current_stderr, gap)) for p in (even, jam)]


def _are_apart(one: RingPoint, other: RingPoint) -> bool:
    return one.exceeds(other) or other.exceeds(one)


def _differ(one: RingPoint, other: RingPoint) -> bool:
    """Whether they are apart by more than the noise, and by enough to matter."""
    is_large = abs(one.current - other.current) > _NEGLIGIBLE * one.current
    return is_large and _are_apart(one, other)
