"""Replicas in batches, each batch with a random stream that no thread count can change."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import LANES, Simulator, Stretch
from dfc_model.measuring.observer import Observer
from dfc_model.measuring.settings import Plan
from dfc_model.model.arrays import Bools, Floats, Ints
from dfc_model.model.parameters import Parameters
from dfc_model.theory.starts import draw_cars, start_profile

SCOUTS = 16
"""Extra replicas, half started empty and half full, that show whether the start is forgotten."""
_LONG_ROAD = 500


class _Batch:
    def __init__(self, simulator: Simulator, cells: Ints, seed: np.random.SeedSequence) -> None:
        self._simulator, self._cells, self._seed = simulator, cells, seed

    def advance(self, duration: float, stop: Bools) -> Stretch:
        stretch = self._simulator(self._cells, duration, self._seed.spawn(1)[0], stop, None)
        self._cells = stretch.cells
        return stretch


class Ensemble:
    """The replicas of one measurement, and its scouts."""

    def __init__(self, parameters: Parameters, plan: Plan, observer: Observer | None) -> None:
        simulator = dynamics_of(parameters).simulator(plan.engine)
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
            cells = np.array([_draw_lane(profile, rng) for _ in range(width)], np.int8)
            watched = observer.watch(simulator) if observer else simulator
            self._batches.append(_Batch(watched, cells, seed))
        extremes = np.zeros((SCOUTS, parameters.length), np.int8)
        extremes[SCOUTS // 2 :] = 1
        self._scouts = [_Batch(simulator, extremes, scout_seed)]
        if parameters.length > _LONG_ROAD and plan.warmup < 10 * parameters.length:
            # In one batch, each car would cost the whole road: more than so short a run does.
            self._scouts = [
                _Batch(simulator, np.tile(half, (2 if plan.engine == "numba" else 1, 1)), seed)
                for half, seed in zip(np.split(extremes, 2), scout_seed.spawn(2), strict=True)
            ]

    def tasks(self, duration: float, with_scouts: bool, stop: Bools) -> list[Callable[[], Stretch]]:
        """One independent task for each batch, with the scouts' last."""
        batches = self._batches + self._scouts if with_scouts else self._batches
        return [partial(batch.advance, duration, stop) for batch in batches]

    def replicas_of(self, stretches: Sequence[Stretch]) -> Stretch:
        """From the results of `tasks`, one lane for each replica."""
        columns = zip(*stretches[: len(self._batches)], strict=True)
        return Stretch(*(np.concatenate(column)[: self._replicas] for column in columns))

    def scouts_of(self, stretches: Sequence[Stretch]) -> Stretch:
        each = SCOUTS // len(self._scouts)
        columns = zip(*stretches[len(self._batches) :], strict=True)
        return Stretch(*(np.concatenate([part[:each] for part in column]) for column in columns))


def _draw_lane(profile: Floats, rng: np.random.Generator) -> Bools:
    """A long road gets the expected number of cars in each part, placed at random.

    A batch pays for every site between its lanes' places for one car, and this keeps them close.
    """
    if len(profile) <= _LONG_ROAD:
        return draw_cars(profile, rng)
    cars, luck = np.zeros(len(profile), bool), rng.random(len(profile)) - profile
    begins = np.arange(0, len(profile), _LONG_ROAD)
    totals = np.floor(np.cumsum(np.add.reduceat(profile, begins)) + rng.random())
    for begin, count in zip(begins, np.diff(totals, prepend=0).astype(int), strict=True):
        cars[begin + np.argsort(luck[begin : begin + _LONG_ROAD])[:count]] = True
    return cars
