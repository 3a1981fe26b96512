"""The stable states of a long road under any entry law a(ρ).

With d(α) the density of the plain road, they lie where d(a(ρ)) − ρ passes from positive to
negative. One at the jump of d, where a = β, is a shock. It is pinned if the law crosses β there,
and wanders if the law stays at β.
"""

import math
from bisect import bisect_left
from itertools import groupby

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.message import Message
from dfc_model.basics.roots import bisect, stable_roots
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.model.bulk import Bulk, SteadyState
from dfc_model.model.detector import AS_TYPED
from dfc_model.model.feedback_law import FeedbackLaw
from dfc_model.model.parameters import Parameters
from dfc_model.theory.detector_law import of_the_whole_road

BISTABLE = "bistable"

_SAME_RATE = 1e-11  # as a share: interpolation misses a table's own values by less
_SAME_DENSITY = 1e-6
_RANGE_DIGITS = 8
_NEAR_THE_LINE = 0.02  # in density
_SAME_FLOW = 0.03  # as a share


def bulk_of(parameters: Parameters) -> Bulk:
    """The infinite road of dynamics that are known to have one."""
    bulk = dynamics_of(parameters).bulk()
    assert bulk is not None
    return bulk.counted_up_to(parameters.ends.detector.last_bond / parameters.length)


def unknown_bulk(parameters: Parameters) -> str | None:
    """Words for dynamics whose infinite road is not known."""
    if dynamics_of(parameters).bulk() is not None:
        return None
    model = parameters.rules.describe(parameters)
    return Message("{} with a `bottleneck`", model) if parameters.bottleneck_site else model


def phase_of(states: list[SteadyState]) -> str:
    return states[0].phase if len(states) == 1 else BISTABLE


def steady_states(law: FeedbackLaw, beta: float, bulk: Bulk) -> list[SteadyState]:
    """The stable states of an infinite road, by rising density."""
    return states_behind(law, *bulk.outflow_limit(beta))


def states_behind(law: FeedbackLaw, beta: float, bulk: Bulk) -> list[SteadyState]:
    """The stable states behind an obstacle of rate β, which is the exit or a bottleneck."""
    whole_law = of_the_whole_road(law, beta, bulk)
    states = whole_law.closed_form(beta, bulk) or solved_states(whole_law, beta, bulk)
    return states if beta else [_frozen(state, law, bulk) for state in states]


def _frozen(state: SteadyState, law: FeedbackLaw, bulk: Bulk) -> SteadyState:
    """A queue that stands still has one n for good. If that is just N*, the rule gives α+."""
    reading = min(state.queue_end / bulk.counted_share, 1)
    if state.phase == "HD-" and reading >= law.rho_star * AS_TYPED:
        return state._replace(phase="HD+", alpha_eff=law.rate(reading))
    return state


def solved_states(law: FeedbackLaw, beta: float, bulk: Bulk) -> list[SteadyState]:
    """The stable states of any law, from the roots of the equation above."""
    states = []
    neutral = neutral_ranges(law, beta, bulk)
    roots = [
        root
        for root in roots_of(law, beta, bulk)
        if not any(low - _SAME_DENSITY <= root <= high + _SAME_DENSITY for low, high in neutral)
    ]
    for root in sorted([*roots, *(end for ends in neutral for end in ends)]):
        stretch = _stretch_at_beta(law, beta, bulk, root)
        if stretch is None:
            states.append(state_at(law, beta, bulk, root))
            continue
        first, last = stretch
        if _holds_a_shock(law, beta, bulk, first, last):
            states.append(_shock_between(law, beta, bulk, first, last))
    return list(dict.fromkeys(states))


def roots_of(law: FeedbackLaw, beta: float, bulk: Bulk) -> list[float]:
    def excess(density: float) -> float:
        return bulk.plain_density(law.rate(density), beta) - density

    return stable_roots(excess, law.knots) if law.rises else [bisect(excess, 0, 1)]


def neutral_ranges(law: FeedbackLaw, beta: float, bulk: Bulk) -> list[tuple[float, float]]:
    """The ends of each range in which every density sets the very entry rate that gives it."""
    if not law.rises:
        return []

    def is_steady(density: float) -> bool:
        return abs(bulk.plain_density(law.rate(density), beta) - density) < _SAME_RATE

    def last_steady(inside: float, outside: float) -> float:
        end = bisect(lambda x: 1 if is_steady(x) else 0, inside, outside)
        return round(end, _RANGE_DIGITS)

    knots = law.knots
    ranges = []
    for are_steady, run in groupby(range(len(knots)), lambda k: is_steady(knots[k])):
        indices = list(run)
        first, last = indices[0], indices[-1]
        if are_steady and knots[last] - knots[first] > _SAME_DENSITY:
            low = last_steady(knots[first], knots[max(first - 1, 0)])
            ranges.append((low, last_steady(knots[last], knots[min(last + 1, len(knots) - 1)])))
    return ranges


def state_at(law: FeedbackLaw, beta: float, bulk: Bulk, density: float) -> SteadyState:
    """Name a root. If no fixed entry rate gives its density, control holds it there."""
    state = bulk.plain(law.rate(density), beta, "")
    if state.wanders or abs(state.density - density) > _SAME_DENSITY:
        if beta < bulk.critical_rate and density > bulk.low_density(beta):
            return bulk.coexistence(beta, round(density, 10))
        return bulk.controlled(round(density, 10))
    if state.phase == "LD" and law.holds_free_flow(density):
        return state._replace(phase="CD")
    return law.signed(state)


def _stretch_at_beta(
    law: FeedbackLaw, beta: float, bulk: Bulk, root: float
) -> tuple[int, int] | None:
    """The first and the last knot at which the law equals β, around a root that is a shock."""
    if not 0 < beta < bulk.critical_rate:
        return None
    knots = law.knots

    def is_level(index: int) -> bool:
        return 0 <= index < len(knots) and abs(law.rate(knots[index]) / beta - 1) < _SAME_RATE

    after = bisect_left(knots, root)
    is_within = is_level(after - 1) and is_level(after)
    beside = [k for k in (after - 1, after) if is_level(k) and abs(knots[k] - root) < _SAME_DENSITY]
    if not (is_within or beside):
        return None
    first = last = after if is_within else beside[0]
    while is_level(first - 1):
        first -= 1
    while is_level(last + 1):
        last += 1
    has_room = knots[first] < bulk.high_density(beta) and knots[last] > bulk.low_density(beta)
    return (first, last) if has_room else None


def _holds_a_shock(law: FeedbackLaw, beta: float, bulk: Bulk, first: int, last: int) -> bool:
    """Whether the law, or an end of the road, turns it back on both sides of that stretch."""
    knots = law.knots
    is_held_below = knots[first] <= bulk.low_density(beta) or law.rate(knots[first - 1]) > beta
    is_held_above = knots[last] >= bulk.high_density(beta) or law.rate(knots[last + 1]) < beta
    return is_held_below and is_held_above


def _shock_between(law: FeedbackLaw, beta: float, bulk: Bulk, first: int, last: int) -> SteadyState:
    lowest = max(law.knots[first], bulk.low_density(beta))
    highest = min(law.knots[last], bulk.high_density(beta))
    return bulk.coexistence(beta, (lowest + highest) / 2, wanders=first < last)


def wandering_at_this_length(
    law: FeedbackLaw, beta: float, bulk: Bulk, length: int, limit: SteadyState
) -> SteadyState | None:
    """Where the rate only tends to β, the last trace of α − β rules an infinite road alone.

    On a finite one the shock wanders, with P(N + 1)/P(N) = α(N)/β as for a domain wall. That
    counts only if the inflow is all but the outflow at the mean of that walk, and if the shock
    strays from the end of the road. Otherwise the road is in an ordinary phase, with the ordinary
    scatter of N.
    """
    if not (law.tends_to(beta) and 0 < beta < bulk.critical_rate):
        return None
    if limit.density < bulk.low_density(beta) - _NEAR_THE_LINE:  # a free flow far from any shock
        return None
    law = of_the_whole_road(law, beta, bulk)
    low = bulk.low_density(beta)
    high = bulk.high_density(beta)
    densities = np.linspace(low, high, 2001)
    odds: Floats = np.array([max(law.rate(x) / beta, 1e-300) for x in densities.tolist()])
    potential = np.cumsum(np.log(odds)) * length * (densities[1] - low)
    mean = float(np.average(densities, weights=np.exp(potential - potential.max())))
    end = high if law.top_rate > beta else low
    is_balanced = math.isclose(bulk.inflow(law.rate(mean)), bulk.inflow(beta), rel_tol=_SAME_FLOW)
    if is_balanced and abs(mean - end) > 0.01 + 2 / length:
        return bulk.coexistence(beta, round(mean, 4), wanders=True)
    return None


def states_at_this_length(
    law: FeedbackLaw, beta: float, bulk: Bulk, length: int
) -> list[SteadyState]:
    """The states of an infinite road, with any that would mislead at this length replaced."""
    beta, bulk = bulk.outflow_limit(beta)
    states = states_behind(law, beta, bulk)
    return [wandering_at_this_length(law, beta, bulk, length, each) or each for each in states]
