"""`optimize`'s own searches and verdict, with each road solved by `exact` and not simulated."""

import dataclasses
import re
from functools import cache

import numpy as np

import dfc_model as dfc
from dfc_model.studies.candidates import Candidate, top_of_thresholds
from dfc_model.studies.optimize import road_at
from dfc_model.studies.rate_search import at_fixed_rate, search_rates
from dfc_model.studies.threshold_search import search_thresholds, threshold_of

solved = cache(dfc.exact)


def random_short_road(rng, longest=6):
    def rate():
        return float(rng.choice([0.25, 0.5, 1, 5, *rng.uniform(0.02, 1, 4).round(2)]))

    alpha_minus = rate()
    alpha_plus = rng.choice([0, 0.9 * alpha_minus, alpha_minus * rng.random(), rate() + 0.001])
    return dfc.Parameters(
        length=int(rng.integers(2, longest + 1)),
        alpha_minus=alpha_minus,
        alpha_plus=round(alpha_plus, 3),
        beta=rate(),
    )


@cache
def _a_run(length):
    return dfc.measure(dfc.Parameters(length=length), time=8, seed=1)


def exact_candidate(rho_star, road):
    found = solved(road)
    numbers = {
        name: dfc.Estimate(getattr(found, name), 0.0)
        for name in ("density", "current", "travel_time")
    }
    return Candidate.of(
        rho_star, dataclasses.replace(_a_run(road.length), parameters=road, warnings=(), **numbers)
    )


def optimum_by_exact(road):
    def measure(thresholds, keep):
        for index, rho_star in enumerate(thresholds):
            keep(index, exact_candidate(rho_star, road_at(road, rho_star)))

    found = search_thresholds(road, measure)
    fixed, curve = search_rates(
        road,
        lambda rates: [exact_candidate(None, at_fixed_rate(road, rate)) for rate in rates],
        top_of_thresholds(found.curve, found.uncontrolled),
    )
    return dataclasses.replace(found, fixed=fixed, fixed_curve=curve)


def false_claims(found, slack=0.0):
    """Those of a verdict that every threshold and a bisection of the rates, both exact, refute.

    `slack` is the share by which a simulation may be wrong.
    """
    road = found.parameters
    length = road.length
    thresholds = [solved(road_at(road, threshold_of(n, length))) for n in range(length + 1)]
    plain = solved(road_at(road, None))
    top = max(each.current for each in [*thresholds, plain])
    highest_rate = max(1, road.alpha_minus, road.alpha_plus)
    rates_top = solved(at_fixed_rate(road, highest_rate)).current

    def quickest_rate(level):
        """Both the current and the trip rise with α, so it is the lowest that has this current."""
        low, high = 0, highest_rate
        for _ in range(16):
            middle = (low + high) / 2
            if solved(at_fixed_rate(road, middle)).current < level:
                low = middle
            else:
                high = middle
        return solved(at_fixed_rate(road, high)).travel_time

    def quickest_threshold(level):
        return min((t.travel_time for t in thresholds if t.current >= level), default=np.inf)

    def saved_by_feedback():
        return 1 - quickest_threshold(0.99 * top) / quickest_rate(0.99 * top)

    best = solved(road_at(road, found.best.rho_star))
    truths = {
        r"within 1% and shortens the travel time by": lambda: (
            1 - best.travel_time / plain.travel_time
        ),
        r"Feedback's top current, [\d.]+, is": lambda: top / rates_top - 1,
        r"rate's top current, [\d.]+, is": lambda: rates_top / top - 1,
        r"feedback shortens the travel time by": saved_by_feedback,
        r"has a travel time": lambda: 1 - 1 / (1 - saved_by_feedback()),
    }
    wrong = []
    for words, truth in truths.items():
        if said := re.search(rf"{words} (?:([\d,]+) to )?([\d,]+)%", found.verdict):
            least, most = (int((each or said[2]).replace(",", "")) / 100 for each in said.groups())
            if not least - 0.007 - slack <= truth() <= most + 0.007 + slack:
                wrong.append(f"{said[0]}, and it is {truth():.1%}")
    gains = top > (1.0102 + slack) * plain.current
    saves = quickest_threshold(plain.current) < (0.98 - slack) * plain.travel_time
    if "cannot help" in found.verdict and (gains or saves):
        wrong.append("control can help")
    if "raises the current" in found.verdict and top < (1.01 - slack) * plain.current:
        wrong.append("control does not raise the current")
    if "cannot tell" in found.verdict and not slack and abs(saved_by_feedback()) > 0.025:
        wrong.append("the two differ")
    return wrong
