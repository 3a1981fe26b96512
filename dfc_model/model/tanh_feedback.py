"""Smooth feedback: α = (α− + α+)/2 − (α− − α+)/2 · tanh(K(ρ̄ − ρ*))."""

import math

import numpy as np

from dfc_model.basics.roots import bisect, stable_roots
from dfc_model.model.bulk import Bulk, PhasePoint, SteadyState
from dfc_model.model.feedback_law import FeedbackLaw

_SATURATED = 2.0
"""Past |K(ρ̄ − ρ*)| = 2 the rate has gone 98% of its way, and free flow counts as LD, not CD."""


class TanhLaw(FeedbackLaw):
    def rate(self, point: PhasePoint, density: float) -> float:
        swing = math.tanh(_argument(point, density))
        gap = point.alpha_plus - point.alpha_minus
        return point.alpha_minus + gap * (1 + swing) / 2

    def steepest(self, point: PhasePoint) -> float:
        return (point.sharpness or 0.0) * abs(point.alpha_plus - point.alpha_minus) / 2

    def states_behind_exit(self, point: PhasePoint, bulk: Bulk) -> list[SteadyState]:
        """Solve ρ̄ = d(α(ρ̄)). A root at the jump of d, where α = β, is a pinned shock."""
        beta = point.beta

        def excess(density: float) -> float:
            return bulk.plain_density(self.rate(point, density), beta) - density

        if self.rate(point, 0) == self.rate(point, 1):
            state = bulk.plain(self.rate(point, 0), beta, "")
            return [self._signed(point, state)]
        if point.alpha_plus < point.alpha_minus:
            roots = [bisect(excess, 0, 1)]
        else:
            roots = stable_roots(excess, 0, 1)
        return [self._state(point, bulk, root) for root in roots]

    def finite_state(self, point: PhasePoint, bulk: Bulk, length: int) -> SteadyState | None:
        """Where the rate only tends to β, the last trace of α − β rules an infinite road alone.

        On a finite one the shock wanders, with P(N + 1)/P(N) = α(N)/β as for a domain wall.
        """
        minus = point.alpha_minus
        plus = point.alpha_plus
        beta, bulk = bulk.outflow_limit(point.beta)
        tends_to_beta = point.sharpness and plus < minus and beta in (minus, plus)
        if not (tends_to_beta and 0 < beta < bulk.critical_rate):
            return None
        low = bulk.low_density(beta)
        high = bulk.high_density(beta)
        densities = np.linspace(low, high, 2001)
        odds = [max(self.rate(point, density) / beta, 1e-300) for density in densities.tolist()]
        potential = np.cumsum(np.log(odds)) * length * (densities[1] - low)
        mean = float(np.average(densities, weights=np.exp(potential - potential.max())))
        on_an_infinite_road = high if beta == plus else low
        if abs(mean - on_an_infinite_road) > 0.01 + 2 / length:
            return bulk.coexistence(beta, round(mean, 4), wanders=True)
        return None

    def _state(self, point: PhasePoint, bulk: Bulk, density: float) -> SteadyState:
        """Name a root. If no fixed entry rate gives its density, control holds it there."""
        state = bulk.plain(self.rate(point, density), point.beta, "")
        if state.wanders or abs(state.density - density) > 1e-6:
            if point.beta < bulk.critical_rate and density > bulk.low_density(point.beta):
                return bulk.coexistence(point.beta, round(density, 10))
            return bulk.controlled(round(density, 10))
        is_held = point.alpha_plus < point.alpha_minus
        if state.phase == "LD" and is_held and abs(_argument(point, density)) < _SATURATED:
            return state._replace(phase="CD")
        return self._signed(point, state)

    @staticmethod
    def _signed(point: PhasePoint, state: SteadyState) -> SteadyState:
        sign = "-" if state.density <= point.rho_star else "+"
        return state._replace(phase=state.phase + sign)


def _argument(point: PhasePoint, density: float) -> float:
    return (point.sharpness or 0.0) * (density - point.rho_star)
