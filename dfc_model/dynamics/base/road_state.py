"""The state of a live road and its running totals, shared by every way of moving cars."""

import math
from array import array
from collections import deque
from typing import NamedTuple, Protocol

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.model.detector import Detector
from dfc_model.model.parameters import Parameters

EMPTY = 0
MINUS = 1
PLUS = 2
"""What a site holds: nothing, or a car that entered under α− or α+."""
_SHORTEST_MEMORY = 2000.0  # of n, so that a delay can be switched on, or lengthened
_LONG_AGO = -2.0  # a car that was placed on the road has not just hopped


class Totals(NamedTuple):
    """Integrals over the whole life of a road."""

    time: float
    occupied_time: Floats
    exits: float
    plus_time: float


class Trip(NamedTuple):
    """When one car entered and left. A car that was there at the start has no entry time."""

    entered: float | None
    left: float | None = None


class _Change(NamedTuple):
    """The detector's n became `cars` at this time."""

    time: float
    cars: int


class RoadState:
    """The cars on one road, and its totals. Python indexes plain arrays faster than NumPy's."""

    def __init__(self, occupied: Bools, regime: int, is_ring: bool = False) -> None:
        self.is_ring = is_ring
        self.cars = bytearray(occupied.astype(np.uint8) * regime)
        self.speeds = np.zeros(len(occupied), np.int64)
        self.arrived = array("d", [_LONG_AGO]) * len(occupied)
        self.finished_stays = array("d", [0.0]) * (3 * len(occupied))
        self.stays()[regime] = np.where(occupied, _LONG_AGO, 0.0)  # cancels the time before 0
        self.entry_times: deque[float | None] = deque([None] * int(occupied.sum()))
        self.time = 0.0
        self.exits = 0
        self.n_star = 0
        self.followed: int | None = None  # cars are numbered in the order in which they exit
        self.finished_trip: Trip | None = None
        self._plus_time = 0.0
        self._counted_until = 0.0
        self.delay = 0.0
        self._place_detector(Detector.whole(len(occupied)))

    def _place_detector(self, detector: Detector) -> None:
        """It has no past, so its n counts as constant up to now."""
        self.detector = detector
        self._counted = self._cars_on_detector()
        self.seen = self._counted
        """`seen` is the n that the controller goes by."""
        self._seen_changes = deque([_Change(-math.inf, self._counted)])
        self._unseen_changes = deque[_Change]()

    def _cars_on_detector(self) -> int:
        first_bond, last_bond, _ = self.detector
        return self.detector.length - self.cars.count(EMPTY, first_bond, last_bond)

    @property
    def count(self) -> int:
        return len(self.entry_times)

    def regimes(self) -> Ints:
        """A writable view of `cars`."""
        return np.frombuffer(self.cars, np.uint8)

    @property
    def regime(self) -> int:
        """What a car that entered now would be."""
        return PLUS if self.seen >= self.n_star else MINUS

    def stays(self) -> Floats:
        """A writable view of `finished_stays`, as [regime, site]."""
        return np.frombuffer(self.finished_stays).reshape(3, -1)

    def occupied_time(self, regime: int) -> Floats:
        """How long each site has held cars of one regime."""
        since_arrival = self.time - np.frombuffer(self.arrived)
        total: Floats = self.stays()[regime] + np.where(self.regimes() == regime, since_arrival, 0)
        return total

    @property
    def next_delayed_change(self) -> float:
        """When the controller next learns of a change of n that has already happened."""
        return self._unseen_changes[0].time + self.delay if self._unseen_changes else math.inf

    def enter(self, time: float, regime: int) -> None:
        self.cars[0] = regime
        self.arrived[0] = time
        self.entry_times.append(time)
        self.note_passing(0, time)

    def leave(self, time: float) -> None:
        """Record that the leading car has left, or on a ring that it has begun another lap."""
        entered = self.entry_times.popleft()
        if self.is_ring:
            self.entry_times.append(time)
        if self.followed == self.exits:
            self.finished_trip = Trip(entered, time)
            if self.is_ring:  # it goes on as the last of the cars
                self.followed = self.exits + self.count
        self.exits += 1
        if not self.is_ring:
            self.note_passing(len(self.cars), time)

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
        """Queue a new n for the controller, which hears of it after the delay."""
        self._counted = cars
        self._unseen_changes.append(_Change(time, cars))
        self.see_until(time)

    def see_until(self, time: float) -> None:
        """Bring `seen`, and the time under α+, up to a time before which n is known."""
        unseen = self._unseen_changes
        seen = self._seen_changes
        while unseen and unseen[0].time + self.delay <= time:
            change = unseen.popleft()
            self._count_plus_time(change.time + self.delay)
            self.seen = change.cars
            seen.append(change)
            if seen[1].time < time - 2 * self.delay - _SHORTEST_MEMORY:
                seen.popleft()
        self._count_plus_time(time)

    def _count_plus_time(self, time: float) -> None:
        if time > self._counted_until:
            if self.seen >= self.n_star:
                self._plus_time += time - self._counted_until
            self._counted_until = time

    def control(self, n_star: int, detector: Detector, delay: float) -> None:
        """Go by another threshold, detector and delay. Beyond its memory, n counts as constant."""
        self.see_until(self.time)
        if detector != self.detector:
            self._place_detector(detector)
        self.n_star = n_star
        self.delay = delay
        seen = self._seen_changes
        while len(seen) > 1 and seen[-1].time + delay > self.time:
            self._unseen_changes.appendleft(seen.pop())
        self.seen = seen[-1].cars
        self.see_until(self.time)

    def toggle(self, site: int) -> None:
        """Put a car on a ring's empty site, or take the one that is there off."""
        cars_ahead = int(np.count_nonzero(self.regimes()[site + 1 :]))
        if self.cars[site]:
            self._take_off(site, cars_ahead)
        else:
            self._put_on(site, cars_ahead)
        self.arrived[site] = self.time
        self.speeds[site] = 0
        self.count_again(self.time)

    def _take_off(self, site: int, cars_ahead: int) -> None:
        self.stays()[self.cars[site], site] += self.time - self.arrived[site]
        self.cars[site] = EMPTY
        del self.entry_times[cars_ahead]
        number = self.exits + cars_ahead
        if self.followed == number:
            self.followed = None
        elif self.followed is not None and self.followed > number:
            self.followed -= 1

    def _put_on(self, site: int, cars_ahead: int) -> None:
        self.cars[site] = MINUS
        self.entry_times.insert(cars_ahead, None)
        if self.followed is not None and self.followed >= self.exits + cars_ahead:
            self.followed += 1

    def totals(self) -> Totals:
        self.see_until(self.time)
        occupied_time = self.occupied_time(MINUS) + self.occupied_time(PLUS)
        return Totals(self.time, occupied_time, self.exits, self._plus_time)


class Mover(Protocol):
    """What moves a live road. Its random numbers ignore the cars, so that twins stay in step."""

    def retune(self, parameters: Parameters, entry_rates: Floats, state: RoadState) -> None: ...

    def advance(self, state: RoadState, until: float, one_move: bool) -> None:
        """Run up to `until`, or with `one_move` only until something moves."""
