"""The passage-time method: the exact process, one car at a time, with no rejected moves.

With T(n, i) the time when car n leaves site i, and T(n, 0) the time when it enters,

    T(n, i) = max(T(n, i−1), T(n−1, i+1)) + wait.

No car is held up from behind, so when car n is to enter, the exits of all earlier cars are
known, and with them N(t) and the entry rate as a step function of time. Times are clipped
to the horizon; the first site whose time reaches it is where the car then stands.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dfc_model.dynamics.continuous.entry_by_reading import EntryByReading
from dfc_model.dynamics.continuous.passage_rates import PassageRates
from dfc_model.kernels.batch import Chunk, ChunkTotals, Log, Passings, car_counts
from dfc_model.kernels.engines import Engine
from dfc_model.model.entrance import Entrance
from dfc_model.model.parameters import Parameters

_RATE_LIMITS = (1e-100, 1e100)  # as good as 0 and ∞, and free of 0 × ∞


class BondRates(NamedTuple):
    hop: float
    bottleneck: float
    exit: float


class PassageTimes:
    """Advances a batch of replicas. In discrete time, every wait is rounded up to a whole step."""

    def __init__(
        self, parameters: Parameters, engine: Engine, entrance: Entrance, bonds: BondRates
    ) -> None:
        entry_rates = np.clip(entrance.rates, *_RATE_LIMITS)
        self._entrance = replace(entrance, rates=entry_rates)
        # The values of N at which the entry rate changes, from the highest down to 0.
        thresholds = np.flatnonzero(np.diff(entry_rates, prepend=-1.0))[::-1].copy()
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
        self._engine = engine

    def __call__(self, chunk: Chunk) -> ChunkTotals:
        """Pass the cars through one chunk, and then put right what the kernels leave out."""
        if self._engine == Engine.NUMBA:
            from dfc_model.dynamics.continuous.passage_numba import pass_cars
        else:
            from dfc_model.dynamics.continuous.passage_numpy import pass_cars

        rates = self._rates
        # A move in the last step must fall before the horizon, which adds a step to take off.
        horizon = chunk.duration + 1 if rates.discrete else chunk.duration
        reading = self._entry_by_reading(chunk, horizon)
        logs = (chunk.log, chunk.regime_log, None if reading else chunk.detector_log)
        log: Log = [] if any(each is not None for each in logs) else None
        result, cars = pass_cars(rates, chunk._replace(duration=horizon, log=log), reading)
        if chunk.stop[0]:
            return result

        self._fill_logs(chunk, log or [], reading, cars, horizon)
        if rates.discrete:  # take off the step that the horizon added
            result.occupied_time[:] -= result.cells
            result.plus_time[self._entrance.is_plus_for(result.cells)] -= 1
        if self._entrance.n_star is None:
            result.plus_time[:] = 0
        elif self._entrance.n_star == 0:
            result.plus_time[:] = chunk.duration
        elif reading:
            result.plus_time[:] = reading.plus_time(cars, rates.n_star, chunk.duration)
        return result

    def _entry_by_reading(self, chunk: Chunk, horizon: float) -> EntryByReading | None:
        """None on the paper's own road, for which each kernel has a quicker way."""
        if self._entrance.detector.is_whole_road and not self._entrance.delay:
            return None
        most_cars = self._rates.most_cars(chunk.cells.shape[1], horizon)
        reading = EntryByReading.of(self._entrance, chunk, most_cars)
        return reading if self._engine == Engine.NUMBA else reading.as_lists()

    def _fill_logs(
        self,
        chunk: Chunk,
        passings: list[Passings],
        reading: EntryByReading | None,
        cars: int,
        horizon: float,
    ) -> None:
        """From each road's `passings`. On the paper's road they are its detector's too."""
        if chunk.log is not None:
            chunk.log.extend(passings)
        if chunk.detector_log is not None:
            chunk.detector_log.extend(reading.passings(cars, horizon) if reading else passings)
        if chunk.regime_log is None:
            return
        counts = car_counts(chunk.cells)
        for replica, (entries, exits) in enumerate(passings):
            numbers = counts[replica] + np.arange(len(entries))
            if reading:
                seen = np.asarray(reading.seen_at_entry[replica])[numbers]
            else:  # the cars ahead of it that had not yet left
                seen = numbers - exits.searchsorted(entries)
            chunk.regime_log.append(self._entrance.is_plus(seen))
