"""Parallel update: in each step every car that has room hops with probability p."""

import math
from dataclasses import replace

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.dynamics.base.dynamics import Cost, Dynamics
from dfc_model.dynamics.base.ring import RingCars, Rings, stepping
from dfc_model.dynamics.base.road_state import Mover
from dfc_model.dynamics.base.transitions import Transitions, moves
from dfc_model.dynamics.continuous.passage import BondRates, PassageTimes
from dfc_model.dynamics.nasch.mover import NaschMover
from dfc_model.dynamics.nasch.rule import NaschRule
from dfc_model.kernels.batch import Simulator
from dfc_model.kernels.engines import Engine, LiveEngine, on_engine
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
    cost = Cost(numpy=7, numba=0.5)

    def mover(self, rng: np.random.Generator, engine: LiveEngine) -> Mover:
        return NaschMover(rng)

    def simulator(self, engine: Engine) -> Simulator:
        parameters = self.parameters
        hop_prob = NaschRule.of(self.parameters).hop_prob
        chances = BondRates(
            hop=hop_prob, bottleneck=hop_prob * parameters.bottleneck, exit=parameters.beta
        )
        bonds = BondRates(*_hazard(np.array(chances)))
        entrance = replace(self.entrance, rates=_hazard(self.entrance.rates))
        return PassageTimes(parameters, engine, entrance, bonds)

    def rings(self, cars: RingCars, rng: np.random.Generator, engine: Engine) -> Rings:
        rule = NaschRule.of(self.parameters)
        next_speeds = on_engine(engine, NaschRule.next_speeds)
        last_before = cars.bottleneck_site - 1
        return stepping(
            rule=lambda speeds, gaps, _, uniforms: next_speeds(rule, speeds, gaps, uniforms),
            gap_to_bottleneck=lambda _, way, __: (last_before - cars.sites - way) % cars.length,
            cars=cars,
            gaps=cars.gaps,
            top_speed=rule.vmax,
            rng=rng,
        )

    def bulk(self) -> Bulk | None:
        parameters = self.parameters
        return (
            None if parameters.bottleneck_site else _ParallelBulk(NaschRule.of(parameters).hop_prob)
        )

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
    for flipped, chances in moves(parameters, NaschRule.of(parameters).hop_prob):
        chance = chances[sources]
        sources = np.concatenate([sources, sources])
        targets = np.concatenate([targets, targets ^ flipped])
        weights = np.concatenate([weights * (1 - chance), weights * chance])
        possible = weights > 0
        sources = sources[possible]
        targets = targets[possible]
        weights = weights[possible]
    yield sources, targets, weights
