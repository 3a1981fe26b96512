"""The running average of a live road, with errors from its own blocks of time."""

import numpy as np

from dfc_model.live.road import Road
from dfc_model.model.arrays import Floats
from dfc_model.model.estimate import Estimate
from dfc_model.theory.memory import memory_time
from dfc_model.theory.prediction import travel_time

_FEWEST_BLOCKS = 20
_MOST_MEMORY = 0.5  # neighbouring blocks that are more alike than this have not settled


class RunningAverage:
    """Time averages since it was made, weighted by age so that the opening transient fades.

    The weight of a moment grows as the square of its age: the first half of the record counts
    for an eighth. Make a new one after a change to forget the past altogether.
    """

    def __init__(self, road: Road) -> None:
        self._last = road.totals()
        self._born = road.time
        self.profile = road.occupied.astype(float)
        self.current = 0.0
        self.plus_fraction = float(road.is_plus)
        self._blocks = np.zeros((2 * _FEWEST_BLOCKS, 3))  # time, and its sums of density and exits
        self._block_time = max(memory_time(road.parameters), 20) / 2
        self._full_blocks, self._block_began = 0, 0.0

    @property
    def age(self) -> float:
        return self._last.time - self._born

    @property
    def density(self) -> float:
        return float(self.profile.mean())

    @property
    def travel_time(self) -> float | None:
        return travel_time(len(self.profile), self.density, self.current)

    def update(self, road: Road) -> None:
        span = road.time - self._last.time
        if span <= 0:
            return
        last, now = self._last, road.totals()
        share = 1 - (self.age / (self.age + span)) ** 3
        profile, current = (
            (now.occupied_time - last.occupied_time) / span,
            (now.exits - last.exits) / span,
        )
        self.profile += share * (profile - self.profile)
        self.current += share * (current - self.current)
        self.plus_fraction += share * ((now.plus_time - last.plus_time) / span - self.plus_fraction)
        self._last = now
        self._add_to_block(span * np.array([1, profile.mean(), current]))

    def estimates(self) -> dict[str, Estimate]:
        """Density, current and travel time over the later half of the record, by batch means.

        While the road is still settling, they are the running averages and have no error.
        """
        later = self._blocks[self._full_blocks // 2 : self._full_blocks + 1]
        if self._full_blocks >= _FEWEST_BLOCKS and (settled := self._batch_means(later)):
            return settled
        return {
            name: Estimate(getattr(self, name)) for name in ("density", "current", "travel_time")
        }

    def _add_to_block(self, sums: Floats) -> None:
        self._blocks[self._full_blocks] += sums
        if self.age - self._block_began >= self._block_time:
            self._full_blocks, self._block_began = self._full_blocks + 1, self.age
        if self._full_blocks == len(self._blocks):
            merged = self._blocks[::2] + self._blocks[1::2]
            self._blocks = np.concatenate([merged, np.zeros_like(merged)])
            self._full_blocks, self._block_time = len(merged), self.age / len(merged)

    def _batch_means(self, blocks: Floats) -> dict[str, Estimate] | None:
        """Errors are widened by the memory that one block has of the last. None if it is long."""
        weights, cars, exits = (blocks / blocks[:, 0].sum()).T
        density, current, length = float(cars.sum()), float(exits.sum()), len(self.profile)
        sums = {
            "density": (density, cars - weights * density),
            "current": (current, exits - weights * current),
        }
        if trip := travel_time(length, density, current):
            sums["travel_time"] = trip, (length * cars - trip * exits) / current
        count, estimates = 1 / float(weights @ weights), {"travel_time": Estimate()}
        for name, (mean, residuals) in sums.items():
            variance = float(residuals @ residuals)
            memory = float(residuals[1:] @ residuals[:-1]) / variance if variance > 1e-20 else 0.0
            if memory > _MOST_MEMORY:
                return None
            memory = max(memory + 2 / count, 0)  # few blocks understate it
            widening = count / (count - 1) * (1 + memory) / (1 - memory)
            estimates[name] = Estimate(mean, float(np.sqrt(variance * widening)))
        return estimates
