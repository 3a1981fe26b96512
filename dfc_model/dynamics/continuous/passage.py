"""The passage-time method: the exact process, one car at a time, with no rejected moves.

With T(n, i) the time when car n leaves site i, and T(n, 0) the time when it enters,

    T(n, i) = max(T(n, i−1), T(n−1, i+1)) + wait.

No car is held up from behind, so when car n is to enter, the exits of all earlier cars are
known, and with them N(t) and the entry rate as a step function of time. Times are clipped
to the horizon; the first site whose time reaches it is where the car then stands.
"""

import numpy as np

from dfc_model.dynamics.continuous.passage_rates import PassageRates
from dfc_model.kernels.batch import Log, Stretch
from dfc_model.model.arrays import Bools, Floats, Ints
from dfc_model.model.parameters import Parameters

_RATE_LIMITS = (1e-100, 1e100)  # as good as 0 and ∞, and free of 0 × ∞


class PassageTimes:
    """A Simulator. For discrete dynamics, every wait is rounded up to a whole step."""

    def __init__(
        self,
        parameters: Parameters,
        engine: str,
        entry_rates: Floats,
        hop_rate: float,
        exit_rate: float,
    ) -> None:
        by_count = np.clip(entry_rates, *_RATE_LIMITS)
        thresholds = np.flatnonzero(np.diff(by_count, prepend=-1.0))[::-1].copy()
        hop_wait, exit_wait = (1 / np.clip([hop_rate, exit_rate], *_RATE_LIMITS)).tolist()
        discrete = parameters.rules.discrete
        self._rates = PassageRates(
            thresholds, by_count[thresholds], hop_wait, exit_wait, parameters.n_star, discrete
        )
        self._engine = engine

    def __call__(
        self, cells: Ints, duration: float, seed: np.random.SeedSequence, stop: Bools, log: Log
    ) -> Stretch:
        if self._engine == "numba":
            from dfc_model.dynamics.continuous.passage_numba import pass_cars
        else:
            from dfc_model.dynamics.continuous.passage_numpy import pass_cars

        rates = self._rates
        # A move in the last step must fall before the horizon, which adds a step to take off.
        overshoot = 1.0 if rates.discrete else 0.0
        result = pass_cars(
            rates, _start_sites(cells), cells.shape[1], duration + overshoot, seed, stop, log
        )
        if overshoot:
            result.occupied_time[:] -= result.cells
            result.plus_time[:] -= result.cells.sum(axis=1) >= rates.n_star
        if rates.n_star == 0:
            result.plus_time[:] = duration
        return result


def _start_sites(cells: Ints) -> Floats:
    """[car, lane], leading car first. 0 is a car yet to enter, and fills the last row."""
    starts = np.zeros((np.count_nonzero(cells, axis=1).max() + 1, len(cells)))
    for lane, road in enumerate(cells):
        sites = np.flatnonzero(road)[::-1] + 1
        starts[: len(sites), lane] = sites
    return starts
