"""One round of passage_front.py, in NumPy."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints

# SplitMix64 (Steele, Lea and Flood, 2014), less its last shift, which alters only the low bits.
STRIDE, FIRST, SECOND = np.array(
    [0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], np.uint64
)


class Front(NamedTuple):
    """The live road as arrays by site.

    `keys` and `is_due` have no entry for the last site. `stays` is [regime, site], laid out flat.
    """

    cars: Ints
    arrived: Floats
    vacated: Floats
    stays: Floats
    keys: Ints
    is_due: Bools
    """False once a car's next hop is known to lie beyond the time that was asked for."""
    bottleneck_index: int = -1
    bottleneck_wait: float = 1.0
    """The mean wait on the bottleneck's bond, which leaves the site of that index."""


def next_hops(front: Front) -> tuple[Ints, Floats]:
    """The sites whose cars have room and are due, and when they will hop."""
    is_taken = front.cars != 0
    has_room = is_taken[:-1] > is_taken[1:]  # a car, and none on the next site
    sites = (has_room & front.is_due).nonzero()[0]
    bits = front.keys.take(sites)
    bits ^= bits >> 30
    bits *= FIRST
    bits ^= bits >> 27
    bits *= SECOND
    bits >>= 12
    bits |= 0x3FF0000000000000  # as a float, from 1 to just under 2
    logarithms = np.log(bits.view(np.float64) - (1 - 2**-53))
    if front.bottleneck_index >= 0:
        logarithms[sites == front.bottleneck_index] *= front.bottleneck_wait
    ready = np.maximum(front.arrived[sites], front.vacated[1:][sites])
    return sites, ready - logarithms


HopOnce = Callable[[Front, float], bool]
"""A kernel for one round. Either engine's gives the same history."""


def hop_once(front: Front, until: float) -> bool:
    """Hop each car that has room, if it is due by `until`. False if there was none to try."""
    cars, arrived, vacated, stays, keys, is_due, _, _ = front
    sites, times = next_hops(front)
    if not len(sites):
        return False
    if times.max() > until:
        hops = times <= until
        is_due[sites] = hops
        sites = sites[hops]
        times = times[hops]
    regimes = cars.take(sites)
    np.add.at(stays, regimes * np.intp(len(cars)) + sites, times - arrived[sites])
    np.add.at(keys, sites, STRIDE)
    vacated[sites] = times
    arrived[1:][sites] = times
    cars[1:][sites] = regimes
    cars[sites] = 0
    return True
