"""Passage times on rings: a car hops at max(its arrival, the next site's vacating) + wait."""

import numpy as np

from dfc_model.dynamics.base.ring import RingCars, Rings
from dfc_model.kernels.engines import on_engine
from dfc_model.model.arrays import Floats, Ints


def hopping_rings(cars: RingCars, rng: np.random.Generator, engine: str) -> Rings:
    hop, sites, offsets = on_engine(engine, _hop_until), cars.sites.copy(), cars.ring * cars.length
    mean_waits = np.ones(cars.length)
    mean_waits[cars.bottleneck_site - 1] /= max(cars.bottleneck, 1e-100)
    return lambda time: hop(sites, cars.ahead, offsets, mean_waits, float(time), rng)


def _hop_until(
    sites: Ints,
    ahead: Ints,
    offsets: Ints,
    mean_waits: Floats,
    until: float,
    rng: np.random.Generator,
) -> Floats:
    """Waits have no memory, so those that outlast `until` may be forgotten."""
    hops, arrived = np.zeros(len(sites)), np.zeros(len(sites))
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
