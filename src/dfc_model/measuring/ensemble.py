"""Replicas in batches, each batch with a random stream that no thread count can change."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from dfc_model.arrays import Bools, Ints
from dfc_model.engines.base import LANES, Simulator, Stretch
from dfc_model.measuring.settings import Plan
from dfc_model.parameters import Parameters
from dfc_model.starts import draw_cars, start_profile

SCOUTS = 16
"""Extra replicas, started empty and full in turn, that show whether the start is forgotten."""


class _Batch:
    def __init__(self, simulator: Simulator, cells: Ints, seed: np.random.SeedSequence) -> None:
        self._simulator, self._cells, self._seed = simulator, cells, seed

    def advance(self, duration: float, stop: Bools) -> Stretch:
        stretch = self._simulator(self._cells, duration, self._seed.spawn(1)[0], stop)
        self._cells = stretch.cells
        return stretch


class Ensemble:
    """The replicas of one measurement, and its scouts."""

    def __init__(self, parameters: Parameters, plan: Plan) -> None:
        simulator = parameters.rules.simulator(parameters, plan.engine)
        lanes = LANES[plan.engine]
        self._replicas = plan.replicas
        profile = start_profile(parameters, plan.start)
        scout_seed, *seeds = np.random.SeedSequence(plan.seed).spawn(
            1 + math.ceil(plan.replicas / lanes)
        )
        self._batches = []
        for index, seed in enumerate(seeds):
            # A SIMD batch has a fixed width, and its spare lanes cost nothing.
            width = lanes if plan.engine == "numba" else min(lanes, plan.replicas - index * lanes)
            rng = np.random.default_rng(seed)
            cells = np.array([draw_cars(profile, rng) for _ in range(width)], np.int8)
            self._batches.append(_Batch(simulator, cells, seed))
        extremes = np.zeros((SCOUTS, parameters.length), np.int8)
        extremes[1::2] = 1
        self._scouts = _Batch(simulator, extremes, scout_seed)

    def tasks(self, duration: float, with_scouts: bool, stop: Bools) -> list[Callable[[], Stretch]]:
        """One independent task for each batch, with the scouts' last."""
        batches = [*self._batches, self._scouts] if with_scouts else self._batches
        return [partial(batch.advance, duration, stop) for batch in batches]

    def joined(self, stretches: Sequence[Stretch]) -> Stretch:
        """The results of `tasks` as one lane for each replica, without the scouts."""
        columns = zip(*stretches[: len(self._batches)], strict=True)
        return Stretch(*(np.concatenate(column)[: self._replicas] for column in columns))
