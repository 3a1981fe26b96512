"""The two ends of a road: open, or closed into a ring. Simulators ask both the same questions."""

import math
from dataclasses import dataclass

from dfc_model.model.feedback_law import ConstantLaw, FeedbackLaw


@dataclass(frozen=True)
class OpenEnds:
    """Cars enter by a `law`, which hears of N after a `delay`, and leave at the `exit_rate` β."""

    law: FeedbackLaw
    delay: float
    exit_rate: float

    cars = None
    """Their number is not fixed."""


@dataclass(frozen=True)
class ClosedEnds:
    """Site L leads to site 1 as any site leads to the next, so the number of `cars` is fixed."""

    cars: int

    law = ConstantLaw(rho_star=1, alpha=0)
    delay = 0.0
    exit_rate = 1.0


def cars_on_ring(density: float, length: int) -> int:
    return math.floor(density * length + 0.5)
