"""The entrance in discrete time.

In each step a kernel counts the cars on the detector, and asks `entry_chance`. All else is here.
"""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.kernels.batch import Chunk, ChunkTotals, Passings
from dfc_model.kernels.compiling import inlined
from dfc_model.model.entrance import Entrance


class Readings(NamedTuple):
    """What the controllers of a batch have counted.

    Attributes:
        cars: The detector's n, as [replica, column]. The controller sees column k in step k.
        lag: What is counted in step k goes into column k + lag. The first columns hold the past.
        chances: The chance that a car is offered, for each n.
    """

    cars: Ints
    lag: int
    chances: Floats


@inlined
def entry_chance(readings: Readings, replica: int, step: int, counted: int) -> float:
    """Note the cars that are `counted` now, and go by those that were counted a delay ago."""
    readings.cars[replica, step + readings.lag] = counted
    chance: float = readings.chances[readings.cars[replica, step]]
    return chance


class SteppedEntrance:
    """The entrances of a batch's replicas during one chunk, whose detectors begin at `counts`."""

    def __init__(self, entrance: Entrance, chunk: Chunk, counts: Ints) -> None:
        self._entrance = entrance
        self._chunk = chunk
        self.steps = round(chunk.duration)
        delay = round(entrance.delay)
        lag = min(delay, self.steps)
        cars = np.zeros((len(counts), lag + self.steps + 1), np.int32)
        if delay:
            past_times = np.arange(lag, dtype=float) - delay
            for replica, count in enumerate(counts):
                cars[replica, :lag] = count - chunk.past[replica].net_after(past_times)
        self.readings = Readings(cars, lag, entrance.rates)

    def report(self, result: ChunkTotals, flows: Ints, final_counts: Ints) -> None:
        """Add the time under α+ to the result, and fill the chunk's logs.

        `flows` has the cars that entered and left, as [replica, 0 or 1, step].
        """
        chunk = self._chunk
        cars, lag, _ = self.readings
        is_plus = self._entrance.is_plus(cars[:, : self.steps])
        result.plus_time[:] = [np.count_nonzero(replica) for replica in is_plus]
        if chunk.log is not None:
            chunk.log.extend(map(Passings.of_steps, flows))
        if chunk.detector_log is not None:
            cars[:, -1] = final_counts
            chunk.detector_log.extend(map(Passings.of_counts, cars[:, lag:]))
