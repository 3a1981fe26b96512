"""The speed that follows the road: quick while something works itself out, then slow for cars."""

import math

from dfc_model.live.average import ENOUGH_REPLICAS
from dfc_model.theory.prediction import prediction_if_any
from dfc_model.theory.time_scales import delay_period
from dfc_tui.simulation.observed_road import ObservedRoad

CAR_SPEED = 10
"""Time units (or steps) per second at which single cars can be followed."""
_ROADS_PER_SECOND = 2.5  # × L time units: a shock is pinned within three seconds
_SETTLING, _LONGEST_SETTLING = 12, 60  # × L time units
_SHORTEST = 20  # a shorter road counts as this long
_EASING_SECONDS = 1.0


class AutoSpeed:
    def __init__(self, length: int, most: float) -> None:
        self._length, self._most = max(length, _SHORTEST), most
        self.speed = self._fast = min(_ROADS_PER_SECOND * self._length, most)
        self.reason = "settling"
        self._changed_at = 0.0

    def note_change(self, time: float) -> None:
        """Each change starts the wait afresh, so a key that is held sees one steady speed."""
        self._changed_at = time

    def end_settling(self) -> None:
        self._changed_at = -math.inf

    def update(
        self, seconds: float, observed: ObservedRoad, shows_sites: bool, least: float
    ) -> None:
        """Ease towards the speed that suits the road, and at `least` that of a lesson's goal."""
        period = _visible_period(observed)
        if self._is_settling(observed):
            target, self.reason = max(self._fast, period), "settling"
        elif least:
            target, self.reason = max(self._fast, period), "measuring"
        elif period:  # a period a second, so that two or three are on the screen
            target, self.reason = max(period, 2 * CAR_SPEED), "oscillation"
        else:
            target, self.reason = (CAR_SPEED, "cars") if shows_sites else (self._fast, "long road")
        target = min(max(target, least), self._most)
        factor = max(self._fast / CAR_SPEED, least / CAR_SPEED, 2) ** min(
            seconds / _EASING_SECONDS, 1
        )
        self.speed = min(max(target, self.speed / factor), self.speed * factor)

    def _is_settling(self, observed: ObservedRoad) -> bool:
        """Whether the road is still on its way. Near a phase boundary that takes longer."""
        road, average = observed.road, observed.history.average
        age = (road.time - self._changed_at) / self._length
        if not _SETTLING <= age < _LONGEST_SETTLING:
            return age < _SETTLING
        prediction = None if road.is_ring else prediction_if_any(road.parameters)
        if prediction and (prediction.density is None or prediction.shock_wanders):
            return False
        if average.count >= ENOUGH_REPLICAS:
            return not average.is_measured
        if prediction is None or prediction.density is None or road.parameters.delay:
            return False
        if abs(road.density - prediction.density) > 1.5 / math.sqrt(road.parameters.length):
            return True
        self.end_settling()  # or a later fluctuation would speed it up again
        return False


def _visible_period(observed: ObservedRoad) -> float:
    """The period of the swing that a delay causes while control is at work, or 0."""
    road, share = observed.road, observed.history.average.plus_fraction
    prediction = prediction_if_any(road.parameters)
    is_at_work = prediction.phase in ("CD", "CE") if prediction else 0.01 < share < 0.99
    return delay_period(road.parameters) if not road.is_ring and is_at_work else 0.0
