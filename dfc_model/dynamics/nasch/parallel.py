"""Parallel update: in each step every car that has room hops with probability p."""

import math
from dataclasses import replace

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.dynamics.base.dynamics import Dynamics, LiveEngine
from dfc_model.dynamics.base.road_state import Mover
from dfc_model.dynamics.base.traffic_mover import TrafficMover
from dfc_model.dynamics.base.transitions import Transitions, moves
from dfc_model.dynamics.continuous.passage import BondRates, PassageTimes
from dfc_model.dynamics.nasch.traffic import NaschTraffic
from dfc_model.kernels.batch import Simulator
from dfc_model.model.bulk import Bulk
from dfc_model.model.parameters import Parameters
from dfc_model.model.rules import PARALLEL


class _ParallelBulk(Bulk):
    def __init__(self, hop_prob: float) -> None:
        self._hop_prob = hop_prob
        self.critical_rate = round(1 - math.sqrt(1 - hop_prob), 12)

    def current(self, density: float) -> float:
        """(1 − √(1 − 4pρ(1−ρ)))/2, in a form that keeps its digits at low density."""
        load = self._hop_prob * density * (1 - density)
        return 2 * load / (1 + math.sqrt(max(0.0, 1 - 4 * load)))

    def low_density(self, alpha: float) -> float:
        return alpha * (1 - alpha) / (self._hop_prob - alpha**2)


class Parallel(Dynamics):
    rules = PARALLEL
    cost = 0.45

    def mover(self, rng: np.random.Generator, engine: LiveEngine) -> Mover:
        return TrafficMover(NaschTraffic, rng)

    def simulator(self) -> Simulator:
        parameters = self.parameters
        hop_prob = parameters.hop_prob or 1.0
        chances = BondRates(
            hop=hop_prob, bottleneck=hop_prob * parameters.bottleneck, exit=parameters.beta
        )
        bonds = BondRates(*_hazard(np.array(chances)))
        entrance = replace(self.entrance, rates=_hazard(self.entrance.rates))
        return PassageTimes(parameters, entrance, bonds)

    def bulk(self) -> Bulk | None:
        parameters = self.parameters
        return None if parameters.bottleneck_site else _ParallelBulk(parameters.hop_prob or 1.0)

    def finite_ring_factor(self) -> float | None:
        return 1.0 if self.parameters.hop_prob == 1 else None

    def transitions(self) -> Transitions | None:
        return _all_moves_at_once(self.parameters)


def _hazard(probability: Floats) -> Floats:
    """The rate of the exponential wait that, rounded up, is the geometric one."""
    with np.errstate(divide="ignore"):
        return -np.log1p(-probability)


def _all_moves_at_once(parameters: Parameters) -> Transitions:
    """Split every outcome so far in two for each move that the old state allows."""
    sources = np.arange(2**parameters.length)
    targets = sources
    weights = np.ones(len(sources))
    for flipped, chances in moves(parameters, parameters.hop_prob or 1.0):
        chance = chances[sources]
        sources = np.concatenate([sources, sources])
        targets = np.concatenate([targets, targets ^ flipped])
        weights = np.concatenate([weights * (1 - chance), weights * chance])
        possible = weights > 0
        sources = sources[possible]
        targets = targets[possible]
        weights = weights[possible]
    yield sources, targets, weights
