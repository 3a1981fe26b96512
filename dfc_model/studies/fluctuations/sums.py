"""What is counted beside the averages, and errors for any function of it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import Estimate, Estimates

MOST_GROUPS = 32


class Sums(NamedTuple):
    """The first axis of each is the replica, or a group of them. None grows with the time."""

    counts: Floats
    """How many samples found N cars."""
    occupied_time: Floats
    time: Floats
    windows: Floats
    power: Floats
    segments: Floats
    trips: Floats
    trip_time: Floats

    def grouped(self) -> "Sums":
        """Many replicas summed into MOST_GROUPS, which bounds the memory and the jackknife."""
        replicas = len(self.time)
        if replicas <= MOST_GROUPS:
            return self
        starts = np.arange(MOST_GROUPS) * replicas // MOST_GROUPS
        return Sums(*(np.add.reduceat(array, starts) for array in self))

    def plus(self, other: "Sums") -> "Sums":
        return Sums(*map(np.add, self, other))


def jackknife(statistic: Callable[..., Floats], *sums: Floats) -> Estimates:
    """A statistic of the totals, with the error from leaving out each group in turn."""
    totals = [array.sum(axis=0) for array in sums]
    groups = len(sums[0])
    with np.errstate(all="ignore"):  # what was never counted comes out as NaN
        rests = [total - array for total, array in zip(totals, sums, strict=True)]
        others = np.array([statistic(*without_one) for without_one in zip(*rests, strict=True)])
        errors = others.std(axis=0) * np.sqrt(groups - 1)
        return Estimates(np.asarray(statistic(*totals)), errors)


def jackknife_of_one(statistic: Callable[..., Floats], *sums: Floats) -> Estimate:
    """The same for a statistic that is a single number."""
    (estimate,) = as_list(jackknife(statistic, *sums))
    return estimate


def as_list(estimates: Estimates) -> list[Estimate]:
    """An Estimate for each point. One that is not finite is undefined."""
    pairs = zip(*(np.ravel(column).tolist() for column in estimates), strict=True)
    return [Estimate(*pair) if np.isfinite(pair).all() else Estimate() for pair in pairs]
