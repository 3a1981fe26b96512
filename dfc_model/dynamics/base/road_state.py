"""The state of a live road and its running totals, shared by every way of moving cars."""

from array import array
from collections import deque
from typing import NamedTuple, Protocol

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.base.live_entrance import LiveEntrance
from dfc_model.model.entrance import Entrance
from dfc_model.model.parameters import Parameters

EMPTY = 0
MINUS = 1
PLUS = 2
"""What a site holds: nothing, or a car that entered under α− or α+."""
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


class RoadState:
    """The cars on one road, and its totals. Python indexes plain arrays faster than NumPy's."""

    def __init__(self, occupied: Bools, entrance: Entrance, is_ring: bool = False) -> None:
        regime = PLUS if entrance.is_plus_for(occupied) else MINUS
        self.is_ring = is_ring
        self.cars = bytearray(occupied.astype(np.uint8) * regime)
        self.arrived = array("d", [_LONG_AGO]) * len(occupied)
        self.finished_stays = array("d", [0.0]) * (3 * len(occupied))
        self.stays()[regime] = np.where(occupied, _LONG_AGO, 0.0)  # cancels the time before 0
        self.entry_times: deque[float | None] = deque([None] * int(occupied.sum()))
        self.time = 0.0
        self.exits = 0
        self.followed: int | None = None  # cars are numbered in the order in which they exit
        self.finished_trip: Trip | None = None
        self.entrance = LiveEntrance(entrance, self.cars)

    @property
    def count(self) -> int:
        return len(self.entry_times)

    def regimes(self) -> Ints:
        """A writable view of `cars`."""
        return np.frombuffer(self.cars, np.uint8)

    @property
    def regime(self) -> int:
        """What a car that entered now would be."""
        return PLUS if self.entrance.is_plus else MINUS

    def stays(self) -> Floats:
        """A writable view of `finished_stays`, as [regime, site]."""
        return np.frombuffer(self.finished_stays).reshape(3, -1)

    def occupied_time(self, regime: int) -> Floats:
        """How long each site has held cars of one regime."""
        since_arrival = self.time - np.frombuffer(self.arrived)
        total: Floats = self.stays()[regime] + np.where(self.regimes() == regime, since_arrival, 0)
        return total

    def enter(self, time: float, regime: int) -> None:
        self.cars[0] = regime
        self.arrived[0] = time
        self.entry_times.append(time)
        self.entrance.note_passing(0, time)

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
            self.entrance.note_passing(len(self.cars), time)

    def toggle(self, site: int) -> None:
        """Put a car on a ring's empty site, or take the one that is there off."""
        cars_ahead = int(np.count_nonzero(self.regimes()[site + 1 :]))
        if self.cars[site]:
            self._take_off(site, cars_ahead)
        else:
            self._put_on(site, cars_ahead)
        self.arrived[site] = self.time
        self.entrance.count_again(self.time)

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
        self.entrance.see_until(self.time)
        occupied_time = self.occupied_time(MINUS) + self.occupied_time(PLUS)
        return Totals(self.time, occupied_time, self.exits, self.entrance.plus_time)


class Mover(Protocol):
    """What moves a live road. Its random numbers ignore the cars, so that twins stay in step."""

    def retune(self, parameters: Parameters, state: RoadState) -> None: ...

    def advance(self, state: RoadState, until: float, one_move: bool) -> None:
        """Run up to `until`, or with `one_move` only until something moves."""
