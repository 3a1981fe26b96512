"""One round of the hops that passage_front.py describes."""

import math

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.kernels.compiling import compiled_when_ready
from dfc_model.kernels.hashes import STRIDE, uniform


@compiled_when_ready
def hop_once(
    cars: Ints,
    arrived: Floats,
    vacated: Floats,
    stays: Floats,
    keys: Ints,
    bottleneck_index: int,
    bottleneck_wait: float,
    is_due: Bools,
    until: float,
) -> float:
    """Hop each car that has room and is due by `until`. Return the earliest time that was drawn.

    Args:
        cars, arrived, vacated: By site, the regime of its car, and when a car last came and went.
        stays: The time that cars have spent on each site, as [regime, site] laid out flat.
        keys: For each bond, the key of its next wait.
        bottleneck_index, bottleneck_wait: The bottleneck's bond, and its mean wait.
        is_due: For each bond, False once its next hop is known to lie beyond `until`.
        until: The time up to which cars hop.
    """
    sites = np.empty(len(cars), np.uint32)
    count = 0
    for index in range(len(cars) - 1):  # A branch here could not be predicted.
        sites[count] = index
        count += int((cars[index] != 0) & (cars[index + 1] == 0) & is_due[index])

    # The waits are drawn in a loop of their own, whose rounds can then overlap.
    waits = np.empty(count)
    for car in range(count):
        waits[car] = -math.log(uniform(keys[sites[car]]))

    earliest = math.inf
    for car in range(count):
        site = sites[car]
        wait = waits[car] * (bottleneck_wait if site == bottleneck_index else 1.0)
        time = max(arrived[site], vacated[site + 1]) + wait
        earliest = min(earliest, time)
        if time > until:
            is_due[site] = False
            continue
        stays[int(cars[site]) * len(cars) + site] += time - arrived[site]
        keys[site] += STRIDE
        vacated[site] = time
        arrived[site + 1] = time
        cars[site + 1] = cars[site]
        cars[site] = 0
    return earliest
