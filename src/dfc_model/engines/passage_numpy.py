"""Passage times in NumPy.

With S(i) the sum of a car's waits up to site i, the recursion unrolls to

    T(n, i) = S(i) + max over j ≤ i of (T(n−1, j+1) − S(j−1)),

so a car's whole trip is one running maximum. All else is done for a block of cars at once.
"""

import numpy as np

from dfc_model.arrays import Bools, Floats, Ints
from dfc_model.engines.base import Stretch
from dfc_model.engines.passage import Clocks

_BLOCK_VALUES = 50_000  # a block's arrays stay in the CPU's cache
_MAX_BLOCK_CARS = 64


def pass_cars(
    clocks: Clocks,
    starts: Floats,
    length: int,
    horizon: float,
    seed: np.random.SeedSequence,
    stop: Bools,
) -> Stretch:
    rng = np.random.Generator(np.random.SFC64(seed))
    lanes = starts.shape[1]
    result = Stretch.blank(lanes, length)
    gate = _Gate(clocks, lanes, length, horizon)
    ahead = np.zeros((lanes, length + 2))
    cars = min(_MAX_BLOCK_CARS, max(1, _BLOCK_VALUES // (lanes * length)))
    last = length  # the cars ahead let no one get further than this site
    while gate.is_open and not stop[0]:
        sites = starts[np.minimum(gate.car + np.arange(cars), len(starts) - 1)]
        first = max(1, int(sites.min()))
        # Column 0 is the entry and column k the departure from site first + k − 1.
        # The final column stands for what lies beyond `last`: a blockage, or the open exit.
        sums = _summed_waits(clocks, sites, np.arange(first, last + 1), length, rng)
        times = np.empty((cars, lanes, last - first + 3))
        times[:, :, -1] = 0 if last == length else horizon
        budgets = rng.standard_exponential((cars, lanes))
        leader = ahead[:, first - 1 : last + 2]
        for row, summed, budget, is_new in zip(times, sums, budgets, sites == 0, strict=True):
            trip = row[:, :-1]
            trip[:, 0] = gate.entry_time(leader[:, 1], budget) * is_new
            np.subtract(leader[:, 2:], summed[:, :-1], out=trip[:, 1:])
            np.maximum.accumulate(trip, axis=1, out=trip)
            trip += summed
            gate.record(trip[:, 0], trip[:, -1] if last == length else row[:, -1])
            leader = row
        np.minimum(times, horizon, out=times)
        ahead[:, first - 1 : last + 1] = times[-1, :, :-1]
        last = _tally(result, times[:, :, :-1], first, horizon)
    result.plus_time[:] = gate.plus_time
    return result


def _summed_waits(
    clocks: Clocks, starts: Floats, sites: Ints, length: int, rng: np.random.Generator
) -> Floats:
    waits = rng.standard_exponential((*starts.shape, len(sites) + 1))
    if clocks.mean_hop_wait != 1:
        waits *= clocks.mean_hop_wait
    if sites[-1] == length:
        waits[:, :, -1] *= clocks.mean_exit_wait / clocks.mean_hop_wait
    if clocks.discrete:
        np.floor(waits, out=waits)
        waits += 1
    if starts.any():
        waits[:, :, 1:] *= sites >= starts[:, :, None]
    waits[:, :, 0] = 0
    return np.cumsum(waits, axis=2, out=waits)


def _tally(result: Stretch, times: Floats, first: int, horizon: float) -> int:
    """Add a block of trips to the result, and return the last site that later cars can reach."""
    last = first + times.shape[2] - 2
    result.occupied_time[:, first - 1 : last] += np.diff(times.sum(axis=0), axis=1)
    has_left = times[:, :, -1] < horizon
    result.exits[:] += has_left.sum(axis=0)
    if has_left.all():
        return int(last)
    stands_on = first - 1 + (times < horizon).sum(axis=2)
    cars, lanes = np.nonzero(~has_left & (stands_on > 0))
    result.cells[lanes, stands_on[cars, lanes] - 1] = 1
    return min(last, max(1, int(stands_on[-1].max())))


class _Gate:
    """The entrance of every lane. It remembers the exits that decide the entry rate."""

    def __init__(self, clocks: Clocks, lanes: int, length: int, horizon: float) -> None:
        self.car = 0
        self.plus_time = np.zeros(lanes)
        self._clocks, self._horizon = clocks, horizon
        self._exits = np.zeros((length + 1, lanes))  # a ring, by car number
        self._entry = np.zeros(lanes)
        self._edges = np.full((len(clocks.thresholds) + 1, lanes), horizon)
        self._rates = clocks.entry_rates[:, None]
        self._lags = clocks.thresholds[:-1]

    @property
    def is_open(self) -> bool:
        return bool(self._entry.min() < self._horizon)

    def entry_time(self, ready: Floats, budget: Floats) -> Floats:
        """When the entry rate, integrated from `ready` on, has used up an Exp(1) budget."""
        edges = self._edges
        np.minimum(ready, self._horizon, out=edges[0])
        np.maximum(
            self._exits[(self.car - self._lags) % len(self._exits)], edges[0], out=edges[1:-1]
        )
        hazards = (edges[1:] - edges[:-1]) * self._rates
        used = np.zeros_like(hazards)
        np.add.accumulate(hazards[:-1], out=used[1:])
        candidates = edges[:-1] + (budget - used) / self._rates
        # The entry falls in the first span whose candidate comes before the span's end.
        candidates[(candidates >= edges[1:]) | (used > budget)] = self._horizon
        entry: Floats = np.minimum.reduce(candidates)
        return np.floor(entry) + 1 if self._clocks.discrete else entry

    def record(self, entry: Floats, exit_time: Floats) -> None:
        entry = np.minimum(entry, self._horizon)
        ring = len(self._exits)
        drops_below = self._exits[(self.car - self._clocks.n_star) % ring]
        self.plus_time += np.maximum(np.minimum(drops_below, entry) - self._entry, 0)
        np.minimum(exit_time, self._horizon, out=self._exits[self.car % ring])
        self._entry = entry
        self.car += 1
