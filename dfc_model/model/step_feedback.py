"""The paper's law: α− while N < N*, else α+ (Woelki, arXiv:1306.1736)."""

from dataclasses import dataclass

from dfc_model.model.bulk import Bulk, SteadyState
from dfc_model.model.detector import AS_TYPED
from dfc_model.model.feedback_law import TwoRateLaw


@dataclass(frozen=True)
class StepLaw(TwoRateLaw):
    is_switch = True

    def rate(self, density: float) -> float:
        return self.alpha_minus if density < self.rho_star * AS_TYPED else self.alpha_plus

    def mean_rate(self, before: float, after: float) -> float:
        low, high = sorted((before, after))
        if not low < self.rho_star < high:
            return super().mean_rate(before, after)
        below = (self.rho_star - low) / (high - low)
        return below * self.alpha_minus + (1 - below) * self.alpha_plus

    def closed_form(self, beta: float, bulk: Bulk) -> list[SteadyState]:
        """The paper's table: ρ* is set against the densities that α− and α+ would each give.

        Beyond both, one rate holds for good. Between them, control holds the density at ρ*, unless
        the rate rises with N, which leaves both states stable.
        """
        threshold = self.rho_star
        minus = bulk.plain(self.alpha_minus, beta, "-")
        plus = bulk.plain(self.alpha_plus, beta, "+")
        if threshold == 0:
            return [plus]
        minus_low, minus_high = minus.density_range
        plus_low, plus_high = plus.density_range

        if self.rises and minus_high < threshold < plus_low:
            return [minus, plus]
        if threshold >= minus_high and threshold >= plus_low:
            return [minus]
        if threshold <= plus_low or self.rises:
            return [plus]

        if beta >= bulk.critical_rate or threshold <= bulk.low_density(beta):
            return [bulk.controlled(threshold)]
        # Where one rate equals β, nothing pushes the shock on that side of the threshold:
        # it roams evenly between the threshold and the end of the road.
        if minus.wanders:
            return [bulk.coexistence(beta, (minus_low + threshold) / 2, wanders=True)]
        if plus.wanders:
            return [bulk.coexistence(beta, (threshold + plus_high) / 2, wanders=True)]
        return [bulk.coexistence(beta, threshold)]
