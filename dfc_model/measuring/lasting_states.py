"""Telling two lasting states of a road from starts that have merely not met yet."""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Ints
from dfc_model.measuring.block_sums import BlockSums
from dfc_model.measuring.steadiness import Groups, examined, heeded_columns, negligible
from dfc_model.model.parameters import Parameters

_SEPARATION = 8  # The states lie so many standard deviations of a block apart, or more.


class Sighting(NamedTuple):
    """A round in which each start held a steady state of its own.

    Attributes:
        sums: Those of the round.
        survivors: For each group, the replicas that stayed in its state throughout.
        until: The time since the start at which the round ended.
        rounds: In how many rounds in a row the two states have been seen.
    """

    sums: BlockSums
    survivors: list[Ints]
    until: float
    rounds: int


def survivors_of_two_states(parameters: Parameters, sums: BlockSums, groups: Groups) -> list[Ints]:
    """Return each group's replicas that kept to a state of its own, or [] if there are no two.

    At least half of each group must have, and those must be steady by the usual tests.
    """
    series = sums.series()
    if len(groups) < 2 or len(series) < 2:
        return []
    centres = np.array([np.median(series[:, group], axis=(0, 1)) for group in groups])
    pairs = list(zip(groups, centres, strict=True))
    deviations = [np.median(np.abs(series[:, group] - at), axis=(0, 1)) for group, at in pairs]
    scatter = 1.48 * np.max(deviations, axis=0)  # For normal noise, that is the standard deviation.
    gap = np.abs(centres[0] - centres[1]) * heeded_columns(parameters, len(scatter))
    separation = gap / np.maximum(scatter, negligible(centres.mean(axis=0)) + 1e-15)
    column = int(separation.argmax())
    if separation[column] < _SEPARATION:
        return []

    survivors = []
    for group, centre in pairs:
        is_near = np.abs(series[:, group, column] - centre[column]) < gap[column] / 2
        stayed = group[is_near.all(axis=0)]
        if 2 * len(stayed) < len(group):
            return []
        findings = examined(parameters, sums, [stayed])
        if findings.remembers_the_start or findings.is_too_short():
            return []
        survivors.append(stayed)
    return survivors
