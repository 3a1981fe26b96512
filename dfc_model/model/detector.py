"""The stretch of the road on which the controller counts the cars."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dfc_model.basics.arrays import Floats, Ints

_ROUNDING = 1e-14
AS_TYPED = 1 - _ROUNDING
"""Takes off a share what floats may have added: 55 cars of 100 reach a threshold of 0.55."""


class Detector(NamedTuple):
    """The sites from `first_bond` + 1 to `last_bond`, on a road of `road_length` sites.

    Bond i leaves site i, and bond 0 is the entrance. The paper's detector is the whole road.
    """

    first_bond: int
    last_bond: int
    road_length: int

    @classmethod
    def between(cls, begin: float, end: float, road_length: int) -> "Detector":
        """The sites ⌊begin·L⌋ + 1 to ⌈end·L⌉, of which there is at least one."""
        first = min(math.floor(begin * road_length * (1 + _ROUNDING)), road_length - 1)
        last = max(rounded_up(end, road_length), first + 1)
        return cls(first, last, road_length)

    @classmethod
    def whole(cls, road_length: int) -> "Detector":
        return cls(0, road_length, road_length)

    @property
    def length(self) -> int:
        """ℓ, its number of sites."""
        return self.last_bond - self.first_bond

    @property
    def sites(self) -> slice:
        """The detector's slice of an array by site."""
        return slice(self.first_bond, self.last_bond)

    @property
    def is_whole_road(self) -> bool:
        return self.length == self.road_length

    @property
    def is_distant(self) -> bool:
        """Whether a car has to travel before it is counted."""
        return self.first_bond > 0

    def on_a_road_of(self, length: int) -> "Detector":
        """The same share of another road."""
        own = self.road_length
        return self.between(self.first_bond / own, self.last_bond / own, length)

    def cars(self, cells: NDArray[Any]) -> Ints:
        """n for each row of [replica, site], where 0 is an empty site."""
        counts: Ints = np.count_nonzero(cells[..., self.sites], axis=-1)
        return counts

    def density(self, profile: Floats) -> float:
        return float(profile[self.sites].mean())

    def cars_of_queue(self, cars: int, front: int) -> int:
        """n when the road holds only so many `cars`, which stand in line up to the site `front`."""
        return max(min(front, self.last_bond) - max(front - cars, self.first_bond), 0)


def rounded_up(share: float, sites: int) -> int:
    """⌈share·sites⌉ of the decimal that was typed."""
    return math.ceil(share * sites * AS_TYPED)
