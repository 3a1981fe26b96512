"""The two ends and the bottleneck of a road in discrete time, as kernels take them."""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.kernels.batch import Chunk, Passings, Past
from dfc_model.model.detector import Detector
from dfc_model.model.parameters import Parameters


class Boundaries(NamedTuple):
    entry_chances: Floats
    beta: float
    n_star: int
    bottleneck: float
    bottleneck_site: int
    delay: int
    detector: Detector

    @classmethod
    def of(cls, parameters: Parameters) -> "Boundaries":
        return cls(
            entry_chances=parameters.law.rates(parameters),
            beta=parameters.beta,
            n_star=parameters.n_star,
            bottleneck=parameters.bottleneck,
            bottleneck_site=parameters.bottleneck_site,
            delay=round(parameters.delay),
            detector=parameters.ends.detector,
        )

    def readings(self, counts: Ints, past: Past, steps: int) -> Ints:
        """[replica, column]: the detector's n, whose last `steps` + 1 columns a kernel fills in.

        The columns before those are the past, so that the controller sees column k in step k.
        """
        times = np.arange(min(self.delay, steps), dtype=float) - self.delay
        readings = np.zeros((len(counts), len(times) + steps + 1), np.int32)
        if self.delay:
            for replica, count in enumerate(counts):
                readings[replica, : len(times)] = count - past[replica].net_after(times)
        return readings


def log_readings(chunk: Chunk, readings: Ints, final_counts: Ints) -> None:
    """Add the detector's passings to the chunk's log, if it asks for them."""
    if chunk.detector_log is not None:
        readings[:, -1] = final_counts
        own = readings[:, -1 - round(chunk.duration) :]
        chunk.detector_log.extend(map(Passings.of_counts, own))


def first_short_of(limit: float, places: Floats | Ints, head: int, tail: int, guess: int) -> int:
    """The first car of the queue `head:tail` that has yet to reach `limit`, or else `tail`.

    The answer of the last step is a good `guess`.
    """
    car = min(max(guess, head), tail)
    while car < tail and places[car] >= limit:
        car += 1
    while car > head and places[car - 1] < limit:
        car -= 1
    return car
