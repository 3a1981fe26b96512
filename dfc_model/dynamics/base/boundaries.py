"""The two ends and the bottleneck of a road in discrete time, as kernels take them."""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.kernels.batch import Past
from dfc_model.model.parameters import Parameters


class Boundaries(NamedTuple):
    entry_chances: Floats
    beta: float
    n_star: int
    bottleneck: float
    bottleneck_site: int
    delay: int

    @classmethod
    def of(cls, parameters: Parameters) -> "Boundaries":
        return cls(
            entry_chances=parameters.law.rates(parameters),
            beta=parameters.beta,
            n_star=parameters.n_star,
            bottleneck=parameters.bottleneck,
            bottleneck_site=parameters.bottleneck_site,
            delay=round(parameters.delay),
        )

    def seen_counts(self, counts: Ints, past: Past, steps: int) -> Ints:
        """[replica, step]: the N that the controller sees, as far as it lies before the chunk.

        A kernel writes the N of step k to column k + τ, or to the last if that is beyond it.
        """
        seen = np.zeros((len(counts), steps + 1), np.int32)
        if not self.delay:
            return seen
        times = np.arange(min(self.delay, steps), dtype=float) - self.delay
        for replica in range(len(counts)):
            seen[replica, : len(times)] = counts[replica] - past[replica].net_after(times)
        return seen
