"""The interface between `measure` and a simulator.

The process is Markov, so the configuration is all that one stretch hands to the next.
"""

from typing import NamedTuple, Protocol

import numpy as np

from dfc_model.model.arrays import Bools, Floats, Ints

LANES = {"numpy": 32, "numba": 16}
"""Replicas in a batch. Batches, not threads, own the random streams."""


class Stretch(NamedTuple):
    """What happened in each lane of a batch. A cell is 0 if empty, else 1 + the car's speed."""

    cells: Ints
    occupied_time: Floats
    exits: Floats
    plus_time: Floats

    @classmethod
    def blank(cls, lanes: int, length: int) -> "Stretch":
        cells = np.zeros((lanes, length), np.int8)
        return cls(cells, np.zeros((lanes, length)), np.zeros(lanes), np.zeros(lanes))


class Simulator(Protocol):
    def __call__(
        self, cells: Ints, duration: float, seed: np.random.SeedSequence, stop: Bools
    ) -> Stretch:
        """Advance `cells[lane, site]`. Once `stop[0]` is set, return soon with any result."""
