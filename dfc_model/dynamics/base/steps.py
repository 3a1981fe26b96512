"""What the live roads in discrete time share."""

import math
from abc import ABC, abstractmethod

import numpy as np

from dfc_model.dynamics.base.road_state import RoadState
from dfc_model.model.arrays import Floats
from dfc_model.model.parameters import Parameters


class Steps(ABC):
    """A Mover. Each step throws one die for every site, and two for the ends."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng

    def retune(self, parameters: Parameters, entry_rates: Floats, state: RoadState) -> None:
        self._entry_chances, self._beta = entry_rates, parameters.beta

    def advance(self, state: RoadState, until: float, one_move: bool) -> None:
        for time in range(math.floor(state.time) + 1, math.floor(until) + 1):
            dice = self._rng.random(len(state.cars) + 2)
            is_offered, is_open = dice[-1] < self._entry_chances[state.count], dice[-2] < self._beta
            if self.step(state, time, dice[:-2], is_offered, is_open) and one_move:
                until = time
                break
        state.time = until

    @abstractmethod
    def step(
        self, state: RoadState, time: float, dice: Floats, is_offered: bool, is_open: bool
    ) -> bool:
        """Returns whether anything moved."""
