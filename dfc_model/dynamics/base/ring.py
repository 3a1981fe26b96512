"""Closed roads, many at once, with all their cars in one array."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dfc_model.model.arrays import Floats, Ints

EVEN, JAM = "even", "jam"

Rings = Callable[[int], Floats]
"""Advances them by a whole time, and returns how many sites each car has covered."""
RingRule = Callable[[NDArray[Any], NDArray[Any], NDArray[Any], Floats], NDArray[Any]]
"""New speeds from the speeds, the gaps, the leaders' speeds and a die for each car."""


class RingCars(NamedTuple):
    """For each car: its ring, the index of its leader, its site, and the free sites before it."""

    ring: Ints
    ahead: Ints
    sites: Ints
    gaps: Ints
    length: int
    start: str

    @classmethod
    def placed(cls, length: int, counts: Ints, start: str) -> "RingCars":
        ring = np.repeat(np.arange(len(counts)), counts)
        firsts, sizes = (np.cumsum(counts) - counts)[ring], counts[ring]
        rank = np.arange(len(ring)) - firsts
        ahead, sites = firsts + (rank + 1) % sizes, rank if start == JAM else rank * length // sizes
        return cls(ring, ahead, sites, (sites[ahead] - sites - 1) % length, length, start)

    def by_ring(self, values: Floats, rings: int) -> Floats:
        return np.bincount(self.ring, values, rings).astype(float)


def stepping(
    rule: RingRule, cars: RingCars, gaps: NDArray[Any], top_speed: float, rng: np.random.Generator
) -> Rings:
    """Evenly spaced cars start as fast as their gaps allow, and a jam at rest."""
    speeds = np.minimum(gaps, top_speed).astype(gaps.dtype) * (cars.start == EVEN)

    def advance(steps: int) -> Floats:
        nonlocal speeds, gaps
        covered, leaders = np.zeros(len(gaps), gaps.dtype), speeds.take(cars.ahead)
        for _ in range(steps):
            speeds = rule(speeds, gaps, leaders, rng.random(len(gaps)))
            leaders = speeds.take(cars.ahead)
            gaps = gaps + (leaders - speeds)
            covered += speeds
        return covered.astype(float)

    return advance
