"""Continuous time: a car hops at rate 1 if the next site is empty."""

import numpy as np

from dfc_model.dynamics.base.dynamics import Dynamics, LiveEngine
from dfc_model.dynamics.base.road_state import Mover
from dfc_model.dynamics.base.transitions import Transitions, moves
from dfc_model.dynamics.continuous.bond_clocks import BondClocks
from dfc_model.dynamics.continuous.bulk import ContinuousBulk
from dfc_model.dynamics.continuous.passage import BondRates, PassageTimes
from dfc_model.dynamics.continuous.passage_front import PassageFront
from dfc_model.kernels.batch import Simulator
from dfc_model.model.bulk import Bulk
from dfc_model.model.rules import CONTINUOUS


class Continuous(Dynamics):
    rules = CONTINUOUS

    def mover(self, rng: np.random.Generator, engine: LiveEngine) -> Mover:
        if engine == LiveEngine.PASSAGE:
            return PassageFront(self.parameters, rng)
        return BondClocks(self.parameters, rng)

    def simulator(self) -> Simulator:
        parameters = self.parameters
        bonds = BondRates(hop=1.0, bottleneck=parameters.bottleneck, exit=parameters.beta)
        return PassageTimes(parameters, self.entrance, bonds)

    def finite_ring_factor(self) -> float:
        """Every placing of the cars is equally likely."""
        length = self.parameters.length
        return length / max(length - 1, 1)

    def bulk(self) -> Bulk:
        parameters = self.parameters
        return ContinuousBulk(parameters.bottleneck, parameters.bottleneck_site / parameters.length)

    def transitions(self) -> Transitions:
        for flipped, rates in moves(self.parameters, hop_rate=1.0):
            sources = np.flatnonzero(rates)
            yield sources, sources ^ flipped, rates[sources]
