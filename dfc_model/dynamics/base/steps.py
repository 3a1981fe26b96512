"""What the live roads in discrete time share."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from dfc_model.dynamics.base.road_state import RoadState
from dfc_model.model.arrays import Floats
from dfc_model.model.parameters import Parameters


class Draws(NamedTuple):
    """What chance decides in one step. No car may pass the end of `shut_site`, unless that is 0."""

    uniforms: Floats
    is_car_offered: bool
    is_exit_open: bool
    shut_site: int


class DiscreteMover(ABC):
    """A step draws a random number for each site, each end and any bottleneck."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng

    def retune(self, parameters: Parameters, entry_rates: Floats, state: RoadState) -> None:
        self._entry_chances, self._beta = entry_rates, parameters.beta
        self._bottleneck, self._bottleneck_site = parameters.bottleneck, parameters.bottleneck_site

    def advance(self, state: RoadState, until: float, one_move: bool) -> None:
        for time in range(math.floor(state.time) + 1, math.floor(until) + 1):
            uniforms = self._rng.random(len(state.cars) + 2)
            state.see_until(time - 1)
            is_offered = uniforms[-1] < self._entry_chances[state.seen] and not state.is_ring
            is_open = uniforms[-2] < self._beta or state.is_ring
            is_shut = self._bottleneck_site and self._rng.random() >= self._bottleneck
            draws = Draws(uniforms[:-2], is_offered, is_open, self._bottleneck_site * is_shut)
            if self.step(state, time, draws) and one_move:
                until = time
                break
        state.time = until

    @abstractmethod
    def step(self, state: RoadState, time: float, draws: Draws) -> bool:
        """Move all cars at once, and return whether any did move."""
