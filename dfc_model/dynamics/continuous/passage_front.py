"""Passage times on one live road, for all cars at once.

A car with room hops at

    max(its arrival, the time when the next site was vacated) + wait.

One round makes that hop for every car that has room, each at a time of its own, and about one
round passes a time unit. The k-th wait on a bond is a hash of the bond and k, so the order of
the work decides nothing: a seed gives one history however it is cut, and a twin the same waits.
"""

import math
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools
from dfc_model.dynamics.base.road_state import RoadState
from dfc_model.dynamics.continuous.front_kernel import hop_once
from dfc_model.kernels.hashes import STRIDE
from dfc_model.model.parameters import Parameters

_Passings = dict[int, deque[float]]
"""For each of the detector's bonds but the entrance, the times that it has yet to be told."""


_Round = Callable[[Bools, float], float]
"""`hop_once` for this road: it takes `is_due` and `until`."""


class _SlowBond(NamedTuple):
    """The bottleneck's bond, by the index of the site that it leaves, or −1 if there is none."""

    site_index: int = -1
    mean_wait: float = 1.0


class PassageFront:
    """Moves the live road by passage times, which is quicker than clocks on a long one."""

    def __init__(self, parameters: Parameters, rng: np.random.Generator) -> None:
        self._keys = rng.integers(0, 2**64, parameters.length - 1, np.uint64)
        self._entry_rng, self._exit_rng = rng.spawn(2)
        self._vacated = np.empty(0)
        self._bottleneck = _SlowBond()

    def retune(self, parameters: Parameters, state: RoadState) -> None:
        """Waits have no memory, so both ends and the bottleneck may begin theirs afresh."""
        if not len(self._vacated):
            self._vacated = np.full(parameters.length, state.time)
        mean_wait = 1 / max(parameters.bottleneck, 1e-100)
        bottleneck = _SlowBond(parameters.bottleneck_site - 1, mean_wait)
        if bottleneck != self._bottleneck:
            for site in {bottleneck.site_index, self._bottleneck.site_index} - {-1}:
                self._vacated[site + 1] = state.time
                self._keys[site : site + 1] += STRIDE
        self._bottleneck = bottleneck
        self._beta = parameters.beta
        self._entry_since = state.time
        self._exit_since = state.time
        self._entry_budget = self._entry_rng.standard_exponential()
        self._exit_budget = self._exit_rng.standard_exponential()

    def advance(self, state: RoadState, until: float, one_move: bool) -> None:
        """Repeat rounds of hops, an exit and an entry, until none of them is due any more."""
        is_due = np.ones(len(self._keys), bool)
        hop = partial(
            hop_once,
            state.regimes(),
            np.frombuffer(state.arrived),
            self._vacated,
            np.frombuffer(state.finished_stays),
            self._keys,
            *self._bottleneck,
        )
        if one_move:
            until = self._time_of_first_move(state, hop, until)
        first_bond, last_bond, _ = state.entrance.detector
        passings: _Passings = {bond: deque() for bond in (first_bond, last_bond) if bond}
        while True:
            has_hops = self._hop(hop, is_due, passings, until)
            has_left = self._let_out(state, passings, until)
            has_entered = self._let_in(state, passings, is_due, until)
            if not (has_hops or has_left or has_entered):
                break
        while any(passings.values()):
            _tell_the_earliest(state, passings)
        state.time = until

    def _hop(self, hop: _Round, is_due: Bools, passings: _Passings, until: float) -> bool:
        """One round, in which at most one car passes each bond."""
        before = [(bond, self._vacated[bond - 1]) for bond in passings]
        has_hops = hop(is_due, until) < math.inf
        for bond, time in before:
            if self._vacated[bond - 1] != time:
                passings[bond].append(self._vacated.item(bond - 1))
        return has_hops

    def _time_of_first_move(self, state: RoadState, hop: _Round, until: float) -> float:
        """On the way, the controller hears of the changes that come before that move."""
        first_hop = hop(np.ones(len(self._keys), bool), -math.inf)  # No car is due by then.
        first_hop = min(first_hop, until, self._exit_time(state))
        while (change := state.entrance.next_delayed_change) < min(
            first_hop, self._entry_time(state)
        ):
            self.advance(state, change, one_move=False)
            state.entrance.see_until(change)
        return min(first_hop, self._entry_time(state))

    def _exit_time(self, state: RoadState) -> float:
        if not (state.cars[-1] and self._beta):
            return math.inf
        return max(state.arrived[-1], self._exit_since) + self._exit_budget / self._beta

    def _entry_time(self, state: RoadState) -> float:
        """When the next car enters, unless the entry rate changes first."""
        rate = state.entrance.rate
        if state.cars[0] or not rate:
            return math.inf
        return max(float(self._vacated[0]), self._entry_since) + self._entry_budget / rate

    def _let_out(self, state: RoadState, passings: _Passings, until: float) -> bool:
        """Let the leading car out if it is due. If the detector counts that, it is told later."""
        time = self._exit_time(state)
        if time > until:
            return False
        state.stays()[state.cars[-1], -1] += time - state.arrived[-1]
        state.cars[-1] = 0
        self._vacated[-1] = time
        self._exit_budget = self._exit_rng.standard_exponential()
        if len(state.cars) in passings:
            passings[len(state.cars)].append(time)
        else:
            state.leave(time)
        return True

    def _let_in(self, state: RoadState, passings: _Passings, is_due: Bools, until: float) -> bool:
        """The entry rate depends on n, so a car enters only once all earlier passings are known."""
        if state.cars[0]:
            return False
        while True:
            entry = self._entry_time(state)
            change = state.entrance.next_delayed_change
            passing, _ = _earliest(passings)
            time = min(entry, change, passing)
            if time > until:
                return False
            for bond, times in passings.items():
                if not times and self._may_pass(state, bond, is_due, time, until):
                    return False
            if passing < min(entry, change):
                self._spend_budget(state, passing)
                _tell_the_earliest(state, passings)
            elif change < entry:
                self._spend_budget(state, change)
                state.entrance.see_until(change)
            else:
                state.enter(time, state.regime)
                self._entry_budget = self._entry_rng.standard_exponential()
                return True

    def _spend_budget(self, state: RoadState, time: float) -> None:
        """The entry rate is about to change, so take what it has used off the Exp(1) budget."""
        since = max(float(self._vacated[0]), self._entry_since)
        if time > since:
            self._entry_budget -= (time - since) * state.entrance.rate
            self._entry_since = time

    def _may_pass(
        self, state: RoadState, bond: int, is_due: Bools, time: float, until: float
    ) -> bool:
        """Whether the next car could still turn out to pass this bond before `time`.

        It cannot move before the front of the unbroken line of cars in which it stands.
        """
        car = len(state.cars[:bond].rstrip(b"\0")) - 1
        if car < 0:
            return False
        gap = state.cars.find(0, car)
        may_move = self._exit_time(state) <= until if gap < 0 else is_due[gap - 1]
        return bool(may_move and state.arrived[car] < time)


def _earliest(passings: _Passings) -> tuple[float, int]:
    """The time and the bond of the first passing that the detector has yet to be told."""
    waiting = [(times[0], bond) for bond, times in passings.items() if times]
    return min(waiting) if waiting else (math.inf, 0)


def _tell_the_earliest(state: RoadState, passings: _Passings) -> None:
    time, bond = _earliest(passings)
    passings[bond].popleft()
    if bond == len(state.cars):
        state.leave(time)
    else:
        state.entrance.note_passing(bond, time)
