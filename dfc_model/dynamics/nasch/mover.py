"""Nagel–Schreckenberg cars on the live road."""

import numpy as np

from dfc_model.dynamics.base.road_state import EMPTY, RoadState
from dfc_model.dynamics.base.steps import DiscreteMover, Draws
from dfc_model.dynamics.nasch.rule import NaschRule
from dfc_model.model.arrays import Floats
from dfc_model.model.parameters import Parameters


class NaschMover(DiscreteMover):
    def retune(self, parameters: Parameters, entry_rates: Floats, state: RoadState) -> None:
        super().retune(parameters, entry_rates, state)
        self._rule = NaschRule.of(parameters)

    def step(self, state: RoadState, time: float, draws: Draws) -> bool:
        uniforms, is_offered, is_open, shut_site = draws
        length, regimes, arrived = len(uniforms), state.regimes(), np.frombuffer(state.arrived)
        enters, regime = is_offered and regimes[0] == EMPTY, state.regime
        sites = regimes.nonzero()[0]
        if state.is_ring:
            obstacle = length + sites[:1]
        else:
            obstacle, uniforms[-1] = np.array([length + self._rule.vmax * is_open]), 0
        gaps = np.concatenate((sites[1:], obstacle))[: len(sites)] - sites - 1
        if shut_site:
            behind = slice(None) if state.is_ring else sites < shut_site
            gaps[behind] = np.minimum(gaps, (shut_site - 1 - sites) % length)[behind]
        speeds = self._rule.next_speeds(state.speeds[sites], gaps, uniforms[sites])
        state.speeds[sites] = 0
        moving = speeds.nonzero()[0]
        sources, speeds = sites[moving], speeds[moving]
        moved, targets = regimes[sources], sources + speeds
        state.stays()[moved, sources] += time - arrived[sources]
        regimes[sources] = EMPTY
        if len(targets) and targets[-1] >= length:
            state.leave(time)
            kept = len(targets) - (not state.is_ring)
            moved, targets, speeds = moved[:kept], targets[:kept] % length, speeds[:kept]
        regimes[targets], arrived[targets], state.speeds[targets] = moved, time, speeds
        if enters:
            state.enter(time, regime)
            state.speeds[0] = self._rule.vmax
        return bool(enters or len(sources))
