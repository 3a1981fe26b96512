"""The two ends and the bottleneck of a road in discrete time, as kernels take them."""

from typing import NamedTuple

import numpy as np

from dfc_model.kernels.batch import Past
from dfc_model.model.arrays import Floats, Ints
from dfc_model.model.parameters import Parameters


class Boundaries(NamedTuple):
    entry_chances: Floats
    beta: float
    n_star: int
    bottleneck: float
    bottleneck_site: int
    delay: int

    @classmethod
    def of(cls, road: Parameters) -> "Boundaries":
        bottleneck = road.bottleneck, road.bottleneck_site
        return cls(road.law.rates(road), road.beta, road.n_star, *bottleneck, round(road.delay))

    def seen_counts(self, counts: Ints, past: Past, steps: int) -> Ints:
        """[replica, step]: the N that the controller sees, as far as it lies before the chunk.

        A kernel writes the N of step k to column k + τ, or to the last if that is beyond it.
        """
        seen = np.zeros((len(counts), steps + 1), np.int32)
        times = np.arange(min(self.delay, steps), dtype=float) - self.delay
        for replica in range(len(counts)) if self.delay else ():
            seen[replica, : len(times)] = counts[replica] - past[replica].net_after(times)
        return seen
