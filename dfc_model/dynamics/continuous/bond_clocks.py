"""Continuous time by Harris's construction: every bond has a Poisson clock of its own.

A ring moves a car if there is one and it has room. The entrance rings at the largest entry rate,
and a ring is accepted with probability α(N) over that rate. Rings are drawn in blocks of fixed
size, so that a seed gives the same history however it is cut into frames.
"""

from bisect import bisect_right

import numpy as np

from dfc_model.dynamics.base.road_state import RoadState
from dfc_model.model.arrays import Floats
from dfc_model.model.bulk import PhasePoint
from dfc_model.model.parameters import Parameters

_BLOCK = 2048


class BondClocks:
    """Bond 0 is the entrance, and bond i leaves site i. On a ring, bond L leads to site 1."""

    def __init__(self, parameters: Parameters, rng: np.random.Generator) -> None:
        self._rng = rng
        self._length = parameters.length

    def retune(self, parameters: Parameters, entry_rates: Floats, state: RoadState) -> None:
        self._entry_rates: list[float] = entry_rates.tolist()
        self._entry_clock = parameters.law.top_rate(PhasePoint.of(parameters))
        exit_rate = parameters.beta
        if state.is_ring:
            self._entry_clock, exit_rate = 0.0, 1.0
        self._bottleneck, self._bottleneck_site = parameters.bottleneck, parameters.bottleneck_site
        self._total_rate = self._entry_clock + self._length - 1 + exit_rate
        self._draw(state.time)  # the clocks have no memory, so old rings can be dropped

    def _draw(self, time: float) -> None:
        gaps = self._rng.standard_exponential(_BLOCK) / max(self._total_rate, 1e-100)
        # A mark is uniform over all the clocks laid end to end, with the entrance's below 0.
        marks = self._rng.random(_BLOCK) * self._total_rate - self._entry_clock
        if site := self._bottleneck_site:  # the rings that it refuses go to no bond at all
            marks[(site - 1 + self._bottleneck <= marks) & (marks < site)] = -np.inf
        self._times: list[float] = (time + np.cumsum(gaps)).tolist()
        self._marks: list[float] = marks.tolist()
        self._bonds: list[int] = np.clip(np.floor(marks) + 1, 0, self._length).astype(int).tolist()
        self._next = 0

    def advance(self, state: RoadState, until: float, one_move: bool) -> None:
        while True:
            end = bisect_right(self._times, until, self._next)
            moved_at = self._ring(state, end, one_move)
            if moved_at is not None or end < _BLOCK:
                state.time = until if moved_at is None else moved_at
                return
            self._draw(self._times[-1])

    def _ring(self, state: RoadState, end: int, one_move: bool) -> float | None:
        """Play the rings before index `end`. With `one_move`, return the time of the first move."""
        cars, arrived, stays = state.cars, state.arrived, state.finished_stays
        times, length = self._times, self._length
        for ring, bond in enumerate(self._bonds[self._next : end], self._next):
            if bond == 0:
                if state.delay:
                    state.see_until(times[ring])
                if cars[0] or -self._marks[ring] > self._entry_rates[state.seen]:
                    continue
                state.enter(times[ring], state.regime)
            else:
                site = bond - 1
                if not cars[site] or (bond < length and cars[bond]):
                    continue
                time = times[ring]
                if bond < length:
                    cars[bond], arrived[bond] = cars[site], time
                else:
                    if state.is_ring:
                        if cars[0]:
                            continue
                        cars[0], arrived[0] = cars[site], time
                    state.leave(time)
                stays[cars[site] * length + site] += time - arrived[site]
                cars[site] = 0
            if one_move:
                self._next = ring + 1
                return times[ring]
        self._next = end
        return None
