"""The paper's law: α− while N < N*, else α+ (Woelki, arXiv:1306.1736)."""

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.model.bulk import Bulk, PhasePoint, SteadyState
from dfc_model.model.feedback_law import Counts, FeedbackLaw


class StepLaw(FeedbackLaw):
    is_switch = True

    def rate(self, point: PhasePoint, density: float) -> float:
        return point.alpha_minus if density < point.rho_star else point.alpha_plus

    def rates(self, parameters: Counts) -> Floats:
        below = np.arange(parameters.length + 1) < parameters.n_star
        point = PhasePoint.of(parameters)
        return np.where(below, point.alpha_minus, point.alpha_plus)

    def mean_rate(self, point: PhasePoint, before: float, after: float) -> float:
        low, high = sorted((before, after))
        if not low < point.rho_star < high:
            return super().mean_rate(point, before, after)
        below = (point.rho_star - low) / (high - low)
        return below * point.alpha_minus + (1 - below) * point.alpha_plus

    def states_behind_exit(self, point: PhasePoint, bulk: Bulk) -> list[SteadyState]:
        """The paper's table: ρ* is set against the densities that α− and α+ would each give.

        Beyond both, one rate holds for good. Between them, control holds the density at ρ*, unless
        the rate rises with N, which leaves both states stable.
        """
        beta = point.beta
        threshold = point.rho_star
        minus = bulk.plain(point.alpha_minus, beta, "-")
        plus = bulk.plain(point.alpha_plus, beta, "+")
        if threshold == 0:
            return [plus]
        minus_low, minus_high = minus.density_range
        plus_low, plus_high = plus.density_range

        if point.alpha_plus == point.alpha_minus:
            return [minus if threshold >= minus.density else plus]
        if point.alpha_plus > point.alpha_minus and minus_high < threshold < plus_low:
            return [minus, plus]
        if threshold >= minus_high and threshold >= plus_low:
            return [minus]
        if threshold <= plus_low or point.alpha_plus > point.alpha_minus:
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
