"""Passage times in NumPy.

With S(i) the sum of a car's waits up to site i, the recursion unrolls to

    T(n, i) = S(i) + max over j ≤ i of (T(n−1, j+1) − S(j−1)),

so a car's whole trip is one running maximum. All else is done for a block of cars at once.
"""

from collections.abc import Iterator

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.continuous.entry_by_reading import EntryByReading, enter_next_car
from dfc_model.dynamics.continuous.passage_rates import PassageRates
from dfc_model.kernels.batch import Chunk, ChunkTotals, Passings

_BLOCK_VALUES = 50_000  # a block's arrays stay in the CPU's cache
_MAX_BLOCK_CARS = 64


def pass_cars(
    rates: PassageRates, chunk: Chunk, reading: EntryByReading | None
) -> tuple[ChunkTotals, int]:
    """What happened, and how many cars were followed. The chunk's duration is the horizon."""
    cells, horizon, seed, stop, log, *_ = chunk
    rng = np.random.Generator(np.random.SFC64(seed))
    replicas, length = cells.shape
    starts = _start_sites(cells)
    result = ChunkTotals.blank(replicas, length)
    entrance = _Entrance(rates, replicas, length + _MAX_BLOCK_CARS, horizon, reading)
    ahead = np.zeros((replicas, length + 2))
    last = length  # the cars ahead let no one get further than this site
    passings = []
    while entrance.is_open and not stop[0]:
        # A block has as many cars as fit the cache, given the sites that they can reach.
        reach = max(1, last - int(starts[min(entrance.car, len(starts) - 1)].min()))
        cars = min(_MAX_BLOCK_CARS, max(1, _BLOCK_VALUES // (replicas * reach)))
        sites = starts[np.minimum(entrance.car + np.arange(cars), len(starts) - 1)]
        first = max(1, int(sites.min()))
        # Column 0 is the entry and column k the departure from site first + k − 1.
        # The final column stands for what lies beyond `last`: a blockage, or the open exit.
        sums = _summed_waits(rates, sites, np.arange(first - 1, last + 2), length, horizon, rng)
        times = np.zeros_like(sums)
        reaches_the_exit = last == length
        beyond = 0 if reaches_the_exit else horizon
        exit_column = -2 if reaches_the_exit else -1
        leader = ahead[:, first - 1 : last + 2].copy()
        entry_waits = entrance.waits_for(sites == 0, rng)
        for trip, summed, entry in zip(times, sums, entry_waits, strict=True):
            # Flat, as that is quicker. What spills between replicas is overwritten.
            np.subtract(leader.ravel()[2:], summed.ravel()[:-2], out=trip.ravel()[1:-1])
            trip[:, 0] = entrance.entry_time(leader, first - 1, *entry)
            # From a start at 0 or above, the bits of floats have the same running maximum.
            bits = trip.view(np.int64)[:, :-1]
            np.maximum.accumulate(bits, axis=1, out=bits)
            trip += summed
            trip[:, -1] = beyond
            entrance.record_exit(trip[:, exit_column])
            leader = trip

        # What the block adds to the totals, and leaves for the next one.
        np.minimum(times, horizon, out=times)
        entrance.record_entries(times[:, :, 0])
        ahead[:, first - 1 : last + 1] = times[-1, :, :-1]
        if log is not None:
            passings.append(times[:, :, [0, -2]])
        last = _add_trips(result, times[:, :, :-1], first, horizon)
    if log is not None and passings:
        by_replica = np.ascontiguousarray(np.concatenate(passings).transpose(1, 2, 0))
        log += [Passings.of_cars(times, horizon) for times in by_replica]
    result.plus_time[:] = entrance.plus_time
    return result, entrance.car


def _start_sites(cells: Ints) -> Floats:
    """[car, replica], leading car first. 0 is a car yet to enter, and fills the last row."""
    starts = np.zeros((np.count_nonzero(cells, axis=1).max() + 1, len(cells)))
    replicas, from_exit = cells[:, ::-1].nonzero()
    ranks = np.arange(len(replicas)) - replicas.searchsorted(replicas)
    starts[ranks, replicas] = cells.shape[1] - from_exit
    return starts


def _summed_waits(
    rates: PassageRates,
    starts: Floats,
    sites: Ints,
    length: int,
    horizon: float,
    rng: np.random.Generator,
) -> Floats:
    """S(i), as [car, replica, site]. A car waits on no site before its start."""
    waits = rng.standard_exponential((*starts.shape, len(sites)))
    if rates.mean_hop_wait != 1:
        waits *= rates.mean_hop_wait
    if sites[-2] == length:
        waits[:, :, -2] *= rates.mean_exit_wait / rates.mean_hop_wait
    if sites[0] < rates.bottleneck_site < sites[-1]:
        bottleneck = waits[:, :, rates.bottleneck_site - sites[0]]
        slowdown = rates.mean_bottleneck_wait / rates.mean_hop_wait
        # A wait far beyond the horizon would swallow the digits of those that are added to it.
        np.minimum(bottleneck * slowdown, horizon, out=bottleneck)
    if rates.discrete:
        np.floor(waits, out=waits)
        waits += 1
    if starts.any():
        # As a factor of 0 or 1, which is quicker than assigning through a mask.
        waits *= sites >= starts[:, :, None]
    waits[:, :, 0] = 0
    return np.cumsum(waits, axis=2, out=waits)


def _add_trips(result: ChunkTotals, times: Floats, first: int, horizon: float) -> int:
    """Add a block of trips to the result, and return the last site that later cars can reach."""
    last = first + times.shape[2] - 2
    result.occupied_time[:, first - 1 : last] += np.diff(times.sum(axis=0), axis=1)
    has_left = times[:, :, -1] < horizon
    result.exits[:] += has_left.sum(axis=0)
    if has_left.all():
        return int(last)
    stands_on = first - 1 + (times < horizon).sum(axis=2)
    cars, replicas = np.nonzero(~has_left & (stands_on > 0))
    result.cells[replicas, stands_on[cars, replicas] - 1] = 1
    return min(last, max(1, int(stands_on[-1].max())))


class _Entrance:
    """The entrance of every replica. It remembers the exits that decide the entry rate.

    Between two such exits the rate is constant. Clocks have no memory, so each span can have a
    wait of its own, and the car enters in the first span whose wait ends within it.
    """

    def __init__(
        self,
        rates: PassageRates,
        replicas: int,
        most_cars: int,
        horizon: float,
        reading: EntryByReading | None,
    ) -> None:
        self.car = 0
        self._reading = reading
        self.plus_time = np.zeros(replicas)
        self._rates = rates
        self._horizon = horizon
        self._exits = np.zeros((most_cars + 1, replicas))  # a circular buffer, by car number
        self._entry = np.zeros((1, replicas))
        self._edges = np.zeros((len(rates.thresholds) + 1, replicas))
        self._edges[-1] = np.inf
        self._begins = self._edges[:-1]
        self._ends = self._edges[1:]
        self._inner = self._edges[1:-1]

    @property
    def is_open(self) -> bool:
        return bool(self._entry.min() < self._horizon)

    def waits_for(
        self, is_new: Bools, rng: np.random.Generator
    ) -> Iterator[tuple[Ints, Floats, Bools | None]]:
        """The further arguments of `entry_time`, for each car of a block."""
        rates = self._rates
        cars, replicas = is_new.shape
        leavers = (self.car + np.arange(cars)[:, None] - rates.thresholds[:-1]) % len(self._exits)
        if self._reading:
            return zip(leavers, rng.standard_exponential((cars, replicas)), is_new, strict=True)
        waits = rng.standard_exponential((cars, len(rates.entry_rates), replicas))
        waits /= rates.entry_rates[:, None]
        return zip(leavers, waits, [None] * cars if is_new.all() else is_new, strict=True)

    def entry_time(
        self, leader: Floats, bond: int, leavers: Ints, waits: Floats, is_new: Bools | None
    ) -> Floats:
        """When the next car enters each replica. `leader` has the car ahead's times from `bond` on.

        `leavers` are the cars whose exits change the rate. A car that is not new is there at 0.
        """
        ready = leader[:, 1]
        if self._reading:
            times = ready.tolist()
            first_bond, last_bond, _ = self._reading.detector
            beyond = leader.shape[1] - 1  # which stands for every bond that the car cannot reach
            enter_next_car(
                state=self._reading,
                car=self.car,
                times=times,
                budgets=waits.tolist(),
                entries=leader[:, min(max(first_bond - bond, 0), beyond)].tolist(),
                exits=leader[:, min(max(last_bond - bond, 0), beyond)].tolist(),
                horizon=self._horizon,
                steps=self._rates.discrete,
            )
            return np.array(times)
        self._exits.take(leavers, axis=0, out=self._inner, mode="clip")
        waits += np.maximum(self._begins, ready)
        entry: Floats = np.minimum.reduce(waits, where=waits < self._ends, initial=self._horizon)
        if self._rates.discrete:
            entry = np.floor(entry) + 1
        return entry if is_new is None else np.where(is_new, entry, 0.0)

    def record_exit(self, time: Floats) -> None:
        self._exits[self.car % len(self._exits)] = time
        self.car += 1

    def record_entries(self, entries: Floats) -> None:
        """After a block: from one entry to the next, N ≥ N* until car n − N* has left."""
        numbers = np.arange(self.car - len(entries), self.car)
        drops_below = self._exits[(numbers - self._rates.n_star) % len(self._exits)]
        previous = np.concatenate([self._entry, entries[:-1]])
        self.plus_time += np.maximum(np.minimum(drops_below, entries) - previous, 0).sum(axis=0)
        self._entry = entries[-1:]
