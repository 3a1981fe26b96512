"""The interface between `measure` and a simulator.

The process is Markov, so the configuration is all that one stretch hands to the next.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from dfc_model.model.arrays import Bools, Floats, Ints

LANES = {"numpy": 32, "numba": 16}
"""Replicas in a batch. Batches, not threads, own the random streams."""


Cells = NDArray[Any]
"""[lane, site]. A run starts from 0 for empty and 1 for a car; a simulator may hand on more."""


class Stretch(NamedTuple):
    """What happened in each lane of a batch."""

    cells: Cells
    occupied_time: Floats
    exits: Floats
    plus_time: Floats

    @classmethod
    def blank(cls, lanes: int, length: int) -> "Stretch":
        cells = np.zeros((lanes, length), np.int8)
        return cls(cells, np.zeros((lanes, length)), np.zeros(lanes), np.zeros(lanes))


class Passings(NamedTuple):
    """When cars entered one lane during a stretch, and when cars left it."""

    entries: Floats
    exits: Floats

    @classmethod
    def of_steps(cls, flows: Ints) -> "Passings":
        """From how many entered and left in each step, as [0 or 1, step]."""
        times = np.arange(1.0, flows.shape[1] + 1)
        return cls(times.repeat(flows[0]), times.repeat(flows[1]))

    @classmethod
    def of_cars(cls, times: Floats, horizon: float) -> "Passings":
        """From [0 or 1, car], where what happened earlier is at 0, and later at the horizon."""
        return cls(*(row[slice(*row.searchsorted([1e-300, horizon]))] for row in times))


Log = list[Passings] | None
"""If it is a list, a simulator adds each lane's Passings to it."""


class Simulator(Protocol):
    def __call__(
        self, cells: Cells, duration: float, seed: np.random.SeedSequence, stop: Bools, log: Log
    ) -> Stretch:
        """Advance `cells[lane, site]`. Once `stop[0]` is set, return soon with any result."""
