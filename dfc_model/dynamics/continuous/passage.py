"""The passage-time method: the exact process, one car at a time, with no rejected moves.

With T(n, i) the time when car n leaves site i, and T(n, 0) the time when it enters,

    T(n, i) = max(T(n, i−1), T(n−1, i+1)) + wait.

No car is held up from behind, so when car n is to enter, the exits of all earlier cars are
known, and with them N(t) and the entry rate as a step function of time. Times are clipped
to the horizon; the first site whose time reaches it is where the car then stands.
"""

from typing import NamedTuple

import numpy as np

from dfc_model.dynamics.continuous.delayed_entry import DelayedEntry
from dfc_model.dynamics.continuous.passage_rates import PassageRates
from dfc_model.kernels.batch import Chunk, ChunkTotals
from dfc_model.model.arrays import Floats, Ints
from dfc_model.model.parameters import Parameters

_RATE_LIMITS = (1e-100, 1e100)  # as good as 0 and ∞, and free of 0 × ∞


class BondRates(NamedTuple):
    hop: float
    bottleneck: float
    exit: float


class PassageTimes:
    """Advances a batch of replicas. In discrete time, every wait is rounded up to a whole step."""

    def __init__(
        self, road: Parameters, engine: str, entry_rates: Floats, bonds: BondRates
    ) -> None:
        self._entry_rates = by_count = np.clip(entry_rates, *_RATE_LIMITS)
        thresholds = np.flatnonzero(np.diff(by_count, prepend=-1.0))[::-1].copy()
        hop, bottleneck, leaving = (1 / np.clip(bonds, *_RATE_LIMITS)).tolist()
        self._rates = PassageRates(
            thresholds, by_count[thresholds], hop, leaving, road.n_star, road.rules.discrete,
            road.bottleneck_site, bottleneck,
        )  # fmt: skip
        self._engine, self._delay = engine, road.delay

    def __call__(self, chunk: Chunk) -> ChunkTotals:
        cells, duration, _, stop, log, past = chunk
        if self._engine == "numba":
            from dfc_model.dynamics.continuous.passage_numba import pass_cars
        else:
            from dfc_model.dynamics.continuous.passage_numpy import pass_cars

        rates, length, delayed = self._rates, cells.shape[1], None
        # A move in the last step must fall before the horizon, which adds a step to take off.
        horizon = duration + rates.discrete
        if self._delay:
            counts, most = np.count_nonzero(cells, axis=1), rates.most_cars(length, horizon)
            delayed = DelayedEntry.of(self._entry_rates, self._delay, counts, past, most)
            delayed = delayed if self._engine == "numba" else delayed.as_lists()
        chunk = chunk._replace(duration=horizon, log=None if delayed else log)
        result, cars = pass_cars(rates, _start_sites(cells), chunk, delayed)
        if delayed and log is not None:
            log += delayed.passings(cars, horizon)
        if rates.discrete:
            result.occupied_time[:] -= result.cells
            result.plus_time[:] -= result.cells.sum(axis=1) >= rates.n_star
        if rates.n_star == 0:
            result.plus_time[:] = duration
        elif delayed and not stop[0]:
            result.plus_time[:] = delayed.plus_time(cars, rates.n_star, duration)
        return result


def _start_sites(cells: Ints) -> Floats:
    """[car, replica], leading car first. 0 is a car yet to enter, and fills the last row."""
    starts = np.zeros((np.count_nonzero(cells, axis=1).max() + 1, len(cells)))
    replicas, from_exit = cells[:, ::-1].nonzero()
    ranks = np.arange(len(replicas)) - replicas.searchsorted(replicas)
    starts[ranks, replicas] = cells.shape[1] - from_exit
    return starts
