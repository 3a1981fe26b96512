"""The speed that follows the road: quick while something works itself out, then slow for cars."""

import math

from dfc_model import Road
from dfc_model.theory.prediction import prediction_if_any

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

    def hurry(self, time: float) -> None:
        """Each change starts the wait afresh, so a key that is held sees one steady speed."""
        self._changed_at = time

    def relax(self) -> None:
        self._changed_at = -math.inf

    def update(self, seconds: float, road: Road, shows_sites: bool, least: float) -> None:
        """`least` is what a lesson's goal needs, or 0."""
        if self._is_settling(road):
            target, self.reason = self._fast, "settling"
        elif least:
            target, self.reason = self._fast, "measuring"
        else:
            target, self.reason = (CAR_SPEED, "cars") if shows_sites else (self._fast, "long road")
        target = min(max(target, least), self._most)
        factor = max(self._fast / CAR_SPEED, least / CAR_SPEED, 2) ** min(
            seconds / _EASING_SECONDS, 1
        )
        self.speed = min(max(target, self.speed / factor), self.speed * factor)

    def _is_settling(self, road: Road) -> bool:
        """Near a phase boundary a shock creeps, and the density shows that it is under way."""
        age = (road.time - self._changed_at) / self._length
        if not _SETTLING <= age < _LONGEST_SETTLING:
            return age < _SETTLING
        prediction = prediction_if_any(road.parameters)
        if prediction is None or prediction.density is None or prediction.shock_wanders:
            return False
        if abs(road.density - prediction.density) > 1.5 / math.sqrt(road.parameters.length):
            return True
        self.relax()  # or a later fluctuation would speed it up again
        return False
