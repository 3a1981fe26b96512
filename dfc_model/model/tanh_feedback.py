"""Smooth feedback: α = (α− + α+)/2 − (α− − α+)/2 · tanh(K(ρ̄ − ρ*))."""

import math

import numpy as np

from dfc_model.model.bulk import Bulk, Controls, State
from dfc_model.model.feedback_law import FeedbackLaw
from dfc_model.model.roots import bisect, stable_roots

_SATURATED = 2.0
"""Past |K(ρ̄ − ρ*)| = 2 the rate has gone 98% of its way, and free flow counts as LD, not CD."""


class TanhLaw(FeedbackLaw):
    def rate(self, controls: Controls, density: float) -> float:
        swing = math.tanh(_argument(controls, density))
        gap = controls.alpha_plus - controls.alpha_minus
        return controls.alpha_minus + gap * (1 + swing) / 2

    def states_behind_exit(self, controls: Controls, bulk: Bulk) -> list[State]:
        """Solve ρ̄ = d(α(ρ̄)). A root at the jump of d, where α = β, is a pinned shock."""
        beta = controls.beta

        def excess(density: float) -> float:
            return bulk.plain_density(self.rate(controls, density), beta) - density

        if self.rate(controls, 0) == self.rate(controls, 1):
            state = bulk.plain(self.rate(controls, 0), beta, "")
            return [self._signed(controls, state)]
        if controls.alpha_plus < controls.alpha_minus:
            roots = [bisect(excess, 0, 1)]
        else:
            roots = stable_roots(excess, 0, 1)
        return [self._state(controls, bulk, root) for root in roots]

    def finite_state(self, controls: Controls, bulk: Bulk, length: int) -> State | None:
        """Where the rate only tends to β, the last trace of α − β rules an infinite road alone.

        On a finite one the shock wanders, with P(N + 1)/P(N) = α(N)/β as for a domain wall.
        """
        minus, plus, _, _, sharpness = controls
        beta, bulk = bulk.narrowest(controls.beta)
        tends_to_beta = sharpness and plus < minus and beta in (minus, plus)
        if not (tends_to_beta and 0 < beta < bulk.critical_rate):
            return None
        low, high = bulk.low_density(beta), bulk.high_density(beta)
        densities = np.linspace(low, high, 2001)
        odds = [max(self.rate(controls, density) / beta, 1e-300) for density in densities.tolist()]
        potential = np.cumsum(np.log(odds)) * length * (densities[1] - low)
        mean = float(np.average(densities, weights=np.exp(potential - potential.max())))
        if abs(mean - (high if beta == plus else low)) > 0.01 + 2 / length:
            return bulk.coexistence(beta, round(mean, 4), wanders=True)
        return None

    def _state(self, controls: Controls, bulk: Bulk, density: float) -> State:
        state = bulk.plain(self.rate(controls, density), controls.beta, "")
        if state.wanders or abs(state.density - density) > 1e-6:
            if controls.beta < bulk.critical_rate and density > bulk.low_density(controls.beta):
                return bulk.coexistence(controls.beta, round(density, 10))
            return bulk.controlled(round(density, 10))
        is_held = controls.alpha_plus < controls.alpha_minus
        if state.phase == "LD" and is_held and abs(_argument(controls, density)) < _SATURATED:
            return state._replace(phase="CD")
        return self._signed(controls, state)

    @staticmethod
    def _signed(controls: Controls, state: State) -> State:
        sign = "-" if state.density <= controls.rho_star else "+"
        return state._replace(phase=state.phase + sign)


def _argument(controls: Controls, density: float) -> float:
    return (controls.sharpness or 0.0) * (density - controls.rho_star)
