"""The paper's law: α− while N < N*, else α+ (Woelki, arXiv:1306.1736)."""

import numpy as np

from dfc_model.model.arrays import Floats
from dfc_model.model.bulk import Bulk, Controls, State
from dfc_model.model.feedback_law import Counts, FeedbackLaw


class StepLaw(FeedbackLaw):
    is_switch = True

    def rate(self, controls: Controls, density: float) -> float:
        return controls.alpha_minus if density < controls.rho_star else controls.alpha_plus

    def rates(self, parameters: Counts) -> Floats:
        below = np.arange(parameters.length + 1) < parameters.n_star
        return np.where(below, *Controls.of(parameters)[:2])

    def mean_rate(self, controls: Controls, before: float, after: float) -> float:
        low, high = sorted((before, after))
        if not low < controls.rho_star < high:
            return super().mean_rate(controls, before, after)
        below = (controls.rho_star - low) / (high - low)
        return below * controls.alpha_minus + (1 - below) * controls.alpha_plus

    def states_behind_exit(self, controls: Controls, bulk: Bulk) -> list[State]:
        beta, threshold = controls.beta, controls.rho_star
        minus = bulk.plain(controls.alpha_minus, beta, "-")
        plus = bulk.plain(controls.alpha_plus, beta, "+")
        if threshold == 0:
            return [plus]
        minus_low, minus_high = minus.density_range
        plus_low, plus_high = plus.density_range

        if controls.alpha_plus == controls.alpha_minus:
            return [minus if threshold >= minus.density else plus]
        if controls.alpha_plus > controls.alpha_minus and minus_high < threshold < plus_low:
            return [minus, plus]
        if threshold >= minus_high and threshold >= plus_low:
            return [minus]
        if threshold <= plus_low or controls.alpha_plus > controls.alpha_minus:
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
