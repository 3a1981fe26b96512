"""The running averages of a live road and its replicas, and their errors."""

import math

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import Estimate, stderr
from dfc_model.live.replicas import Interval
from dfc_model.model.parameters import Parameters
from dfc_model.theory.prediction import FLOW, littles_law
from dfc_model.theory.time_scales import delay_period, expected_correlation_time

ENOUGH_REPLICAS = 8
"""With fewer, errors come from blocks of time, and not from the spread over the replicas."""
_SETTLING_TAUS = 12
_FEWEST_BLOCKS = 20
_FEWEST_PERIODS = 8
_MOST_CORRELATION = 0.5  # neighbouring blocks that are more alike than this have not settled
_MOST_DRIFT = 2.0  # standard errors, between the last two quarters of the record


class RunningAverage:
    """Time averages over the replicas. Make a new one after a change, to forget the past.

    `profile`, `current` and `plus_fraction` weight a moment by the square of its age, so that the
    opening transient fades. Where a fuller road lets more cars in, replicas may sit in different
    states, whose mean is no state at all. Only the first of `count` replicas is then used.
    """

    def __init__(self, parameters: Parameters, occupancy: Floats) -> None:
        self.count = 1 if parameters.law.rises else len(occupancy)
        self.profile: Floats = occupancy[: self.count].mean(axis=0)
        self.age = 0.0
        self.current = 0.0
        self.plus_fraction = 0.0
        self.is_measured = False
        """True from when the road has settled, for good."""
        self._period = delay_period(parameters)
        tau = max(expected_correlation_time(parameters), 20)
        self._least_age = _SETTLING_TAUS * tau
        self._block_time = tau / 2
        if self._period:
            self._block_time = self._period * math.ceil(self._block_time / self._period)
        self._blocks = np.zeros((2 * _FEWEST_BLOCKS, 2, self.count))  # sums of density and exits
        self._full_blocks = 0

    @property
    def density(self) -> float:
        return float(self.profile.mean())

    def add(self, interval: Interval) -> None:
        """Take in what the replicas did since the last call."""
        span = interval.duration
        if span <= 0:
            return
        self.count = min(self.count, len(interval.exits))
        self._blocks = self._blocks[:, :, : self.count]
        profiles = interval.occupied_time[: self.count] / span
        currents = interval.exits[: self.count] / span
        plus = interval.plus_time[: self.count] / span
        share = 1 - (self.age / (self.age + span)) ** 3
        end = self.age + span
        self.profile = self.profile + share * (profiles.mean(axis=0) - self.profile)
        self.current += share * (float(currents.mean()) - self.current)
        self.plus_fraction += share * (float(plus.mean()) - self.plus_fraction)
        self._fill_blocks(np.array([profiles.mean(axis=1), currents]), end)

    def _fill_blocks(self, rates: Floats, end: float) -> None:
        """Share out the time up to `end`, in which the density and the current had these values."""
        while self.age < end:
            block_end = (self._full_blocks + 1) * self._block_time
            self._blocks[self._full_blocks] += rates * (min(block_end, end) - self.age)
            self.age = min(block_end, end)
            if self.age == block_end:
                self._close_block()

    def estimates(self) -> dict[str, Estimate]:
        """Density, current and travel time over the later half of the record, in whole blocks.

        While the road is still settling, they are the running averages and have no error. The
        travel time is then undefined, since Little's law needs a steady state.
        """
        if not self.is_measured:
            return {
                "density": Estimate(self.density),
                "current": Estimate(self.current),
                "travel_time": Estimate(),
            }
        means = self._later_half().mean(axis=(0, 2)).tolist()
        means.append(littles_law(len(self.profile), *means))
        estimates = dict.fromkeys(FLOW, Estimate())
        for name, mean, residuals in zip(FLOW, means, self._residuals(), strict=False):
            estimates[name] = Estimate(mean, self._error(residuals))
        return estimates

    def _error(self, residuals: Floats) -> float:
        """From the spread over the replicas, or if those are few, over the blocks of time."""
        if self.count >= ENOUGH_REPLICAS:
            return stderr(residuals.mean(axis=0))
        blocks = residuals.mean(axis=1)
        # Few blocks understate how alike neighbouring ones are.
        alike = min(max(_autocorrelation(blocks) + 2 / len(blocks), 0), 0.9)
        widening = math.sqrt((1 + alike) / (1 - alike))
        return stderr(blocks) * widening

    def _close_block(self) -> None:
        """When all blocks are full, neighbours merge, so that memory does not grow with time."""
        self._full_blocks += 1
        if self._full_blocks == len(self._blocks):
            merged = self._blocks[::2] + self._blocks[1::2]
            self._blocks = np.concatenate([merged, np.zeros_like(merged)])
            self._full_blocks = len(merged)
            self._block_time = 2 * self._block_time
        self.is_measured = self.is_measured or self._has_settled()

    def _has_settled(self) -> bool:
        """Whether the record is long enough, has stopped drifting, and forgets its own past.

        With few replicas, only the last of these can be tested, on neighbouring blocks.
        """
        has_spread = self.count >= ENOUGH_REPLICAS
        fewest = _FEWEST_PERIODS if has_spread else _FEWEST_BLOCKS
        if self._full_blocks < fewest or self.age < self._least_age:
            return False
        if not has_spread:
            return all(
                _autocorrelation(each.mean(axis=1)) <= _MOST_CORRELATION
                for each in self._residuals()
            )
        for residuals in self._residuals():
            early, late = (half.mean(axis=0) for half in np.array_split(residuals, 2))
            change = late - early
            if abs(change.mean()) > _MOST_DRIFT * stderr(change) + 1e-9:
                return False
            if _correlation(early - early.mean(), late - late.mean()) > _MOST_CORRELATION:
                return False
        return True

    def _later_half(self) -> Floats:
        """[block, density or current, replica]."""
        return self._blocks[self._full_blocks // 2 : self._full_blocks] / self._block_time

    def _residuals(self) -> list[Floats]:
        """For each reading, [block, replica] less its mean. A travel time's is linearised."""
        densities, currents = self._later_half().transpose(1, 0, 2)
        density = densities.mean()
        current = currents.mean()
        length = len(self.profile)
        residuals = [densities - density, currents - current]
        if travel_time := littles_law(length, density, current):
            residuals.append((length * densities - travel_time * currents) / current)
        return residuals


def _autocorrelation(blocks: Floats) -> float:
    variance = float(blocks @ blocks)
    return float(blocks[1:] @ blocks[:-1]) / variance if variance > 1e-20 else 0.0


def _correlation(one: Floats, other: Floats) -> float:
    scale = math.sqrt(float(one @ one) * float(other @ other))
    return float(one @ other) / scale if scale > 1e-20 else 0.0
