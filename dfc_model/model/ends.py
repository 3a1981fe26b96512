"""The two ends of a road: open, or closed into a ring. Simulators ask both the same questions."""

import math
from dataclasses import dataclass

from dfc_model.model.detector import Detector
from dfc_model.model.feedback_law import ConstantLaw, FeedbackLaw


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
