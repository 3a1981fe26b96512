"""The elementary moves between configurations. Bit i of a state is site i + 1."""

from collections.abc import Iterator

import numpy as np

from dfc_model.model.arrays import Floats, Ints
from dfc_model.model.parameters import Parameters

Transitions = Iterator[tuple[Ints, Ints, Floats]]
"""Source states, target states, and the rate or probability of each pair."""


def moves(parameters: Parameters, hop_rate: float) -> Iterator[tuple[int, Floats]]:
    """For entry, each hop and exit: the bits that it flips, and its rate in every state."""
    length = parameters.length
    states = np.arange(2**length)
    entry_rates = parameters.law.rates(parameters)[np.bitwise_count(states)]
    yield 1, entry_rates * (states & 1 == 0)
    for site in range(length - 1):
        strength = parameters.bottleneck if site + 1 == parameters.bottleneck_site else 1
        yield 3 << site, strength * hop_rate * ((states >> site) & 3 == 1)
    yield 1 << (length - 1), parameters.beta * (states >> (length - 1) == 1)
