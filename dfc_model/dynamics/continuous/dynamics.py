"""Continuous time: a car hops at rate 1 if the next site is empty."""

from collections.abc import Iterator

import numpy as np

from dfc_model.dynamics.base.dynamics import Dynamics
from dfc_model.dynamics.base.ring import RingCars, Rings
from dfc_model.dynamics.base.road_state import Mover
from dfc_model.dynamics.base.transitions import Transitions, TransitionSet, moves
from dfc_model.dynamics.continuous.bond_clocks import BondClocks
from dfc_model.dynamics.continuous.bulk import ContinuousBulk
from dfc_model.dynamics.continuous.passage import PassageTimes
from dfc_model.dynamics.continuous.passage_front import PassageFront
from dfc_model.dynamics.continuous.ring import hopping_rings
from dfc_model.kernels.batch import Simulator
from dfc_model.model.bulk import Bulk
from dfc_model.model.dynamics_facts import CONTINUOUS
from dfc_model.model.parameters import Parameters


class Continuous(Dynamics):
    facts = CONTINUOUS

    def mover(self, rng: np.random.Generator, engine: str) -> Mover:
        return (PassageFront if engine == "passage" else BondClocks)(self.parameters, rng)

    def simulator(self, engine: str) -> Simulator:
        road = self.parameters
        return PassageTimes(road, engine, road.law.rates(road), 1.0, road.bottleneck, road.beta)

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
        return _one_move_at_a_time(self.parameters)


def _one_move_at_a_time(parameters: Parameters) -> Iterator[TransitionSet]:
    for flipped, rates in moves(parameters, hop_rate=1.0):
        sources = np.flatnonzero(rates)
        yield sources, sources ^ flipped, rates[sources]
