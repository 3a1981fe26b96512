"""The passage-time method: the exact process, one car at a time, with no rejected moves.

With T(n, i) the time when car n leaves site i, and T(n, 0) the time when it enters,

    T(n, i) = max(T(n, i−1), T(n−1, i+1)) + wait.

No car is held up from behind, so when car n is to enter, the exits of all earlier cars are
known, and with them N(t) and the entry rate as a step function of time. Times are clipped
to the horizon; the first site whose time reaches it is where the car then stands.

A ring obeys the same recursion, on the helix that ring_kernel.py describes.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dfc_model.dynamics.continuous.entry_by_reading import EntryByReading
from dfc_model.dynamics.continuous.passage_rates import PassageRates
from dfc_model.kernels.batch import Chunk, ChunkTotals
from dfc_model.kernels.compiling import load_numba
from dfc_model.model.entrance import Entrance
from dfc_model.model.parameters import Parameters

_RATE_LIMITS = (1e-100, 1e100)  # as good as 0 and ∞, and free of 0 × ∞


class BondRates(NamedTuple):
    hop: float
    bottleneck: float
    exit: float


class PassageTimes:
    """Advances a batch of replicas. In discrete time, every wait is rounded up to a whole step."""

    def __init__(self, parameters: Parameters, entrance: Entrance, bonds: BondRates) -> None:
        entry_rates = np.clip(entrance.rates, *_RATE_LIMITS)
        self._entrance = replace(entrance, rates=entry_rates)
        # The values of N at which the entry rate changes, from the highest down to 0.
        thresholds = np.flatnonzero(np.diff(entry_rates, prepend=-1.0))[::-1].copy()
        if parameters.is_ring:  # Its last bond is like any other.
            bonds = bonds._replace(exit=bonds.hop)
        mean_waits = BondRates(*(1 / np.clip(bonds, *_RATE_LIMITS)).tolist())
        self._rates = PassageRates(
            thresholds=thresholds,
            entry_rates=entry_rates[thresholds],
            mean_hop_wait=mean_waits.hop,
            mean_exit_wait=mean_waits.exit,
            n_star=entrance.n_star or 0,
            discrete=parameters.rules.discrete,
            bottleneck_site=parameters.bottleneck_site,
            mean_bottleneck_wait=mean_waits.bottleneck,
        )
        self._is_ring = parameters.is_ring

    def __call__(self, chunk: Chunk) -> ChunkTotals:
        """Pass the cars of a whole batch through one chunk."""
        load_numba()  # The kernels' modules import it, and would fail with a traceback.
        is_discrete = self._rates.discrete
        # A move in the last step must fall before the horizon, which adds a step to take off.
        horizon = chunk.duration + 1 if is_discrete else chunk.duration
        if self._is_ring:
            from dfc_model.dynamics.continuous.ring_kernel import circle_cars

            result = circle_cars(self._rates, chunk, horizon)
        else:
            result = self._on_an_open_road(chunk, horizon)
        if is_discrete:
            result.occupied_time[:] -= result.cells
        return result

    def _on_an_open_road(self, chunk: Chunk, horizon: float) -> ChunkTotals:
        """Run the kernel, and then fill in the logs and the time under α+."""
        from dfc_model.dynamics.continuous.passage_kernel import pass_cars

        entrance = self._entrance
        reading = None
        if not entrance.is_the_papers:
            most_cars = self._rates.most_cars(chunk.cells.shape[1], horizon)
            reading = EntryByReading.of(entrance, chunk, most_cars)
        result, cars = pass_cars(self._rates, chunk, horizon, reading)
        if chunk.stop[0]:
            return result

        if chunk.detector_log is not None and reading:
            chunk.detector_log.extend(reading.passings(cars, horizon))
        if entrance.n_star is None:
            result.plus_time[:] = 0
        elif entrance.n_star == 0:
            result.plus_time[:] = chunk.duration
        elif reading:
            result.plus_time[:] = reading.plus_time(cars, entrance.n_star, chunk.duration)
        elif self._rates.discrete:
            result.plus_time[entrance.is_plus_for(result.cells)] -= 1
        return result
