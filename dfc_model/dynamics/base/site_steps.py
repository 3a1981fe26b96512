"""The live road and the ring for cars that all move at once, by whole sites."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from dfc_model.dynamics.base.ring import RingCars, Rings, stepping
from dfc_model.dynamics.base.road_state import EMPTY, RoadState
from dfc_model.dynamics.base.steps import DiscreteMover
from dfc_model.kernels.engines import on_engine
from dfc_model.model.arrays import Floats, Ints
from dfc_model.model.parameters import Parameters


class SpeedRule(Protocol):
    @property
    def vmax(self) -> int: ...

    def next_speeds(self, speeds: Ints, gaps: Ints, uniforms: Floats) -> Ints:
        """How far each car moves. One whose random number is 0 never dawdles."""


class SiteMover(DiscreteMover):
    def __init__(
        self, rule_of: Callable[[Parameters], SpeedRule], rng: np.random.Generator
    ) -> None:
        super().__init__(rng)
        self._rule_of = rule_of

    def retune(self, parameters: Parameters, entry_rates: Floats, state: RoadState) -> None:
        super().retune(parameters, entry_rates, state)
        self._rule = self._rule_of(parameters)

    def step(
        self,
        state: RoadState,
        time: float,
        uniforms: Floats,
        is_offered: bool,
        is_open: bool,
        barrier: int,
    ) -> bool:
        length, regimes, arrived = len(uniforms), state.regimes(), np.frombuffer(state.arrived)
        enters, regime = is_offered and regimes[0] == EMPTY, state.regime
        sites = regimes.nonzero()[0]
        if state.is_ring:
            obstacle = length + sites[:1]
        else:
            obstacle, uniforms[-1] = np.array([length + self._rule.vmax * is_open]), 0
        gaps = np.append(sites[1:], obstacle)[: len(sites)] - sites - 1
        if barrier:
            ahead = sites < barrier if not state.is_ring else slice(None)
            gaps[ahead] = np.minimum(gaps, (barrier - 1 - sites) % length)[ahead]
        speeds = self._rule.next_speeds(state.speeds[sites], gaps, uniforms[sites])
        state.speeds[sites] = 0
        sources, speeds = sites[speeds > 0], speeds[speeds > 0]
        movers, targets = regimes[sources], sources + speeds
        state.stays()[movers, sources] += time - arrived[sources]
        regimes[sources] = EMPTY
        if len(targets) and targets[-1] >= length:
            state.leave(time)
            kept = len(targets) - (not state.is_ring)
            movers, targets, speeds = movers[:kept], targets[:kept] % length, speeds[:kept]
        regimes[targets], arrived[targets], state.speeds[targets] = movers, time, speeds
        if enters:
            state.enter(time, regime)
            state.speeds[0] = self._rule.vmax
        return bool(enters or len(sources))


def site_rings(rule: SpeedRule, cars: RingCars, rng: np.random.Generator, engine: str) -> Rings:
    next_speeds = on_engine(engine, type(rule).next_speeds)
    return stepping(
        lambda speeds, gaps, _, uniforms: next_speeds(rule, speeds, gaps, uniforms),
        lambda _, way, __: (cars.bottleneck_site - 1 - cars.sites - way) % cars.length,
        cars,
        cars.gaps,
        rule.vmax,
        rng,
    )
