"""The state of a live road and its running totals, shared by every way of moving cars."""

from array import array
from collections import deque
from typing import NamedTuple, Protocol

import numpy as np

from dfc_model.model.arrays import Bools, Floats, Ints
from dfc_model.model.parameters import Parameters

EMPTY, MINUS, PLUS = 0, 1, 2
"""What a site holds: nothing, or a car that entered under α− or α+."""
_LONG_AGO = -2.0  # a car that was placed on the road has not just hopped


class Totals(NamedTuple):
    """Integrals over the whole life of a road."""

    time: float
    occupied_time: Floats
    exits: float
    plus_time: float


class Trip(NamedTuple):
    """A car that was already on the road at the start has no entry time."""

    entered: float | None
    left: float | None = None


class RoadState:
    """Plain arrays, as the event loop indexes them faster than NumPy's."""

    def __init__(self, occupied: Bools, regime: int) -> None:
        self.cars = bytearray(occupied.astype(np.uint8) * regime)
        self.speeds = np.zeros(len(occupied), np.int64)
        self.arrived = array("d", [_LONG_AGO]) * len(occupied)
        self.finished_stays = array("d", [0.0]) * (3 * len(occupied))
        self.stays()[regime] = occupied * _LONG_AGO
        self.entry_times: deque[float | None] = deque([None] * int(occupied.sum()))
        self.time = 0.0
        self.exits = 0
        self.n_star = 0
        self.followed: int | None = None  # cars are numbered in the order in which they exit
        self.finished_trip: Trip | None = None
        self._plus_time = 0.0
        self._counted_until = 0.0

    @property
    def count(self) -> int:
        return len(self.entry_times)

    def regimes(self) -> Ints:
        """A writable view of `cars`."""
        return np.frombuffer(self.cars, np.uint8)

    @property
    def regime(self) -> int:
        """What a car that entered now would be."""
        return PLUS if self.count >= self.n_star else MINUS

    def stays(self) -> Floats:
        """A writable view of `finished_stays`, as [regime, site]."""
        return np.frombuffer(self.finished_stays).reshape(3, -1)

    def occupied_time(self, regime: int) -> Floats:
        """How long each site has held cars of one regime."""
        present = (self.time - np.frombuffer(self.arrived)) * (self.regimes() == regime)
        total: Floats = self.stays()[regime] + present
        return total

    def enter(self, time: float, regime: int) -> None:
        self.count_plus_time(time)
        self.cars[0], self.arrived[0] = regime, time
        self.entry_times.append(time)

    def leave(self, time: float) -> None:
        """Record that the leading car, already taken off its site, has left."""
        self.count_plus_time(time)
        entered = self.entry_times.popleft()
        if self.followed == self.exits:
            self.finished_trip = Trip(entered, time)
        self.exits += 1

    def count_plus_time(self, time: float) -> None:
        """Call this before N or N* changes."""
        if len(self.entry_times) >= self.n_star:
            self._plus_time += time - self._counted_until
        self._counted_until = time

    def totals(self) -> Totals:
        self.count_plus_time(self.time)
        occupied_time = self.occupied_time(MINUS) + self.occupied_time(PLUS)
        return Totals(self.time, occupied_time, self.exits, self._plus_time)


class Mover(Protocol):
    """Draws the same random numbers whatever the state holds, so that twins stay in step."""

    def retune(self, parameters: Parameters, entry_rates: Floats, state: RoadState) -> None: ...

    def advance(self, state: RoadState, until: float, one_move: bool) -> None:
        """Run up to `until`, or with `one_move` only until something moves."""
