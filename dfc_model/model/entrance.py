"""The entrance, as every simulator takes it: count the cars, wait for the delay, and choose α."""

from dataclasses import dataclass, replace

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.model.detector import Detector
from dfc_model.model.parameters import Parameters


@dataclass(frozen=True, eq=False)
class Entrance:
    """Cars enter at `rates[n]`, where n is what the `detector` counted a `delay` ago.

    While n ≥ `n_star` they count as cars of α+. It is None where none ever does.
    """

    rates: Floats
    n_star: int | None
    detector: Detector
    delay: float

    @classmethod
    def of(cls, parameters: Parameters) -> "Entrance":
        """The road's own. A ring's lets no car in."""
        ends = parameters.ends
        n_star = None if parameters.is_ring else parameters.n_star
        return cls(ends.law.rates(parameters), n_star, ends.detector, ends.delay)

    @classmethod
    def without_feedback(cls, parameters: Parameters) -> "Entrance":
        """The entrance of the road's twin, whose cars all enter under α−."""
        return replace(cls.of(parameters.without_feedback()), n_star=None)

    @property
    def is_the_papers(self) -> bool:
        """Whether it counts the cars of the whole road, and acts on that at once."""
        return self.detector.is_whole_road and not self.delay

    def is_plus(self, counts: Ints) -> Bools:
        """For each n that the controller might see, whether α+ applies."""
        return np.zeros(np.shape(counts), bool) if self.n_star is None else counts >= self.n_star

    def is_plus_for(self, cells: Bools) -> Bools:
        """The same for each row of [replica, site], if the controller saw it just as it is."""
        return self.is_plus(self.detector.cars(cells))
