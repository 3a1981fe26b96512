"""The elementary moves between configurations. Bit i of a state is site i + 1."""

from collections.abc import Iterator

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.model.parameters import Parameters

Transitions = Iterator[tuple[Ints, Ints, Floats]]
"""Source states, target states, and the rate or probability of each pair."""


def counted_cars(parameters: Parameters, states: Ints) -> Ints:
    """The detector's n in each state."""
    detector = parameters.ends.detector
    its_bits = 2**detector.last_bond - 2**detector.first_bond
    counts: Ints = np.bitwise_count(states & its_bits)
    return counts


def moves(parameters: Parameters, hop_rate: float) -> Iterator[tuple[int, Floats]]:
    """For entry, each hop and exit: the bits that it flips, and its rate in every state."""
    length = parameters.length
    states = np.arange(2**length)
    entry_rates = parameters.law.rates(parameters)[counted_cars(parameters, states)]
    can_enter = states & 1 == 0
    yield 1, np.where(can_enter, entry_rates, 0.0)
    for site in range(length - 1):
        strength = parameters.bottleneck if site + 1 == parameters.bottleneck_site else 1
        can_hop = (states >> site) & 0b11 == 0b01
        yield 0b11 << site, np.where(can_hop, strength * hop_rate, 0.0)
    can_leave = states >> (length - 1) == 1
    yield 1 << (length - 1), np.where(can_leave, parameters.beta, 0.0)
