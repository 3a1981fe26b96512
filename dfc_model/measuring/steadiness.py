"""The tests of whether replicas have forgotten their start. None of them asks a theory.

Replicas are independent, so their scatter gives the right error once each has forgotten its start.
Those that share a start can agree and all be wrong, so they begin in two groups, from opposite
states. Each test gives an answer for each column of `BlockSums`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.measuring.block_sums import CURRENT, DENSITY, BlockSums
from dfc_model.measuring.resolution import is_certain, slowest_rate
from dfc_model.model.parameters import Parameters

GAP_ERRORS = 3.5
DRIFT_ERRORS = 4.0
MOST_CORRELATION = 0.55
"""Of neighbouring blocks. A round then lasts about twenty correlation times, or more."""
FEWEST_EXITS = 30

_NEGLIGIBLE = 1e-4  # as a density, or as a share of the current

Groups = Sequence[Ints]
"""The replicas of each start."""


class Findings(NamedTuple):
    """What a round has shown against itself.

    Attributes:
        starts_differ: By column, whether the two groups disagree.
        drifts: By column, whether the first block or the first half differs from the rest.
        correlation: By column, that of neighbouring blocks, about the mean of the group.
        lacks_cars: Whether too few cars have left the roads of some group.
    """

    starts_differ: Bools
    drifts: Bools
    correlation: Floats
    lacks_cars: bool

    @property
    def remembers_the_start(self) -> bool:
        return bool(self.starts_differ.any() or self.drifts.any())

    def is_too_short(self, most_correlation: float = MOST_CORRELATION) -> bool:
        return self.lacks_cars or bool(self.correlation.max() > most_correlation)


def examined(
    parameters: Parameters, sums: BlockSums, groups: Groups, margin: float = 0.0
) -> Findings:
    """Run every test on one round. A difference must be `margin` errors more than usual."""
    series = sums.series()
    floor = _least_difference(series.mean(axis=(0, 1)), sums.time / len(series))
    differ = groups_differ(sums.means(), groups, sums.time, margin)
    differ |= groups_differ(series[0], groups, sums.time / len(series), margin)

    drifts = np.zeros(len(differ), bool)
    correlation = np.zeros(len(differ))
    for group in groups:
        own = series[:, group]
        for split in {1, len(own) // 2} if len(own) > 1 else ():
            change = own[split:].mean(axis=0) - own[:split].mean(axis=0)
            error = change.std(axis=0, ddof=1) / np.sqrt(len(group))
            is_significant = (
                _deviate(change.mean(axis=0), error, len(group) - 1) > DRIFT_ERRORS + margin
            )
            drifts |= is_significant & (np.abs(change.mean(axis=0)) > floor)
    if len(series) > 1:
        correlation = block_correlation(series, groups, lag=1)

    lacks_cars = not all(_has_enough_cars(parameters, sums.of_replicas(group)) for group in groups)
    heeded = heeded_columns(parameters, len(differ))
    return Findings(differ & heeded, drifts & heeded, correlation * heeded, lacks_cars)


def heeded_columns(parameters: Parameters, columns: int) -> Bools:
    """Return which columns can tell anything. On a uniform ring only the current can."""
    if parameters.is_ring and not parameters.bottleneck_site:
        return np.equal(np.arange(columns), CURRENT)
    return np.ones(columns, bool)


def groups_differ(means: Floats, groups: Groups, time: float, margin: float = 0.0) -> Bools:
    """Return by column whether two groups' `means` over this time differ beyond the noise."""
    if len(groups) < 2:
        return np.zeros(means.shape[1], bool)
    gap, error = gap_between(means, groups)
    is_significant = _deviate(gap, error, sum(map(len, groups)) - 2) > GAP_ERRORS + margin
    differ: Bools = is_significant & (np.abs(gap) > _least_difference(means.mean(axis=0), time))
    return differ


def gap_between(means: Floats, groups: Groups) -> tuple[Floats, Floats]:
    """Return by column the first group's mean less the second's, and the error of that."""
    one, other = (means[group] for group in groups)
    variance = one.var(axis=0, ddof=1) / len(one) + other.var(axis=0, ddof=1) / len(other)
    return one.mean(axis=0) - other.mean(axis=0), np.sqrt(variance)


def block_correlation(series: Floats, groups: Groups, lag: int) -> Floats:
    """Return by column the correlation of blocks `lag` apart, about the mean of their group.

    It is 0 where nothing moves, and where the replicas hardly differ at all.
    """
    residuals = np.concatenate(
        [series[:, g] - series[:, g].mean(axis=(0, 1)) for g in groups], axis=1
    )
    variance = (residuals**2).mean(axis=(0, 1))
    covariance = (residuals[lag:] * residuals[:-lag]).mean(axis=(0, 1))
    moves = np.ptp(series, axis=0).max(axis=0) > 1e-10
    scatters = np.sqrt(variance) > negligible(series.mean(axis=(0, 1))) / 10
    return np.where(moves & scatters, covariance / np.maximum(variance, 1e-300), 0.0)


def negligible(means: Floats) -> Floats:
    """Return by column the difference that is not worth waiting for."""
    return _NEGLIGIBLE * np.where(np.arange(len(means)) == CURRENT, means[CURRENT], 1.0)


def is_at_rest(parameters: Parameters, sums: BlockSums) -> bool:
    """Return whether no car has moved, and none will: it cannot, or it has had ample time."""
    series = sums.series()
    if series[:, :, CURRENT].max() > 1e-12 or np.ptp(series, axis=0).max() > 1e-10:
        return False
    counts = set((series[0, :, DENSITY] * parameters.length).tolist())
    return is_certain(parameters, counts) or sums.time * slowest_rate(parameters) >= FEWEST_EXITS


def _has_enough_cars(parameters: Parameters, sums: BlockSums) -> bool:
    exits = float(sums.blocks[:, :, CURRENT].sum(axis=0).mean())
    return exits >= FEWEST_EXITS or is_at_rest(parameters, sums)


def _least_difference(means: Floats, time: float) -> Floats:
    """Return by column the least difference that counts. Even a periodic road may gain a car."""
    return np.maximum(negligible(means), min(2 / time, 0.01))


def _deviate(difference: Floats, error: Floats, freedom: int) -> Floats:
    """Return the normal deviate that is as unlikely as this Student's t, by Wallace's formula."""
    t_values = np.abs(difference) / np.maximum(error, 1e-15)
    correction = (8 * freedom + 1) / (8 * freedom + 3)
    deviates: Floats = correction * np.sqrt(freedom * np.log1p(t_values**2 / freedom))
    return deviates
