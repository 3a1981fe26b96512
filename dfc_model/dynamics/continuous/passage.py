"""The passage-time method: the exact process, one car at a time, with no rejected moves.

With T(n, i) the time when car n leaves site i, and T(n, 0) the time when it enters,

    T(n, i) = max(T(n, i−1), T(n−1, i+1)) + wait.

No car is held up from behind, so when car n is to enter, the exits of all earlier cars are
known, and with them N(t) and the entry rate as a step function of time. Times are clipped
to the horizon; the first site whose time reaches it is where the car then stands.
"""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.dynamics.continuous.entry_by_reading import EntryByReading
from dfc_model.dynamics.continuous.passage_rates import PassageRates
from dfc_model.kernels.batch import Chunk, ChunkTotals
from dfc_model.kernels.engines import Engine
from dfc_model.model.parameters import Parameters

_RATE_LIMITS = (1e-100, 1e100)  # as good as 0 and ∞, and free of 0 × ∞


class BondRates(NamedTuple):
    hop: float
    bottleneck: float
    exit: float


class PassageTimes:
    """Advances a batch of replicas. In discrete time, every wait is rounded up to a whole step."""

    def __init__(
        self, parameters: Parameters, engine: Engine, entry_rates: Floats, bonds: BondRates
    ) -> None:
        self._entry_rates = np.clip(entry_rates, *_RATE_LIMITS)
        # The values of N at which the entry rate changes, from the highest down to 0.
        thresholds = np.flatnonzero(np.diff(self._entry_rates, prepend=-1.0))[::-1].copy()
        mean_waits = BondRates(*(1 / np.clip(bonds, *_RATE_LIMITS)).tolist())
        self._rates = PassageRates(
            thresholds=thresholds,
            entry_rates=self._entry_rates[thresholds],
            mean_hop_wait=mean_waits.hop,
            mean_exit_wait=mean_waits.exit,
            n_star=parameters.n_star,
            discrete=parameters.rules.discrete,
            bottleneck_site=parameters.bottleneck_site,
            mean_bottleneck_wait=mean_waits.bottleneck,
        )
        self._engine = engine
        self._delay = parameters.delay
        self._detector = parameters.ends.detector

    def __call__(self, chunk: Chunk) -> ChunkTotals:
        """Pass the cars through one chunk, and then put right what the kernels leave out."""
        if self._engine == Engine.NUMBA:
            from dfc_model.dynamics.continuous.passage_numba import pass_cars
        else:
            from dfc_model.dynamics.continuous.passage_numpy import pass_cars

        rates = self._rates
        # A move in the last step must fall before the horizon, which adds a step to take off.
        horizon = chunk.duration + 1 if rates.discrete else chunk.duration
        is_papers_entry = self._detector.is_whole_road and not self._delay
        reading = None if is_papers_entry else self._entry_by_reading(chunk, horizon)
        log = chunk.log
        if is_papers_entry and log is None:  # the road's passings are its detector's too
            log = chunk.detector_log
        to_horizon = chunk._replace(duration=horizon, log=log)
        result, cars = pass_cars(rates, to_horizon, reading)

        if chunk.detector_log is not None and chunk.detector_log is not log:
            chunk.detector_log.extend(reading.passings(cars, horizon) if reading else log or [])
        if rates.discrete:  # take off the step that the horizon added
            result.occupied_time[:] -= result.cells
            result.plus_time[result.cells.sum(axis=1) >= rates.n_star] -= 1
        if rates.n_star == 0:
            result.plus_time[:] = chunk.duration
        elif reading and not chunk.stop[0]:
            result.plus_time[:] = reading.plus_time(cars, rates.n_star, chunk.duration)
        return result

    def _entry_by_reading(self, chunk: Chunk, horizon: float) -> EntryByReading:
        most_cars = self._rates.most_cars(chunk.cells.shape[1], horizon)
        reading = EntryByReading.of(
            self._entry_rates, self._detector, self._delay, chunk, most_cars
        )
        return reading if self._engine == Engine.NUMBA else reading.as_lists()
