"""The entrance in discrete time, for the kernels of both engines.

In each step a kernel counts the cars on the detector, and asks `entry_chance`. All else is here.
"""

from typing import Literal, NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.kernels.batch import Chunk, ChunkTotals, Passings
from dfc_model.model.entrance import Entrance


class Readings(NamedTuple):
    """The detector's n, as [row, replica] or for one replica. The controller sees row k in step k.

    What is counted in step k goes into row k + `lag`, and the rows before those hold the past.
    """

    cars: Ints
    lag: int
    chances: Floats
    """The chance that a car is offered, for each n."""


def entry_chance(readings: Readings, step: int, counted: Ints | int) -> Floats:
    """Note the cars that are `counted` now, and go by those that were counted a delay ago."""
    readings.cars[step + readings.lag] = counted
    chance: Floats = readings.chances[readings.cars[step]]
    return chance


class SteppedEntrance:
    """The entrances of a batch's replicas during one chunk, whose detectors begin at `counts`."""

    def __init__(
        self, entrance: Entrance, chunk: Chunk, counts: Ints, order: Literal["C", "F"]
    ) -> None:
        """`order` is "F" for a kernel that takes one replica after another."""
        self._entrance = entrance
        self._chunk = chunk
        self.steps = round(chunk.duration)
        delay = round(entrance.delay)
        lag = min(delay, self.steps)
        cars = np.zeros((lag + self.steps + 1, len(counts)), np.int32, order)
        if delay:
            past_times = np.arange(lag, dtype=float) - delay
            for replica, count in enumerate(counts):
                cars[:lag, replica] = count - chunk.past[replica].net_after(past_times)
        self.readings = Readings(cars, lag, entrance.rates)

    def readings_of(self, replica: int) -> Readings:
        return self.readings._replace(cars=self.readings.cars[:, replica])

    def report(self, result: ChunkTotals, flows: Ints, final_counts: Ints) -> None:
        """Add the exits and the time under α+ to the result, and fill the chunk's logs.

        `flows` has the cars that entered and left, as [replica, 0 or 1, step].
        """
        chunk = self._chunk
        cars, lag, _ = self.readings
        is_plus = self._entrance.is_plus(cars[: self.steps]).T
        result.plus_time[:] = np.count_nonzero(is_plus, axis=1)
        result.exits[:] = flows[:, 1].sum(axis=1)
        if chunk.log is not None:
            chunk.log.extend(map(Passings.of_steps, flows))
        if chunk.regime_log is not None:
            chunk.regime_log.extend(map(np.compress, flows[:, 0], is_plus))
        if chunk.detector_log is not None:
            cars[-1] = final_counts
            chunk.detector_log.extend(map(Passings.of_counts, cars[lag:].T))
