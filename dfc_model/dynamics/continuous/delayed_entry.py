"""The entry step of the passage times under a delay: the rate at time t is α(N(t − τ)).

Cars are numbered in their order on the road. If the controller has heard of i entries and j exits,
it sees N = i − j. All earlier entries and exits are known when a car is to enter, so its rate is a
known step function of time, which is integrated until it has used up an Exp(1) budget.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from dfc_model.kernels.batch import Passings, Past
from dfc_model.model.arrays import Floats, Ints


class DelayedEntry(NamedTuple):
    """The times of all entries and exits, and how many of each the controller has seen.

    The arrays may be nested lists, which plain Python indexes faster.
    """

    rates: Any
    entered: Any
    """[replica, offset + car]. The places before `offset` are for cars of earlier chunks."""
    left: Any
    entries_seen: Any
    exits_seen: Any
    first_new: Any
    """For each replica, the number of the first car that is not yet on the road."""
    offset: int
    delay: float

    @classmethod
    def of(cls, rates: Floats, delay: float, counts: Ints, past: Past, cars: int) -> "DelayedEntry":
        """`counts` is N of each replica now, and `cars` the most that can pass in the chunk."""
        recent = [[times[times > -delay] for times in replica] for replica in past]
        offset = 1 + max(len(times) for replica in recent for times in replica)
        times, seen = np.empty((2, len(counts), offset + cars)), np.empty((2, len(counts)), int)
        for replica, count in enumerate(counts.tolist()):
            for kind, end in enumerate((offset + count, offset)):
                seen[kind, replica] = begin = end - len(recent[replica][kind])
                times[kind, replica, :begin] = -math.inf
                times[kind, replica, begin : end + 1] = np.append(recent[replica][kind], math.inf)
        return cls(rates, times[0], times[1], seen[0], seen[1], counts, offset, delay)

    def as_lists(self) -> "DelayedEntry":
        known, size = self.offset + int(self.first_new.max()) + 1, self.entered.shape[1]
        entered, left = (
            [replica + [math.inf] * (size - known) for replica in times[:, :known].tolist()]
            for times in (self.entered, self.left)
        )
        lists = (each.tolist() for each in (self.entries_seen, self.exits_seen, self.first_new))
        return DelayedEntry(self.rates.tolist(), entered, left, *lists, self.offset, self.delay)  # type: ignore[call-arg]

    def passings(self, cars: int, horizon: float) -> list[Passings]:
        """Each replica's entries and exits in this chunk."""
        own = slice(self.offset, self.offset + cars)
        pairs = zip(self.entered, self.left, strict=True)
        return [Passings.of_cars(np.array([ins[own], outs[own]]), horizon) for ins, outs in pairs]

    def plus_time(self, cars: int, n_star: int, duration: float) -> Floats:
        """The time under α+: from entry m to the next, N ≥ N* until car m + 1 − N* has left."""
        end, last = self.offset + cars, duration - self.delay
        times = np.zeros(len(self.entered))
        for replica in range(len(times)) if end > n_star else ():
            entries = np.clip(self.entered[replica][n_star - 1 : end], -self.delay, last)
            exits = self.left[replica][: end - n_star]
            times[replica] = np.maximum(np.minimum(entries[1:], exits) - entries[:-1], 0).sum()
        return times


def enter_next_car(
    state: DelayedEntry, car: int, times: Any, budgets: Any, exits: Any, horizon: float, steps: bool
) -> None:
    """Turn `times`, at which site 1 is free in each replica, into the times at which `car` enters.

    `exits` are those of the car ahead. With `steps`, an entry is rounded up to a whole step.
    """
    rates, entered, left, entries_seen, exits_seen, first_new, offset, delay = state
    index, last = offset + car, horizon - delay
    for replica in range(len(times)):
        ins, outs = entered[replica], left[replica]
        if car:
            outs[index - 1], outs[index] = exits[replica], math.inf
        if car < first_new[replica]:
            times[replica] = 0.0
            continue
        time, entry = times[replica] - delay, horizon
        if time < last:
            i, j, budget = entries_seen[replica], exits_seen[replica], budgets[replica]
            while True:
                up, down = ins[i], outs[j]
                change = up if up < down else down
                wait, rate = change - time, rates[i - j]
                wait = wait if wait > 0.0 else 0.0
                if (budget < wait * rate) | (change >= last):
                    break
                budget, time = budget - wait * rate, change if change > time else time
                i, j = i + (up <= down), j + (up > down)  # a branch here would be a coin toss
            end = time + budget / rate
            entries_seen[replica], exits_seen[replica] = i, j
            if end < last:
                entry = math.floor(end) + delay + 1.0 if steps else end + delay
        times[replica] = ins[index] = entry
        ins[index + 1] = math.inf
