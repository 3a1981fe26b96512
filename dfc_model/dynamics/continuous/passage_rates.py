"""The rates of a road, as both passage-time kernels take them."""

from typing import NamedTuple

from dfc_model.model.arrays import Floats, Ints


class PassageRates(NamedTuple):
    """Cars enter at `entry_rates[k]` while N ≥ `thresholds[k]`; the last threshold is 0."""

    thresholds: Ints
    entry_rates: Floats
    mean_hop_wait: float
    mean_exit_wait: float
    n_star: int
    discrete: bool
