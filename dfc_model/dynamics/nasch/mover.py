"""Nagel–Schreckenberg cars on the live road."""

import numpy as np

from dfc_model.basics.arrays import Ints
from dfc_model.dynamics.base.road_state import EMPTY, RoadState
from dfc_model.dynamics.base.steps import DiscreteMover, Draws
from dfc_model.dynamics.nasch.rule import NaschRule
from dfc_model.model.parameters import Parameters


class NaschMover(DiscreteMover):
    def retune(self, parameters: Parameters, state: RoadState) -> None:
        super().retune(parameters, state)
        self._rule = NaschRule.of(parameters)

    def step(self, state: RoadState, time: float, draws: Draws) -> bool:
        """All cars choose their speeds from the old state and move, and then one may enter."""
        regimes = state.regimes()
        enters = draws.is_car_offered and regimes[0] == EMPTY
        entering_regime = state.regime  # before an exit in this step changes N
        if not state.is_ring:
            draws.uniforms[-1] = 0  # a car on the last site does not dawdle

        sites = regimes.nonzero()[0]
        gaps = self._gaps(state, sites, draws)
        speeds = self._rule.next_speeds(state.speeds[sites], gaps, draws.uniforms[sites])
        state.speeds[sites] = 0
        moving = speeds.nonzero()[0]
        _move(state, regimes, time, sites[moving], speeds[moving])
        if enters:
            state.enter(time, entering_regime)
            state.speeds[0] = self._rule.vmax
        return bool(enters or len(moving))

    def _gaps(self, state: RoadState, sites: Ints, draws: Draws) -> Ints:
        """The free sites before each car, up to the next car or to what is shut."""
        length = len(state.cars)
        if state.is_ring:
            before_the_leader = length + sites[:1]
        elif draws.is_exit_open:
            before_the_leader = np.array([length + self._rule.vmax])
        else:
            before_the_leader = np.array([length])
        obstacles = np.concatenate((sites[1:], before_the_leader))[: len(sites)]
        gaps: Ints = obstacles - sites - 1
        if draws.shut_site:
            behind = slice(None) if state.is_ring else sites < draws.shut_site
            to_bottleneck = (draws.shut_site - 1 - sites) % length
            gaps[behind] = np.minimum(gaps, to_bottleneck)[behind]
        return gaps


def _move(state: RoadState, regimes: Ints, time: float, sources: Ints, speeds: Ints) -> None:
    """Take the cars from their sites, let the leader out or round the ring, and put them down."""
    length = len(state.cars)
    arrived = np.frombuffer(state.arrived)
    moved = regimes[sources]
    state.stays()[moved, sources] += time - arrived[sources]
    regimes[sources] = EMPTY

    targets = sources + speeds
    if len(targets) and targets[-1] >= length:
        state.leave(time)
        if state.is_ring:
            targets[-1] -= length
        else:
            moved = moved[:-1]
            targets = targets[:-1]
            speeds = speeds[:-1]
    regimes[targets] = moved
    arrived[targets] = time
    state.speeds[targets] = speeds
