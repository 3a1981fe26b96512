"""The two ends of a road: open, or closed into a ring. Simulators ask both the same questions."""

import math
from dataclasses import dataclass

import numpy as np

from dfc_model.basics.arrays import Bools, Ints
from dfc_model.model.detector import Detector
from dfc_model.model.feedback_law import ConstantLaw, FeedbackLaw

EVEN = "even"
JAM = "jam"
RING_STARTS = (EVEN, JAM)


@dataclass(frozen=True)
class OpenEnds:
    """Cars enter by a `law`, which reads a `detector` after a `delay`. The `exit_rate` is β."""

    law: FeedbackLaw
    detector: Detector
    delay: float
    exit_rate: float

    cars = None
    """Their number is not fixed."""

    @property
    def delays_feedback(self) -> bool:
        """Whether the delay acts on the entry rate. One fixed rate makes no use of a reading."""
        return self.delay > 0 and not isinstance(self.law, ConstantLaw)

    @property
    def feedback_delay(self) -> float:
        """The delay, as far as it acts on the entry rate."""
        return self.delay if self.delays_feedback else 0.0

    @property
    def acts_late(self) -> bool:
        """Whether the law learns only later what it has let in, so that the road may swing."""
        return self.delays_feedback or self.detector.is_distant


@dataclass(frozen=True)
class ClosedEnds:
    """Site L leads to site 1 as any site leads to the next, so the number of `cars` is fixed."""

    cars: int
    detector: Detector

    law = ConstantLaw(rho_star=1, alpha=0)
    delay = 0.0
    delays_feedback = False
    feedback_delay = 0.0
    acts_late = False
    exit_rate = 1.0


def cars_on_ring(density: float, length: int) -> int:
    return math.floor(density * length + 0.5)


def even_cars(cars: int, length: int) -> Bools:
    """Return which sites are occupied when so many cars are spread evenly around a ring."""
    occupied = np.zeros(length, bool)
    occupied[np.arange(cars) * length // max(cars, 1)] = True
    return occupied


def refilled(occupied: Bools, cars: int, rng: np.random.Generator) -> Bools:
    """Return the ring with so many cars. Random ones go, or new ones fill the widest gaps."""
    occupied = occupied.copy()
    sites = np.flatnonzero(occupied)
    occupied[rng.choice(sites, max(len(sites) - cars, 0), replace=False)] = False
    for _ in range(cars - len(sites)):
        occupied[_middle_of_widest_gap(np.flatnonzero(occupied), len(occupied))] = True
    return occupied


def _middle_of_widest_gap(sites: Ints, length: int) -> int:
    if not len(sites):
        return 0
    gaps = np.diff(sites, append=sites[0] + length)
    widest = gaps.argmax()
    return int(sites[widest] + gaps[widest] // 2) % length
