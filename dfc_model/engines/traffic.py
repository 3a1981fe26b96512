"""Nagel–Schreckenberg traffic on an open road, one step at a time.

Each car speeds up by 1 to at most V, brakes to the gap ahead, dawdles by 1 with probability
1 − p, and moves. In each step the exit is open with probability β, and is otherwise a standing
car at L + 1. A car on site L does not dawdle. If site 1 was empty at the start of the step,
a car enters it at speed V with probability α(N). At V = 1 this is the parallel update.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dfc_model.arrays import Bools, Floats, Ints
from dfc_model.engines.base import Stretch

if TYPE_CHECKING:
    from dfc_model.parameters import Parameters


class Driving(NamedTuple):
    vmax: int
    hop_prob: float

    @classmethod
    def of(cls, parameters: Parameters) -> Driving:
        return cls(parameters.vmax or 1, parameters.hop_prob or 1.0)

    def next_speeds(self, speeds: Ints, gaps: Ints, dice: Floats) -> Ints:
        """Speed up, brake and dawdle. A car whose die is 0 never dawdles."""
        safe = np.minimum(np.minimum(speeds + 1, self.vmax), gaps)
        dawdled: Ints = np.maximum(safe - (dice >= self.hop_prob), 0)
        return dawdled


class Ends(NamedTuple):
    entry_chances: Floats
    beta: float
    n_star: int

    @classmethod
    def of(cls, parameters: Parameters) -> Ends:
        return cls(parameters.law.rates(parameters), parameters.beta, parameters.n_star)


class TrafficSteps:
    """A Simulator."""

    def __init__(self, parameters: Parameters, engine: str) -> None:
        self._rules = Driving.of(parameters), Ends.of(parameters)
        self._engine = engine

    def __call__(
        self, cells: Ints, duration: float, seed: np.random.SeedSequence, stop: Bools
    ) -> Stretch:
        if self._engine == "numba":
            from dfc_model.engines.traffic_numba import drive
        else:
            from dfc_model.engines.traffic_numpy import drive

        rng = np.random.Generator(np.random.SFC64(seed))
        return drive(*self._rules, cells, round(duration), rng, stop)
