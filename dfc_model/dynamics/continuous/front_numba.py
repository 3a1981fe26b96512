"""One round of passage_front.py, in Numba. It draws the same waits as front_numpy.py."""

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.continuous.front_numpy import FIRST, SECOND, STRIDE, Front
from dfc_model.kernels.compiling import compiled


def hop_once(front: Front, until: float) -> bool:
    return _hop_once(*front, until)  # Numba takes plain arrays sooner than a tuple of them


@compiled
def _hop_once(
    cars: Ints,
    arrived: Floats,
    vacated: Floats,
    stays: Floats,
    keys: Ints,
    is_due: Bools,
    bottleneck_index: int,
    bottleneck_wait: float,
    until: float,
) -> bool:
    """List the cars that have room, draw their waits, and hop those that are due by `until`."""
    sites = np.empty(len(cars), np.uint32)
    count = 0
    for index in range(len(cars) - 1):  # without a branch, which would be a coin toss
        sites[count] = index
        count += (cars[index] != 0) & (cars[index + 1] == 0) & is_due[index]
    # The waits are hashed in a loop of their own, which can then be a vector loop.
    logarithms = np.empty(count)
    for car in range(count):
        bits = keys[sites[car]]
        bits = (bits ^ (bits >> np.uint64(30))) * FIRST
        bits = (bits ^ (bits >> np.uint64(27))) * SECOND
        logarithms[car] = np.log((np.int64(bits >> np.uint64(12)) + 0.5) * 2.0**-52)
    for car in range(count):
        site = sites[car]
        wait = -logarithms[car] * (bottleneck_wait if site == bottleneck_index else 1.0)
        time = max(arrived[site], vacated[site + 1]) + wait
        if time > until:
            is_due[site] = False
            continue
        stays[cars[site] * len(cars) + site] += time - arrived[site]
        keys[site] += STRIDE
        vacated[site] = time
        arrived[site + 1] = time
        cars[site + 1] = cars[site]
        cars[site] = 0
    return count > 0
