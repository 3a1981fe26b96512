"""The entrance of a live road, for every way of moving its cars."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from dfc_model.model.detector import Detector
from dfc_model.model.entrance import Entrance

_SHORTEST_MEMORY = 2000.0  # of n, so that a delay can be switched on, or lengthened


class _Change(NamedTuple):
    """The detector's n became `cars` at this time."""

    time: float
    cars: int


class LiveEntrance:
    """It is told how the detector's n changes, and acts on each change after the delay.

    Attributes:
        rate, is_plus: The entry rate in force, and whether a car that entered now would be of α+.
        seen: The n that they go by.
        plus_time: The time under α+, up to that of the last `see_until`.
    """

    def __init__(self, entrance: Entrance, road: bytearray) -> None:
        """`road` is the live road's own sites, which are 0 where they are empty."""
        self._road = road
        self.plus_time = 0.0
        self._time = 0.0
        self._place_detector(entrance.detector)
        self._obey(entrance)

    def retune(self, entrance: Entrance, time: float) -> None:
        """Become another entrance from now on. Beyond its memory, n counts as constant."""
        self.see_until(time)
        if entrance.detector != self.detector:
            self._place_detector(entrance.detector)
        seen = self._seen_changes
        while len(seen) > 1 and seen[-1].time + entrance.delay > time:
            self._unseen_changes.appendleft(seen.pop())
        self._obey(entrance)
        self.see_until(time)

    def _place_detector(self, detector: Detector) -> None:
        """A detector that is new has no past, so its n counts as constant up to now."""
        self.detector = detector
        self._counted = self._cars_on_detector()
        self._seen_changes = deque([_Change(-math.inf, self._counted)])
        self._unseen_changes = deque[_Change]()

    def _obey(self, entrance: Entrance) -> None:
        self.delay = entrance.delay
        # Python indexes lists faster than arrays.
        self._rates: list[float] = entrance.rates.tolist()
        self._are_plus: list[bool] = entrance.is_plus(np.arange(len(self._rates))).tolist()
        self._see(self._seen_changes[-1].cars)

    def _see(self, cars: int) -> None:
        self.seen = cars
        self.rate = self._rates[cars]
        self.is_plus = self._are_plus[cars]

    def _cars_on_detector(self) -> int:
        first_bond, last_bond, _ = self.detector
        return self.detector.length - self._road.count(0, first_bond, last_bond)

    @property
    def next_delayed_change(self) -> float:
        """When it next learns of a change of n that has already happened."""
        return self._unseen_changes[0].time + self.delay if self._unseen_changes else math.inf

    def note_passing(self, bond: int, time: float) -> None:
        """A car has passed this bond. Those of the detector must come in the order of time."""
        if bond == self.detector.first_bond:
            self._note_count(self._counted + 1, time)
        elif bond == self.detector.last_bond:
            self._note_count(self._counted - 1, time)

    def count_again(self, time: float) -> None:
        """Read the detector, where cars have moved without `note_passing`."""
        if (cars := self._cars_on_detector()) != self._counted:
            self._note_count(cars, time)

    def _note_count(self, cars: int, time: float) -> None:
        self._counted = cars
        self._unseen_changes.append(_Change(time, cars))
        self.see_until(time)

    def see_until(self, time: float) -> None:
        """Act on the changes whose delay has run out by this time, before which n is known."""
        unseen = self._unseen_changes
        seen = self._seen_changes
        while unseen and unseen[0].time + self.delay <= time:
            change = unseen.popleft()
            self._count_plus_time(change.time + self.delay)
            self._see(change.cars)
            seen.append(change)
            if seen[1].time < time - 2 * self.delay - _SHORTEST_MEMORY:
                seen.popleft()
        self._count_plus_time(time)

    def _count_plus_time(self, time: float) -> None:
        if time > self._time:
            if self.is_plus:
                self.plus_time += time - self._time
            self._time = time
