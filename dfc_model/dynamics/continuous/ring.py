"""Passage times on rings: a car hops at max(its arrival, the next site's vacating) + wait."""

import numpy as np
from numpy.random import Generator

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.dynamics.base.ring import RingCars, Rings
from dfc_model.kernels.engines import Engine, on_engine


def hopping_rings(cars: RingCars, rng: Generator, engine: Engine) -> Rings:
    hop = on_engine(engine, _hop_car_by_car) if engine == Engine.NUMBA else _hop_until
    sites = cars.sites.copy()
    offsets = cars.ring * cars.length
    mean_waits = np.ones(cars.length)
    mean_waits[cars.bottleneck_site - 1] /= max(cars.bottleneck, 1e-100)
    return lambda time: hop(sites, cars.ahead, offsets, mean_waits, float(time), rng)


def _hop_until(
    sites: Ints, ahead: Ints, offsets: Ints, mean_waits: Floats, until: float, rng: Generator
) -> Floats:
    """How often each car hops. Waits have no memory, so those past `until` may be dropped."""
    hops = np.zeros(len(sites))
    arrived = np.zeros(len(sites))
    length = len(mean_waits)
    vacated = np.zeros(offsets[-1] + length if len(sites) else 0)
    while True:
        targets = sites + 1
        targets[targets == length] = 0
        movers = np.flatnonzero((targets != sites[ahead]) & (arrived <= until))
        if not len(movers):
            return hops
        ready = np.maximum(arrived[movers], vacated[offsets[movers] + targets[movers]])
        arrived[movers] = ready + rng.standard_exponential(len(movers)) * mean_waits[sites[movers]]
        movers = movers[arrived[movers] <= until]
        vacated[offsets[movers] + sites[movers]] = arrived[movers]
        sites[movers] = targets[movers]
        hops[movers] += 1


def _hop_car_by_car(
    sites: Ints, ahead: Ints, offsets: Ints, mean_waits: Floats, until: float, rng: Generator
) -> Floats:
    """The same rounds with the same waits, in loops, which Numba compiles ten times as fast."""
    hops = np.zeros(len(sites))
    arrived = np.zeros(len(sites))
    length = len(mean_waits)
    vacated = np.zeros(offsets[-1] + length if len(sites) else 0)
    movers = np.empty_like(sites)
    while True:
        count = 0
        for car in range(len(sites)):
            movers[count] = car
            gap = sites[ahead[car]] - sites[car]
            has_room = (gap != 1) & (gap != 1 - length)
            count += has_room & (arrived[car] <= until)  # a branch here would be a coin toss
        if not count:
            return hops
        for car in movers[:count]:
            site = sites[car]
            target = sites[car] + 1 if sites[car] + 1 < length else 0
            ready = max(arrived[car], vacated[offsets[car] + target])
            arrived[car] = ready + rng.standard_exponential() * mean_waits[site]
            if arrived[car] <= until:
                vacated[offsets[car] + site] = arrived[car]
                sites[car] = target
                hops[car] += 1
