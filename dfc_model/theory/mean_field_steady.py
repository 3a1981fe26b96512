"""The steady mean field under an entry law: the mean density whose rate gives that very mean.

Each mean here is that of the detector, which begins at the entrance.
"""

import math
from functools import cache

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.roots import bisect, stable_roots
from dfc_model.theory.mean_field_profiles import (
    plain_profile,
    profile_with_bottleneck,
    root_of,
    shock_between,
    shock_profile,
)
from dfc_model.theory.reservoirs import ProfileAndRate, Reservoirs

_SAME_MEAN = 1e-9
_ACROSS_THE_JUMP = 1e-7  # as a share of the entry rate
_MOST_KNOTS = 400


def steady_states(reservoirs: Reservoirs) -> list[ProfileAndRate]:
    """The stable states of a road that cars can pass, by rising density."""
    parameters = reservoirs.parameters
    length = parameters.length
    site = parameters.bottleneck_site
    beta = reservoirs.beta
    counted = parameters.ends.detector.sites

    def profile_at(alpha: float) -> Floats:
        if site:
            return profile_with_bottleneck(length, alpha, beta, site, parameters.bottleneck)
        return plain_profile(length, alpha, beta)

    @cache
    def mean_at(alpha: float) -> float:
        return reservoirs.reading(profile_at(alpha))

    def excess(mean: float) -> float:
        return mean_at(reservoirs.alpha(mean)) - mean

    def with_shock_placed(alpha: float, mean: float) -> ProfileAndRate:
        """The rate's distance from the jump is exponentially small in L, so go by the mean."""
        if not site:
            return ProfileAndRate(shock_profile(length, beta, mean, counted), beta)
        rates = np.ones(length)
        rates[site - 1] = parameters.bottleneck
        rates[-1] = beta
        lighter, denser = (profile_at(alpha * (1 + side * _ACROSS_THE_JUMP)) for side in (-1, 1))
        return ProfileAndRate(shock_between(lighter, denser, rates, mean, counted), alpha)

    def state_with(mean: float) -> ProfileAndRate:
        alpha = reservoirs.alpha(mean)
        if abs(mean_at(alpha) - mean) > _SAME_MEAN:  # the switch chatters
            alpha = bisect(lambda rate: mean - mean_at(rate), 0, reservoirs.top_rate, halvings=60)
        may_be_a_shock = site or (beta < 0.5 and abs(alpha - beta) < 1e-6)
        if abs(mean_at(alpha) - mean) > _SAME_MEAN and may_be_a_shock:
            return with_shock_placed(alpha, mean)
        return ProfileAndRate(profile_at(alpha), alpha)

    if not site and (balanced := _balanced_mean(reservoirs)) is not None:
        return [ProfileAndRate(shock_profile(length, beta, balanced), beta)]
    if not parameters.law.rises:
        return [state_with(bisect(excess, 0, 1))]
    knots = parameters.law.knots
    thinned = [*knots[: -1 : math.ceil(len(knots) / _MOST_KNOTS)], 1.0]
    return [state_with(mean) for mean in stable_roots(excess, thinned)]


def blocked_state(reservoirs: Reservoirs, initial: Floats) -> ProfileAndRate:
    """Cars queue at a red light or a closed exit, until that part is full or no more enter."""
    parameters = reservoirs.parameters
    length = parameters.length
    site = parameters.bottleneck_site if parameters.bottleneck == 0 else length
    beyond = float(initial[site:].sum()) if reservoirs.beta == 0 else 0.0
    behind = _queue(length - site, beyond)

    def profile_with(cars: float) -> Floats:
        return np.concatenate([_queue(site, cars), behind])

    # Each car beyond those that the detector misses adds the same to its mean.
    unseen = max(site - parameters.ends.detector.last_bond, 0)
    waiting = float(initial[:site].sum())
    least = reservoirs.reading(profile_with(waiting))
    most = reservoirs.reading(profile_with(site))
    if reservoirs.alpha(least) == 0:
        return ProfileAndRate(profile_with(waiting), 0.0)
    points = [least, *(knot for knot in parameters.law.knots if least < knot < most), most]
    mean = stable_roots(reservoirs.alpha, points)[0]
    cars = max(waiting, unseen) + (mean - least) * parameters.counted_sites
    return ProfileAndRate(profile_with(cars), reservoirs.alpha(mean))


def _queue(sites: int, cars: float) -> Floats:
    return np.clip(np.arange(1, sites + 1) - (sites - cars), 0, 1)


def _balanced_mean(reservoirs: Reservoirs) -> float | None:
    """Where a smooth rate's last trace above or below β balances the pull of the two ends.

    A shock at c needs α − β = Δ(q^c − q^(L+1−c)) with q = β/(1−β). Both sides lie far below
    what floats can add to β, so they are compared as logarithms. This mean is the whole road's,
    since the shock may stand beyond the detector.
    """
    parameters = reservoirs.parameters
    beta = reservoirs.beta
    minus, plus = reservoirs.alphas
    if not (parameters.sharpness and plus < minus and beta in (minus, plus) and beta < 0.5):
        return None
    side = 1 if beta == plus else -1
    jump = 1 - 2 * beta
    log_q = math.log(beta / (1 - beta))
    steepness = 4 * reservoirs.diffusion * parameters.sharpness

    def mean_at(near: float) -> float:
        """With the shock `near` sites from the end that the rate pushes it to."""
        return 0.5 + side * jump * (0.5 - (near - 0.5) / parameters.length)

    def reading_at(near: float) -> float:
        free_sites = near - 0.5 if side > 0 else parameters.length - (near - 0.5)
        return 0.5 + jump * (0.5 - min(free_sites / parameters.counted_sites, 1))

    def excess_pull(near: float) -> float:
        swing = side * steepness * (reading_at(near) - reservoirs.threshold)
        push = math.log((minus - plus) / jump) - np.logaddexp(0, swing)
        return float(near * log_q - np.logaddexp(push, (parameters.length + 1 - near) * log_q))

    near = root_of(excess_pull, 0, parameters.length)
    return mean_at(near) if near * log_q < math.log(1e-7) else None
