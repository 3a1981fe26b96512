"""The live road for cars that all move at once, by whole sites."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from dfc_model.dynamics.base.road_state import EMPTY, RoadState
from dfc_model.model.arrays import Floats, Ints
from dfc_model.model.parameters import Parameters


class SpeedRule(Protocol):
    @property
    def vmax(self) -> int: ...

    def next_speeds(self, speeds: Ints, gaps: Ints, dice: Floats) -> Ints:
        """How far each car moves. One whose die is 0 never dawdles."""


class SiteSteps:
    """A Mover. Each step throws one die for every site, and two for the ends."""

    def __init__(
        self, rule_of: Callable[[Parameters], SpeedRule], rng: np.random.Generator
    ) -> None:
        self._rule_of, self._rng = rule_of, rng

    def retune(self, parameters: Parameters, entry_rates: Floats, state: RoadState) -> None:
        self._rule, self._length = self._rule_of(parameters), parameters.length
        self._entry_chances, self._beta = entry_rates, parameters.beta

    def advance(self, state: RoadState, until: float, one_move: bool) -> None:
        for step in range(math.floor(state.time) + 1, math.floor(until) + 1):
            if self._step(state, step) and one_move:
                until = step
                break
        state.time = until

    def _step(self, state: RoadState, time: float) -> bool:
        length, regimes, arrived = self._length, state.regimes(), np.frombuffer(state.arrived)
        dice = self._rng.random(length + 2)
        dice[length - 1] = 0
        enters = regimes[0] == EMPTY and dice[-1] < self._entry_chances[state.count]
        regime = state.regime
        obstacle = length + self._rule.vmax if dice[-2] < self._beta else length

        sites = regimes.nonzero()[0]
        gaps = np.append(sites[1:], obstacle)[: len(sites)] - sites - 1
        speeds = self._rule.next_speeds(state.speeds[sites], gaps, dice[sites])
        state.speeds[sites] = 0
        sources, speeds = sites[speeds > 0], speeds[speeds > 0]
        movers, targets = regimes[sources], sources + speeds
        state.stays()[movers, sources] += time - arrived[sources]
        regimes[sources] = EMPTY
        if len(targets) and targets[-1] >= length:
            state.leave(time)
            movers, targets, speeds = movers[:-1], targets[:-1], speeds[:-1]
        regimes[targets], arrived[targets], state.speeds[targets] = movers, time, speeds
        if enters:
            state.enter(time, regime)
            state.speeds[0] = self._rule.vmax
        return bool(enters or len(sources))
