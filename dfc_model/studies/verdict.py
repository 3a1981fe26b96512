"""What a search for the best threshold has found, in words that say no more than its numbers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from dfc_model.basics.message import Message
from dfc_model.model.parameters import Parameters
from dfc_model.studies.candidates import (
    SIMULATED_SLACK,
    Candidate,
    current_gained,
    least_time_saved,
    level_for,
    might_be_best,
    peak_of,
    time_saved,
    top_of,
    top_of_thresholds,
)
from dfc_model.studies.rate_search import rival_level

WAITING_NOT_COUNTED = "Cars that wait to enter are not counted."


class Thresholds(NamedTuple):
    """The `best` of the `curve`, beside the same road without control."""

    parameters: Parameters
    best: Candidate
    curve: Sequence[Candidate]
    uncontrolled: Candidate
    is_simulated: bool

    @property
    def gaining(self) -> Candidate | None:
        """The setting to advise for more current. The best may have given up the peak's gain."""
        if self.best.gain_over(self.uncontrolled):
            return self.best
        peak = peak_of([self.best, *self.curve])
        return peak if peak.gain_over(self.uncontrolled) and not self.saves_time else None

    @property
    def saves_time(self) -> bool:
        """Whether the best threshold has a shorter trip at the uncontrolled road's current."""
        slack = SIMULATED_SLACK if self.is_simulated else 1e-5
        keeps_current = self.best.current >= self.uncontrolled.current * (1 - slack)
        return keeps_current and self.best.time_saved_over(self.uncontrolled) > 0


def against_no_control(found: Thresholds, is_complete: bool) -> str:
    """Whether control helps, by how much, and at which ρ*."""
    parameters = found.parameters
    if not parameters.has_feedback:
        return Message(
            "This road has no control, so its threshold changes nothing: "
            "give it an `alpha_plus` below its `alpha_minus`."
        )
    if found.best.current == 0 and is_complete:
        return "Control cannot help: no car got through at any threshold."
    if gaining := found.gaining:
        if parameters.alpha_plus > parameters.alpha_minus:
            return "Control raises the current, but only because α+ lets in more cars than α−."
        advice = f"set ρ* = {gaining.rho_star:g}."
        if not found.uncontrolled.current:
            return f"Only with control did any car get through: {advice}"
        gain = current_gained(gaining, found.uncontrolled)
        return f"Control raises the current by {gain}: {advice}"
    if found.saves_time:
        lost = max(math.ceil(100 * found.best.most_lost_against(found.uncontrolled) - 1e-9), 1)
        within = f" to within {lost}%" if found.is_simulated else ""
        saved = time_saved([found.best], [found.uncontrolled])
        return (
            f"Control keeps the current{within} and shortens the travel time by {saved}: "
            f"set ρ* = {found.best.rho_star:g}. {WAITING_NOT_COUNTED}"
        )
    if not is_complete:
        return "Control has not helped at the thresholds that were tried so far."
    noise = " beyond the errors," if found.is_simulated else ""
    return (
        f"Control cannot help here:{noise} no threshold gives {SIMULATED_SLACK:.0%} more current "
        "than the uncontrolled road, or the same current with a travel time that is "
        f"{least_time_saved(found.is_simulated):.0%} shorter."
    )


def against_fixed_rates(found: Thresholds, fixed: Candidate, rates: Sequence[Candidate]) -> str:
    """Feedback beside its rival: by their top currents, or where those are alike by their trips."""
    feedback_top = top_of_thresholds(found.curve, found.uncontrolled)
    rates_top = top_of(rates)
    if not (feedback_top.current and rates_top.current):
        return ""
    if feedback_top.gain_over(rates_top):
        return (
            f"Feedback's top current, {feedback_top.current:.3g}, is "
            f"{current_gained(feedback_top, rates_top)} above that of any fixed rate up to "
            f"α = {rates[-1].alpha:g}."
        )
    rival = f"best fixed rate, α = {fixed.alpha:g},"
    if rates_top.gain_over(feedback_top):
        return (
            f"A fixed rate's top current, {rates_top.current:.3g}, is "
            f"{current_gained(rates_top, feedback_top)} above feedback's: the {rival} does better."
        )

    # Noise in the currents picks the two settings, so their near neighbours count too.
    thresholds = [found.best, *might_be_best(level_for(feedback_top.current), found.curve)]
    rivals = [fixed, *might_be_best(rival_level(rates, feedback_top), rates)]
    if found.best.time_saved_over(fixed) and (saved := time_saved(thresholds, rivals)).least > 0:
        return f"Over the {rival} feedback shortens the travel time by {saved}."
    if fixed.time_saved_over(found.best) and (saved := time_saved(rivals, thresholds)).least > 0:
        return f"The {rival} has a travel time {saved} shorter than feedback."
    return f"This run cannot tell feedback from the {rival[:-1]}."
