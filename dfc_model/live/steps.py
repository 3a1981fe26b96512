"""Discrete time on the live road: the rules of engines/traffic.py, for any top speed."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from dfc_model.arrays import Floats
from dfc_model.engines.traffic import Driving
from dfc_model.live.lane import EMPTY, MINUS, PLUS, Lane

if TYPE_CHECKING:
    from dfc_model.parameters import Parameters


class ParallelSteps:
    """A Mover. Each step throws one die for every site, and two for the ends."""

    def __init__(self, parameters: Parameters, rng: np.random.Generator) -> None:
        self._rng = rng
        self._length = parameters.length

    def retune(self, parameters: Parameters, entry_rates: Floats, time: float) -> None:
        self._driving = Driving.of(parameters)
        self._entry_chances, self._beta = entry_rates, parameters.beta

    def advance(self, lane: Lane, until: float, one_move: bool) -> None:
        for step in range(math.floor(lane.time) + 1, math.floor(until) + 1):
            if self._step(lane, step) and one_move:
                until = step
                break
        lane.time = until

    def _step(self, lane: Lane, time: float) -> bool:
        length, regimes, arrived = self._length, lane.regimes(), np.frombuffer(lane.arrived)
        dice = self._rng.random(length + 2)
        dice[length - 1] = 0
        enters = regimes[0] == EMPTY and dice[-1] < self._entry_chances[lane.count]
        regime = PLUS if lane.count >= lane.n_star else MINUS
        obstacle = length + self._driving.vmax if dice[-2] < self._beta else length

        sites = regimes.nonzero()[0]
        gaps = np.append(sites[1:], obstacle)[: len(sites)] - sites - 1
        speeds = self._driving.next_speeds(lane.speeds[sites], gaps, dice[sites])
        lane.speeds[sites] = 0
        sources, speeds = sites[speeds > 0], speeds[speeds > 0]
        movers, targets = regimes[sources], sources + speeds
        np.frombuffer(lane.finished_stays)[sources] += time - arrived[sources]
        regimes[sources] = EMPTY
        if len(targets) and targets[-1] >= length:
            lane.leave(time)
            movers, targets, speeds = movers[:-1], targets[:-1], speeds[:-1]
        regimes[targets], arrived[targets], lane.speeds[targets] = movers, time, speeds
        if enters:
            lane.enter(time, regime)
            lane.speeds[0] = self._driving.vmax
        return bool(enters or len(sources))
