"""The rates of a road, as the passage-time kernels take them."""

from typing import NamedTuple

from dfc_model.basics.arrays import Floats, Ints


class PassageRates(NamedTuple):
    """Cars enter at `entry_rates[k]` while N ≥ `thresholds[k]`; the last threshold is 0."""

    thresholds: Ints
    entry_rates: Floats
    mean_hop_wait: float
    mean_exit_wait: float
    n_star: int
    discrete: bool
    bottleneck_site: int
    mean_bottleneck_wait: float

    def most_cars(self, length: int, horizon: float) -> int:
        """A bound on the cars of a chunk: ten standard deviations over what one bond can pass."""
        hop_wait = self.mean_hop_wait if length > 1 else 0
        least_wait = 1 if self.discrete else 0
        cars = horizon / max(self.mean_exit_wait, hop_wait, least_wait)
        return int(length + cars + 10 * cars**0.5 + 200)
