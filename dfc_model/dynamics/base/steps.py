"""What the live roads in discrete time share."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.dynamics.base.road_state import RoadState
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

    def retune(self, parameters: Parameters, state: RoadState) -> None:
        self._exit_rate = parameters.ends.exit_rate
        self._bottleneck = parameters.bottleneck
        self._bottleneck_site = parameters.bottleneck_site

    def advance(self, state: RoadState, until: float, one_move: bool) -> None:
        for time in range(math.floor(state.time) + 1, math.floor(until) + 1):
            state.entrance.see_until(time - 1)
            has_moved = self.step(state, time, self._draw(state))
            if not state.entrance.detector.is_whole_road:
                state.entrance.count_again(time)
            if has_moved and one_move:
                state.time = time
                return
        state.time = until

    def _draw(self, state: RoadState) -> Draws:
        uniforms = self._rng.random(len(state.cars) + 2)
        for_exit = uniforms.item(-2)
        for_entrance = uniforms.item(-1)
        is_shut = self._bottleneck_site > 0 and self._rng.random() >= self._bottleneck
        return Draws(
            uniforms=uniforms[:-2],
            is_car_offered=for_entrance < state.entrance.rate,
            is_exit_open=for_exit < self._exit_rate,
            shut_site=self._bottleneck_site if is_shut else 0,
        )

    @abstractmethod
    def step(self, state: RoadState, time: float, draws: Draws) -> bool:
        """Move all cars at once, and return whether any did move."""
