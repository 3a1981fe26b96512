"""Replicas of a closed road, for a measurement of its profile."""

import math
import os
import sys
from functools import partial

import numpy as np

from dfc_model.basics.arrays import Bools
from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message
from dfc_model.dynamics.base.ring import EVEN, JAM
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import ChunkTotals
from dfc_model.kernels.engines import Engine
from dfc_model.measuring.ensemble import EXTREME_STARTS, Progressed, joined
from dfc_model.measuring.plan import Plan
from dfc_model.measuring.workers import Job
from dfc_model.model.parameters import Parameters
from dfc_model.theory.starts import ring_cars

_BATCH_SIZE = 32
_BYTES_A_SITE = 32
_BYTES_A_CAR = 56
_BYTES_OF_THE_PROGRAM = 900e6  # of address space, with Numba and a few threads
_ALWAYS_TRIED = 100e6  # bytes, which are within the error of these estimates
_CARS_AT_ONCE = 2**20  # which bounds the memory of a look at them
_CONTINUOUS_SAMPLING = 4  # time units between two looks at the cars


def check_memory(parameters: Parameters, plan: Plan) -> None:
    """Refuse at once what this machine cannot hold, where it tells how much that is."""
    ring = parameters.length * _BYTES_A_SITE + (parameters.ends.cars or 0) * _BYTES_A_CAR
    most = (_memory_limit() - _BYTES_OF_THE_PROGRAM) / ring - EXTREME_STARTS
    if plan.replicas > most and ring * plan.replicas > _ALWAYS_TRIED:
        needed = (ring * (plan.replicas + EXTREME_STARTS) + _BYTES_OF_THE_PROGRAM) / 1e9
        advice = (
            Message("at most {:,} `replicas`", int(most))
            if most >= 2
            else Message("a shorter `length`")
        )
        raise InputError(
            Message(
                "this ring needs about {:.1f} GB, which is more than there is: use {}",
                needed,
                advice,
            )
        )


def _memory_limit() -> float:
    if sys.platform == "win32":
        return math.inf
    import resource

    allowed, _ = resource.getrlimit(resource.RLIMIT_AS)
    installed = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return min(installed, allowed if allowed > 0 else math.inf)


class RingEnsemble:
    """The replicas, and beside them rings from the other start, which check that it is forgotten.

    Rings keep their state in closures, so their jobs run in threads and never in processes.
    """

    def __init__(self, parameters: Parameters, plan: Plan) -> None:
        check_memory(parameters, plan)
        firsts = range(0, plan.replicas, _BATCH_SIZE)
        other_seed, *seeds = np.random.SeedSequence(plan.seed).spawn(1 + len(firsts))
        batch = partial(_RingBatch, parameters, engine=plan.engine)
        self._batches = [
            batch(min(_BATCH_SIZE, plan.replicas - first), plan.start, seed)
            for first, seed in zip(firsts, seeds, strict=True)
        ]
        self._others = batch(EXTREME_STARTS, JAM if plan.start == EVEN else EVEN, other_seed)

    def jobs(self, duration: float, with_extremes: bool) -> list[Job[ChunkTotals]]:
        batches = [*self._batches, self._others] if with_extremes else self._batches
        return [partial(batch.advance, round(duration)) for batch in batches]

    def take(self, results: list[ChunkTotals]) -> Progressed:
        count = len(self._batches)
        has_others = len(results) > count
        return Progressed(joined(results[:count]), results[-1] if has_others else None)


class _RingBatch:
    def __init__(
        self,
        parameters: Parameters,
        replicas: int,
        start: str,
        seed: np.random.SeedSequence,
        engine: Engine,
    ) -> None:
        dynamics = dynamics_of(parameters)
        self._replicas = replicas
        self._cars = ring_cars(parameters, start, replicas)
        self._places = dynamics.ring_places(self._cars)
        self._advance = dynamics.rings(self._cars, np.random.default_rng(seed), engine)
        # In discrete time every step counts, since traffic without noise can be periodic.
        self._interval = 1 if parameters.rules.discrete else _CONTINUOUS_SAMPLING

    def advance(self, duration: int, stop: Bools) -> ChunkTotals:
        """The profile is sampled at regular times. The current is the mean over all the bonds."""
        cars = self._cars
        totals = ChunkTotals.blank(self._replicas, cars.length)
        places_before = self._places.copy()
        for begin in range(0, duration, self._interval):
            if stop[0] or not len(self._places):
                break
            interval = min(self._interval, duration - begin)
            self._places += self._advance(interval)
            for first in range(0, len(self._places), _CARS_AT_ONCE):
                part = slice(first, first + _CARS_AT_ONCE)
                sites = self._places[part].astype(np.intp) % cars.length
                np.add.at(totals.occupied_time, (cars.ring[part], sites), float(interval))
        totals.exits[:] = cars.by_ring(self._places - places_before, self._replicas) / cars.length
        return totals
