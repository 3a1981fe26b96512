"""Continuous time by Harris's construction: every bond has a Poisson clock of its own.

A tick moves a car if there is one and it has room. The entrance ticks at the largest entry rate,
and a tick is accepted with probability α(N) over that rate. Ticks are drawn in blocks of fixed
size, so that a seed gives the same history however it is cut into frames.
"""

from array import array
from bisect import bisect_right

import numpy as np

from dfc_model.dynamics.base.road_state import RoadState
from dfc_model.model.parameters import Parameters

_BLOCK = 2048
_ENTRANCE = -1


class BondClocks:
    """A bond goes by the index of the site that it leaves, which is −1 for the entrance.

    A detector's bond i goes by −1 − i instead, so that no other hop has to look out for it.
    """

    def __init__(self, parameters: Parameters, rng: np.random.Generator) -> None:
        self._rng = rng
        self._length = parameters.length

    def retune(self, parameters: Parameters, state: RoadState) -> None:
        self._entry_clock = parameters.law.top_rate
        self._bottleneck = parameters.bottleneck
        self._bottleneck_site = parameters.bottleneck_site
        self._total_rate = self._entry_clock + self._length - 1 + parameters.ends.exit_rate
        first_bond, last_bond, _ = state.entrance.detector
        self._counted_bonds = {first_bond, last_bond} - {0, self._length}
        self._draw(state.time)  # the clocks have no memory, so old ticks can be dropped

    def _draw(self, time: float) -> None:
        """Draw the next block of ticks: when each falls, and on which bond."""
        gaps = self._rng.standard_exponential(_BLOCK) / max(self._total_rate, 1e-100)
        # A mark is uniform over all the clocks laid end to end, with the entrance's below 0.
        marks = self._rng.random(_BLOCK) * self._total_rate - self._entry_clock
        if site := self._bottleneck_site:
            is_refused = (site - 1 + self._bottleneck <= marks) & (marks < site)
            marks[is_refused] = -np.inf  # such a tick goes to no bond at all
        self._marks = marks
        self._times = array("d", (time + gaps.cumsum()).tobytes())
        sites = np.floor(marks).clip(_ENTRANCE, self._length - 1)
        for bond in self._counted_bonds:
            sites[sites == bond - 1] = _ENTRANCE - bond
        self._sites = array("i", sites.astype("i").tobytes())
        self._next = 0

    def advance(self, state: RoadState, until: float, one_move: bool) -> None:
        while True:
            end = bisect_right(self._times, until, self._next)
            moved_at = self._play(state, end, one_move)
            if moved_at is not None:
                state.time = moved_at
                return
            if end < _BLOCK:
                state.time = until
                return
            self._draw(self._times[-1])

    def _play(self, state: RoadState, end: int, one_move: bool) -> float | None:
        """Play the ticks before index `end`. With `one_move`, return the time of the first move.

        This loop is the live road's whole cost, so it calls no helper for an ordinary hop.
        """
        cars = state.cars
        arrived = state.arrived
        stays = state.finished_stays
        times = self._times
        length = self._length
        last = self._length - 1
        for tick, site in enumerate(self._sites[self._next : end], self._next):
            if site < 0:
                if site == _ENTRANCE:
                    has_moved = self._try_entry(state, times[tick], -self._marks.item(tick))
                else:
                    has_moved = _try_counted_hop(state, times[tick], bond=_ENTRANCE - site)
                if not has_moved:
                    continue
            else:
                regime = cars[site]
                if not regime or (site < last and cars[site + 1]):
                    continue
                time = times[tick]
                if site < last:
                    cars[site + 1] = regime
                    arrived[site + 1] = time
                else:
                    if state.is_ring:
                        if cars[0]:
                            continue
                        cars[0] = regime
                        arrived[0] = time
                    state.leave(time)
                stays[regime * length + site] += time - arrived[site]
                cars[site] = 0
            if one_move:
                self._next = tick + 1
                return float(times[tick])
        self._next = end
        return None

    def _try_entry(self, state: RoadState, time: float, least_rate: float) -> bool:
        if state.entrance.delay:
            state.entrance.see_until(time)
        if state.cars[0] or least_rate > state.entrance.rate:
            return False
        state.enter(time, state.regime)
        return True


def _try_counted_hop(state: RoadState, time: float, bond: int) -> bool:
    site = bond - 1
    regime = state.cars[site]
    if not regime or state.cars[site + 1]:
        return False
    state.finished_stays[regime * len(state.cars) + site] += time - state.arrived[site]
    state.cars[site] = 0
    state.cars[site + 1] = regime
    state.arrived[site + 1] = time
    state.entrance.note_passing(bond, time)
    return True
