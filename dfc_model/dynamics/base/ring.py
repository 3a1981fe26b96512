"""Closed roads, many at once, with all their cars in one array."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.model.parameters import Parameters

EVEN = "even"
JAM = "jam"
RING_STARTS = (EVEN, JAM)

Rings = Callable[[int], Floats]
"""Advances them by a whole time, and returns how many sites each car has covered."""
RingRule = Callable[[NDArray[Any], NDArray[Any], NDArray[Any], Floats], NDArray[Any]]
"""New speeds from the speeds, the gaps, the leaders' speeds and a random number for each car."""
GapToBottleneck = Callable[[NDArray[Any], NDArray[Any], NDArray[Any]], NDArray[Any]]
"""The gap to a shut bottleneck, from the speeds, the way so far and the leaders' speeds."""


class RingCars(NamedTuple):
    """For each car: its ring, the index of its leader, its site, and the free sites before it."""

    ring: Ints
    ahead: Ints
    sites: Ints
    gaps: Ints
    length: int
    start: str
    bottleneck: float
    bottleneck_site: int

    @classmethod
    def placed(
        cls, parameters: Parameters, counts: Ints, start: str, occupied: Bools | None = None
    ) -> "RingCars":
        """Rings with so many cars each: evenly spread, in one jam, or on the `occupied` sites."""
        length = parameters.length
        ring = np.repeat(np.arange(len(counts)), counts)
        # For each car: the index of its ring's first car, and how many that ring has.
        firsts = (np.cumsum(counts) - counts)[ring]
        sizes = counts[ring]
        rank = np.arange(len(ring)) - firsts
        ahead = firsts + (rank + 1) % sizes
        if occupied is not None:
            sites = np.flatnonzero(occupied)[rank]
        elif start == JAM:
            sites = rank
        else:
            sites = rank * length // sizes
        gaps = (sites[ahead] - sites - 1) % length
        narrow = np.int32 if len(counts) * length < 2**31 else np.int64  # which halves the memory
        return cls(
            ring=ring.astype(narrow),
            ahead=ahead.astype(narrow),
            sites=sites.astype(narrow),
            gaps=gaps.astype(narrow),
            length=length,
            start=start,
            bottleneck=parameters.bottleneck,
            bottleneck_site=parameters.bottleneck_site,
        )

    def by_ring(self, values: Floats, rings: int) -> Floats:
        return np.bincount(self.ring, values, rings).astype(float)


def stepping(
    rule: RingRule,
    gap_to_bottleneck: GapToBottleneck,
    cars: RingCars,
    gaps: NDArray[Any],
    top_speed: float,
    rng: np.random.Generator,
) -> Rings:
    """Rings in discrete time. Even cars start as fast as their gaps allow, and others at rest."""
    if cars.start == EVEN:
        speeds = np.minimum(gaps, top_speed).astype(gaps.dtype)
    else:
        speeds = np.zeros_like(gaps)
    way = np.zeros_like(gaps)

    def advance(steps: int) -> Floats:
        """Make so many steps, and return the way that each car has covered in them."""
        nonlocal speeds, gaps, way
        covered = np.zeros(len(gaps), gaps.dtype)
        leaders = speeds.take(cars.ahead)
        for _ in range(steps):
            room = gaps
            if cars.bottleneck_site:
                is_shut = (rng.random(cars.ring[-1] + 1) >= cars.bottleneck)[cars.ring]
                nearest = np.minimum(gaps, gap_to_bottleneck(speeds, way + covered, leaders))
                room = np.where(is_shut, nearest, gaps)
            speeds = rule(speeds, room, leaders, rng.random(len(gaps)))
            leaders = speeds.take(cars.ahead)
            gaps = gaps + (leaders - speeds)
            covered += speeds
        way = way + covered
        return covered.astype(float)

    return advance
