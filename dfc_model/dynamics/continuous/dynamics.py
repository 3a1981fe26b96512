"""Continuous time: a car hops at rate 1 if the next site is empty."""

import numpy as np

from dfc_model.dynamics.base.dynamics import Dynamics
from dfc_model.dynamics.base.ring import RingCars, Rings
from dfc_model.dynamics.base.road_state import Mover
from dfc_model.dynamics.base.transitions import Transitions, moves
from dfc_model.dynamics.continuous.bond_clocks import BondClocks
from dfc_model.dynamics.continuous.bulk import ContinuousBulk
from dfc_model.dynamics.continuous.passage import BondRates, PassageTimes
from dfc_model.dynamics.continuous.passage_front import PassageFront
from dfc_model.dynamics.continuous.ring import hopping_rings
from dfc_model.kernels.batch import Simulator
from dfc_model.model.bulk import Bulk
from dfc_model.model.rules import CONTINUOUS


class Continuous(Dynamics):
    rules = CONTINUOUS

    def mover(self, rng: np.random.Generator, engine: str) -> Mover:
        if engine == "passage":
            return PassageFront(self.parameters, rng)
        return BondClocks(self.parameters, rng)

    def simulator(self, engine: str) -> Simulator:
        road = self.parameters
        bonds = BondRates(hop=1.0, bottleneck=road.bottleneck, exit=road.beta)
        return PassageTimes(road, engine, road.law.rates(road), bonds)

    def rings(self, cars: RingCars, rng: np.random.Generator, engine: str) -> Rings:
        return hopping_rings(cars, rng, engine)

    def _ring_current(self, density: float) -> float:
        """Every placing of the cars is equally likely."""
        length = self.parameters.length
        return density * (1 - density) * length / max(length - 1, 1)

    def _bulk(self) -> Bulk:
        road = self.parameters
        return ContinuousBulk(road.bottleneck, road.bottleneck_site / road.length)

    def transitions(self) -> Transitions:
        for flipped, rates in moves(self.parameters, hop_rate=1.0):
            sources = np.flatnonzero(rates)
            yield sources, sources ^ flipped, rates[sources]
