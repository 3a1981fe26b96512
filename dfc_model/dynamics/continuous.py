"""Continuous time: a car hops at rate 1 if the next site is empty."""

from __future__ import annotations

from collections.abc import Iterator
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from dfc_model.dynamics.base import Dynamics
from dfc_model.engines.base import Simulator
from dfc_model.engines.passage import PassageTimes
from dfc_model.live.clocks import PoissonClocks
from dfc_model.live.lane import Mover
from dfc_model.theory.bulk import Bulk
from dfc_model.theory.transitions import Transitions, TransitionSet, moves

if TYPE_CHECKING:
    from dfc_model.parameters import Parameters


class _ContinuousBulk(Bulk):
    critical_rate = 0.5

    def current(self, density: float) -> float:
        return density * (1 - density)

    def low_density(self, alpha: float) -> float:
        return alpha


class Continuous(Dynamics):
    name = "continuous"
    defaults = MappingProxyType({})
    discrete = False
    has_mean_field = True
    max_exact_length = 18

    def describe(self, parameters: Parameters) -> str:
        return "continuous time"

    def mover(self, parameters: Parameters, rng: np.random.Generator) -> Mover:
        return PoissonClocks(parameters, rng)

    def simulator(self, parameters: Parameters, engine: str) -> Simulator:
        entry_rates = parameters.law.rates(parameters)
        return PassageTimes(parameters, engine, entry_rates, 1.0, parameters.beta)

    def bulk(self, parameters: Parameters) -> Bulk:
        return _ContinuousBulk()

    def transitions(self, parameters: Parameters) -> Transitions:
        return _one_move_at_a_time(parameters)


def _one_move_at_a_time(parameters: Parameters) -> Iterator[TransitionSet]:
    for flipped, rates in moves(parameters, hop_rate=1.0):
        sources = np.flatnonzero(rates)
        yield sources, sources ^ flipped, rates[sources]
