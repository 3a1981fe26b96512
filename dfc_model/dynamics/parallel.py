"""Parallel update: in each step every car that has room hops with probability p."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from dfc_model.arrays import Floats
from dfc_model.dynamics.base import Dynamics
from dfc_model.engines.base import Simulator
from dfc_model.engines.passage import PassageTimes
from dfc_model.engines.traffic import Driving
from dfc_model.live.lane import Mover
from dfc_model.live.steps import ParallelSteps
from dfc_model.theory.bulk import Bulk
from dfc_model.theory.transitions import Transitions, TransitionSet, moves

if TYPE_CHECKING:
    from dfc_model.parameters import Parameters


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
    name = "parallel"
    defaults: Mapping[str, float] = MappingProxyType({"hop_prob": 0.75})
    discrete = True
    max_exact_length = 16

    def describe(self, parameters: Parameters) -> str:
        return "parallel update"

    def mover(self, parameters: Parameters, rng: np.random.Generator) -> Mover:
        return ParallelSteps(parameters, rng)

    def simulator(self, parameters: Parameters, engine: str) -> Simulator:
        entry_rates = _hazard(parameters.law.rates(parameters))
        hop_rate, exit_rate = _hazard(np.array([Driving.of(parameters).hop_prob, parameters.beta]))
        return PassageTimes(parameters, engine, entry_rates, hop_rate, exit_rate)

    def bulk(self, parameters: Parameters) -> Bulk | None:
        return _ParallelBulk(Driving.of(parameters).hop_prob)

    def transitions(self, parameters: Parameters) -> Transitions | None:
        return _all_moves_at_once(parameters)


def _hazard(probability: Floats) -> Floats:
    """The rate of the exponential wait that, rounded up, is the geometric one."""
    with np.errstate(divide="ignore"):
        return -np.log1p(-probability)


def _all_moves_at_once(parameters: Parameters) -> Iterator[TransitionSet]:
    """Split every outcome so far in two for each move that the old state allows."""
    sources = targets = np.arange(2**parameters.length)
    weights = np.ones(len(sources))
    for flipped, chances in moves(parameters, Driving.of(parameters).hop_prob):
        chance = chances[sources]
        sources = np.concatenate([sources, sources])
        targets = np.concatenate([targets, targets ^ flipped])
        weights = np.concatenate([weights * (1 - chance), weights * chance])
        possible = weights > 0
        sources, targets, weights = sources[possible], targets[possible], weights[possible]
    yield sources, targets, weights
