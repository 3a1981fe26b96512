"""The speed that follows the road: quick while something works itself out, then slow for cars."""

import math

from dfc_model.live.average import ENOUGH_REPLICAS
from dfc_model.model.parameters import Parameters
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_model.theory.time_scales import crossing_time
from dfc_tui.simulation.observed_road import ObservedRoad

CAR_SPEED = 10
"""Time units (or steps) per second at which single cars can be followed."""
AUTO_ROWS_PER_SECOND = 10.0  # a start, from the first fan to the pinned shock, then fits 80×24
_ROADS_PER_SECOND = 2.5  # × L time units: a shock is pinned within three seconds
_SETTLING = 12  # × L time units
_LONGEST_SETTLING = 60
_SHORTEST = 20  # a shorter road counts as this long
_EASING_SECONDS = 1.0
_PERIODS_IN_VIEW = 2.4
_CROSSING_SECONDS = 5.0
_FASTEST_WANDERING = 2000  # time units per second, which a short road reaches with ease


class AutoSpeed:
    """`reason` is for the title, and `span` is the time that the diagram should hold, or 0."""

    def __init__(self, length: int, most: float) -> None:
        self._length = max(length, _SHORTEST)
        self._most = most
        self._fast = min(_ROADS_PER_SECOND * self._length, most)
        self._changed_at = 0.0
        self.speed = self._fast
        self.reason = "settling"
        self.span = 0.0

    def note_change(self, time: float) -> None:
        """Each change starts the wait afresh, so a key that is held sees one steady speed."""
        self._changed_at = time

    def end_settling(self) -> None:
        self._changed_at = -math.inf

    def update(
        self, seconds: float, observed: ObservedRoad, shows_sites: bool, least: float
    ) -> None:
        """Ease towards the speed that suits the road, and at `least` that of a lesson's goal."""
        target = self._choose(observed, shows_sites, has_goal=least > 0)
        target = min(max(target, least), self._most)
        # Within one easing time it can go all the way between the slow and the fast speed.
        whole_way = max(self._fast / CAR_SPEED, least / CAR_SPEED, 2)
        factor = whole_way ** min(seconds / _EASING_SECONDS, 1)
        self.speed = min(max(target, self.speed / factor), self.speed * factor)

    def interval_for(self, parameters: Parameters, rows: int) -> float:
        """The time in a row that shows a change of this road working itself out."""
        if crossing := crossing_time(parameters):
            _, span = self._speed_and_span_to_wander(crossing)
            return span / max(rows, 2)
        return self._fast / AUTO_ROWS_PER_SECOND

    def _speed_and_span_to_wander(self, crossing: float) -> tuple[float, float]:
        speed = max(self._fast, min(crossing / _CROSSING_SECONDS, _FASTEST_WANDERING))
        return speed, min(crossing, _CROSSING_SECONDS * speed)

    def _choose(self, observed: ObservedRoad, shows_sites: bool, has_goal: bool) -> float:
        """Set `reason` and `span`, and return the speed for them."""
        road = observed.road
        if crossing := crossing_time(road.parameters):
            self.reason = "wandering"
            speed, self.span = self._speed_and_span_to_wander(crossing)
            return speed

        period = observed.visible_period
        self.span = _PERIODS_IN_VIEW * period
        if self._is_settling(observed):
            self.reason = "settling"
            return max(self._fast, period)
        if has_goal:
            self.reason = "measuring"
            return max(self._fast, period)
        if period:
            self.reason = "oscillation"
            return max(period, 2 * CAR_SPEED)
        self.reason = "cars" if shows_sites else "long road"
        return CAR_SPEED if shows_sites else self._fast

    def _is_settling(self, observed: ObservedRoad) -> bool:
        """Whether the road is still on its way. Near a phase boundary that takes longer."""
        road = observed.road
        age = (road.time - self._changed_at) / self._length
        if age >= _LONGEST_SETTLING:
            return False
        if observed.is_uniform_ring:  # no profile forms, so only the map's point is waited for
            return not observed.has_ring_point
        if age < _SETTLING:
            return True
        average = observed.history.average
        prediction = PHASE_THEORY.answer_if_any(road.parameters)
        if prediction and prediction.density is None:
            return False
        if average.count >= ENOUGH_REPLICAS:
            return not average.is_measured
        if prediction is None or prediction.density is None or road.parameters.ends.acts_late:
            return False
        if abs(road.density - prediction.density) > 1.5 / math.sqrt(road.parameters.length):
            return True
        self.end_settling()  # or a later fluctuation would speed it up again
        return False
