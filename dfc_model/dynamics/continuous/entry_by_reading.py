"""The entry step of the passage times under a detector or a delay: the rate is α(n(t − τ)).

Cars are numbered in their order on the road. If the controller has heard of i entries to its
detector and j exits from it, it sees n = i − j. Those of all earlier cars are known when a car is
to enter the road. So its rate is a known step function of time, which is integrated until it has
used up an Exp(1) budget.
"""

import math
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.kernels.batch import Chunk, Passings
from dfc_model.kernels.compiling import inlined
from dfc_model.model.detector import Detector
from dfc_model.model.entrance import Entrance


class EntryByReading(NamedTuple):
    """What the controllers of a batch know. Cars are numbered from 0, the leader at the start.

    Attributes:
        rates: α(n).
        entered, left: When each car passed the detector's first and its last bond, as
            [replica, offset + car]. The places before `offset` are for cars of earlier chunks.
        entries_seen, exits_seen: By replica, the place in those of the first unheard-of passing.
        first_new: By replica, the first car that is not yet on the road.
        first_to_enter, first_to_leave: The first cars that have yet to pass those two bonds.
    """

    rates: Floats
    entered: Floats
    left: Floats
    entries_seen: Ints
    exits_seen: Ints
    first_new: Ints
    first_to_enter: Ints
    first_to_leave: Ints
    offset: int
    delay: float
    detector: Detector

    @classmethod
    def of(cls, entrance: Entrance, chunk: Chunk, cars: int) -> "EntryByReading":
        """At the start of a chunk, in which at most so many `cars` can pass."""
        detector = entrance.detector
        delay = entrance.delay
        first_new, first_to_enter, first_to_leave = (
            np.count_nonzero(chunk.cells[:, bond:], axis=1)
            for bond in (0, detector.first_bond, detector.last_bond)
        )
        recent_entries = [each.entries[each.entries > -delay] for each in chunk.past]
        recent_exits = [each.exits[each.exits > -delay] for each in chunk.past]
        offset = 1 + max(map(len, recent_entries + recent_exits))
        entered, entries_seen = _timetable(recent_entries, offset + first_to_enter, offset + cars)
        left, exits_seen = _timetable(recent_exits, offset + first_to_leave, offset + cars)
        return cls(
            rates=entrance.rates,
            entered=entered,
            left=left,
            entries_seen=entries_seen,
            exits_seen=exits_seen,
            first_new=first_new,
            first_to_enter=first_to_enter,
            first_to_leave=first_to_leave,
            offset=offset,
            delay=delay,
            detector=detector,
        )

    def passings(self, cars: int, horizon: float) -> list[Passings]:
        """When cars entered and left each replica's detector in this chunk."""
        own = slice(self.offset, self.offset + cars)
        pairs = zip(self.entered, self.left, strict=True)
        return [
            Passings.of_cars(np.array([entry_times[own], exit_times[own]]), horizon)
            for entry_times, exit_times in pairs
        ]

    def plus_time(self, cars: int, n_star: int, duration: float) -> Floats:
        """The time under α+: from entry m to the next, n ≥ N* until car m + 1 − N* has left."""
        end = self.offset + cars
        last = duration - self.delay
        times = np.zeros(len(self.entered))
        if end <= n_star:
            return times
        for replica in range(len(times)):
            entries = np.clip(self.entered[replica][n_star - 1 : end], -self.delay, last)
            exits = self.left[replica][: end - n_star]
            spans = np.minimum(entries[1:], exits) - entries[:-1]
            times[replica] = np.maximum(spans, 0).sum()
        return times


def _timetable(recent: list[Floats], ends: Ints, size: int) -> tuple[Floats, Ints]:
    """Each replica's times up to its index in `ends`, and the index of the first unseen one.

    What the controller has seen lies at −∞, and the next one, which is not yet known, at +∞.
    """
    times = np.empty((len(recent), size))
    first_unseen = np.empty(len(recent), int)
    for replica, (unseen, end) in enumerate(zip(recent, ends.tolist(), strict=True)):
        begin = end - len(unseen)
        times[replica, :begin] = -math.inf
        times[replica, begin:end] = unseen
        times[replica, end] = math.inf
        first_unseen[replica] = begin
    return times, first_unseen


@inlined
def enter_next_car(
    state: EntryByReading,
    car: int,
    times: Floats,
    budgets: Floats,
    entries: Floats,
    exits: Floats,
    horizon: float,
    steps: bool,
) -> None:
    """Turn `times`, at which site 1 is free in each replica, into the times at which `car` enters.

    `entries` and `exits` are the times at which the car ahead passes the detector's two bonds. With
    `steps`, an entry is rounded up to a whole step.

    The loop walks through the changes of n that the controller hears of, in their order. Between
    two of them the rate is constant, and spends the budget. The car enters where that runs out.
    """
    rates = state.rates
    entered = state.entered
    left = state.left
    entries_seen = state.entries_seen
    exits_seen = state.exits_seen
    first_new = state.first_new
    first_to_enter = state.first_to_enter
    first_to_leave = state.first_to_leave
    delay = state.delay
    index = state.offset + car
    last = horizon - delay
    for replica in range(len(times)):
        entry_times = entered[replica]
        exit_times = left[replica]
        if car > first_to_enter[replica]:
            entry_times[index - 1] = entries[replica]
            entry_times[index] = math.inf
        if car > first_to_leave[replica]:
            exit_times[index - 1] = exits[replica]
            exit_times[index] = math.inf
        if car < first_new[replica]:
            times[replica] = 0.0
            continue
        time = times[replica] - delay
        entry = horizon
        if time < last:
            i = entries_seen[replica]
            j = exits_seen[replica]
            budget = budgets[replica]
            while True:
                next_entry = entry_times[i]
                next_exit = exit_times[j]
                change = next_entry if next_entry < next_exit else next_exit
                wait = change - time
                rate = rates[i - j]
                wait = wait if wait > 0.0 else 0.0
                if (budget < wait * rate) | (change >= last):
                    break
                budget = budget - wait * rate
                time = change if change > time else time
                # One of the two moves on. A branch here would be a coin toss for the processor.
                i += next_entry <= next_exit
                j += next_entry > next_exit
            end = time + budget / rate
            entries_seen[replica] = i
            exits_seen[replica] = j
            if end < last:
                entry = math.floor(end) + delay + 1.0 if steps else end + delay
        times[replica] = entry
