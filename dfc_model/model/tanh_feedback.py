"""Smooth feedback: α = (α− + α+)/2 − (α− − α+)/2 · tanh(K(ρ̄ − ρ*))."""

import math
from dataclasses import dataclass

from dfc_model.model.feedback_law import TwoRateLaw

_SATURATED = 2.0
"""Past |K(ρ̄ − ρ*)| = 2 the rate has gone 98% of its way."""


@dataclass(frozen=True)
class TanhLaw(TwoRateLaw):
    sharpness: float

    def rate(self, density: float) -> float:
        swing = math.tanh(self.sharpness * (density - self.rho_star))
        gap = self.alpha_plus - self.alpha_minus
        return self.alpha_minus + gap * (1 + swing) / 2

    @property
    def steepest(self) -> float:
        return self.sharpness * abs(self.alpha_plus - self.alpha_minus) / 2

    def holds_free_flow(self, density: float) -> bool:
        return not self.rises and self.sharpness * abs(density - self.rho_star) < _SATURATED

    def tends_to(self, rate: float) -> bool:
        return self.sharpness > 0 and rate in (self.alpha_minus, self.alpha_plus)
