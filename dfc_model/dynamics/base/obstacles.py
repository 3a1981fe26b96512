"""The exit and the bottleneck of a road in discrete time, as kernels take them."""

from typing import NamedTuple

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.model.parameters import Parameters


class Obstacles(NamedTuple):
    """The chances that the exit and the bottleneck are open in a step. Site 0 is no bottleneck."""

    beta: float
    bottleneck: float
    bottleneck_site: int

    @classmethod
    def of(cls, parameters: Parameters) -> "Obstacles":
        return cls(parameters.beta, parameters.bottleneck, parameters.bottleneck_site)


def first_short_of(limit: float, places: Floats | Ints, head: int, tail: int, guess: int) -> int:
    """The first car of the queue `head:tail` that has yet to reach `limit`, or else `tail`.

    The answer of the last step is a good `guess`.
    """
    car = min(max(guess, head), tail)
    while car < tail and places[car] >= limit:
        car += 1
    while car > head and places[car - 1] < limit:
        car -= 1
    return car
