"""Steady mean-field profiles, without integrating in time.

With y = ρ − ½ and J = ¼ − d², the steady condition ρ_i(1 − ρ_{i+1}) = J is the addition rule
of tanh: y = d·tanh φ, where each site adds artanh 2d to φ. (A falling profile takes coth,
and J > ¼ takes tan.) The two ends fix d, so each profile costs one scalar root.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.optimize import brentq

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.basics.roots import bisect, stable_roots
from dfc_model.theory.reservoirs import ProfileAndRate, Reservoirs

_SMALLEST_D = 1e-8  # J is then ¼ to machine precision
_SAME_MEAN = 1e-9


def steady_states(reservoirs: Reservoirs, start_mean: float) -> list[ProfileAndRate]:
    """The stable states, by rising density. Only a closed road depends on `start_mean`."""
    length = reservoirs.parameters.length
    beta = reservoirs.beta
    if beta == 0:
        mean = bisect(reservoirs.alpha, start_mean, 1)
        queue = np.clip(np.arange(1, length + 1) - length * (1 - mean), 0, 1)
        return [ProfileAndRate(queue, reservoirs.alpha(mean))]

    @cache
    def mean_at(alpha: float) -> float:
        return float(plain_profile(length, alpha, beta).mean())

    def excess(mean: float) -> float:
        return mean_at(reservoirs.alpha(mean)) - mean

    def state_with(mean: float) -> ProfileAndRate:
        alpha = reservoirs.alpha(mean)
        if abs(mean_at(alpha) - mean) > _SAME_MEAN:  # the switch chatters
            lower, higher = sorted(reservoirs.alphas)
            alpha = bisect(lambda rate: mean - mean_at(rate), lower, higher)
        if abs(mean_at(alpha) - mean) > _SAME_MEAN and beta < 0.5 and abs(alpha - beta) < 1e-6:
            # α − β is exponentially small in L, so place the shock by the mean instead.
            return ProfileAndRate(_shock(length, beta, mean), beta)
        return ProfileAndRate(plain_profile(length, alpha, beta), alpha)

    if (balanced := _balanced_mean(reservoirs)) is not None:
        return [ProfileAndRate(_shock(length, beta, balanced), beta)]
    minus, plus = reservoirs.alphas
    means = stable_roots(excess, 0, 1) if plus > minus else [bisect(excess, 0, 1)]
    return [state_with(mean) for mean in means]


def _balanced_mean(reservoirs: Reservoirs) -> float | None:
    """Where a smooth rate's last trace above or below β balances the pull of the two ends.

    A shock at c needs α − β = Δ(q^c − q^(L+1−c)) with q = β/(1−β). Both sides lie far below
    what floats can add to β, so they are compared as logarithms.
    """
    road = reservoirs.parameters
    beta = reservoirs.beta
    minus, plus = reservoirs.alphas
    if not (road.sharpness and plus < minus and beta in (minus, plus) and beta < 0.5):
        return None
    side = 1 if beta == plus else -1
    jump = 1 - 2 * beta
    log_q = math.log(beta / (1 - beta))
    steepness = 4 * reservoirs.diffusion * road.sharpness

    def mean_at(near: float) -> float:
        """With the shock `near` sites from the end that the rate pushes it to."""
        return 0.5 + side * jump * (0.5 - (near - 0.5) / road.length)

    def excess_pull(near: float) -> float:
        swing = side * steepness * (mean_at(near) - reservoirs.threshold)
        push = math.log((minus - plus) / jump) - np.logaddexp(0, swing)
        return float(near * log_q - np.logaddexp(push, (road.length + 1 - near) * log_q))

    near = _root(excess_pull, 0, road.length)
    return mean_at(near) if near * log_q < math.log(1e-7) else None


def plain_profile(length: int, alpha: float, beta: float) -> Floats:
    """The steady profile at a fixed entry rate."""
    if alpha > beta:
        return 1 - plain_profile(length, beta, alpha)[::-1]  # holes move like cars, backwards
    left = alpha - 0.5
    right = 0.5 - beta
    to_exit = np.arange(length, 0, -1)
    if left == -0.5:
        return np.zeros(length)
    if abs(left - right) < 1e-12:
        return np.full(length, alpha)
    if left < right:
        return _rising_profile(left, right, to_exit, is_symmetric=alpha == beta)
    return _falling_profile(left, right, to_exit)


def _rising_profile(left: float, right: float, to_exit: Ints, is_symmetric: bool) -> Floats:
    """The tanh from y = `left` before the first site to y = `right` after the last."""
    span = len(to_exit) + 1

    def spare_angle(d: float) -> float:
        return _artanh(right / d) - _artanh(left / d) - span * _artanh(2 * d)

    d = _root(spare_angle, -left, 0.5)
    at_exit = span * _artanh(2 * d) / 2 if is_symmetric else _artanh(right / d)
    return 0.5 + d * np.tanh(at_exit - to_exit * _artanh(2 * d))


def _falling_profile(left: float, right: float, to_exit: Ints) -> Floats:
    """The same where y falls: a tan if J > ¼, and otherwise a coth."""
    span = len(to_exit) + 1

    def spare_turn(d: float) -> float:
        return math.atan2(d * (left - right), d * d + left * right) - span * math.atan(2 * d)

    def spare_angle(d: float) -> float:
        return span * _artanh(2 * d) - _artanh(d / -left) + _artanh(d / -right)

    if left >= 0 or spare_turn(_SMALLEST_D) > 0:
        d = _root(spare_turn, _SMALLEST_D, 1e4)
        return 0.5 + d * np.tan(math.atan(right / d) + to_exit * math.atan(2 * d))
    d = _root(spare_angle, min(_SMALLEST_D, -left / 2), -left)
    return 0.5 - d / np.tanh(_artanh(d / -right) + to_exit * _artanh(2 * d))


def _shock(length: int, beta: float, mean: float) -> Floats:
    """The profile at α = β, with its shock where it gives this mean density."""
    sites = np.arange(1, length + 1)
    steepness = _artanh(1 - 2 * beta)

    def profile(centre: float) -> Floats:
        return 0.5 + (0.5 - beta) * np.tanh(steepness * (sites - centre))

    margin = 20 / steepness
    return profile(_root(lambda centre: profile(centre).mean() - mean, -margin, length + margin))


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function turns negative. An end, if the root is nearer to it than floats can tell."""
    if function(low) <= 0:
        return low
    if function(high) >= 0:
        return high
    return float(brentq(function, low, high, xtol=1e-300, rtol=1e-15, maxiter=500))


def _artanh(x: float) -> float:
    return math.atanh(max(-1 + 2**-53, min(x, 1 - 2**-53)))
