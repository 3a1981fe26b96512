"""The running average of a live road."""

from dfc_model.live.road import Road
from dfc_model.theory.prediction import travel_time


class RunningAverage:
    """Time averages since it was made, weighted by age so that the opening transient fades.

    The weight of a moment grows as the square of its age: the first half of the record counts
    for an eighth. Make a new one after a change to forget the past altogether.
    """

    def __init__(self, road: Road) -> None:
        self._road = road
        self._last = road.totals()
        self._born = road.time
        self.profile = road.occupied.astype(float)
        self.current = 0.0
        self.plus_fraction = float(road.is_plus)

    @property
    def age(self) -> float:
        return self._last.time - self._born

    @property
    def density(self) -> float:
        return float(self.profile.mean())

    @property
    def travel_time(self) -> float | None:
        return travel_time(len(self.profile), self.density, self.current)

    def update(self) -> None:
        last, now = self._last, self._road.totals()
        span = now.time - last.time
        if span <= 0:
            return
        share = 1 - (self.age / (self.age + span)) ** 3
        self.profile += share * ((now.occupied_time - last.occupied_time) / span - self.profile)
        self.current += share * ((now.exits - last.exits) / span - self.current)
        self.plus_fraction += share * ((now.plus_time - last.plus_time) / span - self.plus_fraction)
        self._last = now
