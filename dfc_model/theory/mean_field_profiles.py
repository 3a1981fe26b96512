"""Steady mean-field profiles at a fixed entry rate, without integrating in time.

With y = ρ − ½ and J = ¼ − d², the steady condition ρ_i(1 − ρ_{i+1}) = J is the addition rule
of tanh: y = d·tanh φ, where each site adds artanh 2d to φ. (A falling profile takes coth,
and J > ¼ takes tan.) The two ends fix d, so each profile costs one scalar root.

A bottleneck after site s parts two such roads. The first has the exit rate r(1 − ρ_{s+1}), and the
second the entry rate rρ_s.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.linalg import solve_banded
from scipy.optimize import brentq

from dfc_model.basics.arrays import Floats, Ints

_SMALLEST_D = 1e-8  # J is then ¼ to machine precision
_NEWTON_STEPS = 30


def plain_profile(length: int, alpha: float, beta: float, sites: Ints | None = None) -> Floats:
    """The density at these `sites`, counted from 1, or at all."""
    if sites is None:
        sites = np.arange(1, length + 1)
    to_exit = length + 1 - sites
    if alpha > beta:
        return 1 - plain_profile(length, beta, alpha, to_exit)  # holes move like cars, backwards
    left = alpha - 0.5
    right = 0.5 - beta
    if left == -0.5:
        return np.zeros(len(sites))
    if abs(left - right) < 1e-12:
        return np.full(len(sites), alpha)
    if left < right:
        return _rising_profile(left, right, length + 1, to_exit, is_symmetric=alpha == beta)
    return _falling_profile(left, right, length + 1, to_exit)


def profile_with_bottleneck(
    length: int, alpha: float, beta: float, site: int, strength: float
) -> Floats:
    def entry_behind(exit_before: float) -> float:
        return strength * float(plain_profile(site, alpha, exit_before, np.array([site]))[0])

    def spare_room(exit_before: float) -> float:
        """The exit rate that the second road offers the first, less the one that was assumed."""
        behind = plain_profile(length - site, entry_behind(exit_before), beta, np.array([1]))
        return strength * (1 - float(behind[0])) - exit_before

    exit_before = root_of(spare_room, 0, strength)
    before = plain_profile(site, alpha, exit_before)
    return np.concatenate([before, plain_profile(length - site, entry_behind(exit_before), beta)])


def _rising_profile(
    left: float, right: float, span: int, to_exit: Ints, is_symmetric: bool
) -> Floats:
    """The tanh from y = `left` before the first site to y = `right` after the last."""

    def spare_angle(d: float) -> float:
        return _artanh(right / d) - _artanh(left / d) - span * _artanh(2 * d)

    d = root_of(spare_angle, -left, 0.5)
    at_exit = span * _artanh(2 * d) / 2 if is_symmetric else _artanh(right / d)
    return 0.5 + d * np.tanh(at_exit - to_exit * _artanh(2 * d))


def _falling_profile(left: float, right: float, span: int, to_exit: Ints) -> Floats:
    """The same where y falls: a tan if J > ¼, and otherwise a coth."""

    def spare_turn(d: float) -> float:
        return math.atan2(d * (left - right), d * d + left * right) - span * math.atan(2 * d)

    def spare_angle(d: float) -> float:
        return span * _artanh(2 * d) - _artanh(d / -left) + _artanh(d / -right)

    if left >= 0 or spare_turn(_SMALLEST_D) > 0:
        d = root_of(spare_turn, _SMALLEST_D, 1e4)
        return 0.5 + d * np.tan(math.atan(right / d) + to_exit * math.atan(2 * d))
    d = root_of(spare_angle, min(_SMALLEST_D, -left / 2), -left)
    return 0.5 - d / np.tanh(_artanh(d / -right) + to_exit * _artanh(2 * d))


def shock_profile(length: int, beta: float, mean: float, counted: slice = slice(None)) -> Floats:
    """The profile at α = β, with its shock where it gives the `counted` sites this mean density."""
    sites = np.arange(1, length + 1)
    steepness = _artanh(1 - 2 * beta)

    def profile(centre: float) -> Floats:
        return 0.5 + (0.5 - beta) * np.tanh(steepness * (sites - centre))

    margin = 20 / steepness
    return profile(root_of(lambda x: profile(x)[counted].mean() - mean, -margin, length + margin))


def shock_between(
    lighter: Floats, denser: Floats, rates: Floats, mean: float, counted: slice
) -> Floats:
    """The steady profile of this mean, between two whose entry rates floats cannot tell apart.

    The mean is that of the `counted` sites. `rates` are those of the bonds that leave each site.
    A tanh joins the two profiles, which is right but for a shock beside the bottleneck. Newton's
    method then mends that.
    """
    sites = np.arange(len(lighter))
    current = float(rates[-1] * denser[-1])
    steepness = max(_artanh(math.sqrt(max(1 - 4 * current, 0))), 1 / len(sites))

    def joined(centre: float) -> Floats:
        share = (1 + np.tanh(steepness * (sites - centre))) / 2
        profile: Floats = lighter + share * (denser - lighter)
        return profile

    def mended(centre: float) -> Floats:
        profile = joined(centre)
        for _ in range(_NEWTON_STEPS):
            change = _newton_step(profile, rates)
            profile = np.clip(profile + change, 0, 1)
            if np.abs(change).max() < 1e-14:
                break
        return profile

    # Mending keeps the cars of the whole road, but moves some past the end of a detector.
    shape = joined if len(sites[counted]) == len(sites) else mended
    margin = 20 / steepness
    return mended(root_of(lambda x: shape(x)[counted].mean() - mean, -margin, len(sites) + margin))


def _newton_step(profile: Floats, rates: Floats) -> Floats:
    """Towards equal currents through all the bonds that leave a site, with the same cars.

    The unknowns are the cars to be moved back across each inner bond. So their sum stays as it is,
    which holds the shock, and each equation has only four of them.
    """
    room = np.append(1 - profile[1:], 1.0)
    currents = rates * profile * room
    by_own = rates * room  # the derivatives of each current
    by_next = np.append(-rates[:-1] * profile[:-1], 0.0)
    by_bond = by_own - by_next
    # Bond i's current depends on the moves across bonds i − 1, i and i + 1.
    bands = np.zeros((4, len(profile) - 1))
    bands[0, 2:] = -by_next[1:-2]
    bands[1, 1:] = by_next[:-2] - by_bond[1:-1]
    bands[2] = by_bond[:-1] + by_own[1:]
    bands[3, :-1] = -by_own[1:-1]
    moves = solve_banded((1, 2), bands, np.diff(currents))
    change: Floats = np.diff(moves, prepend=0, append=0)
    return change


def root_of(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function turns negative. An end, if the root is nearer to it than floats can tell."""
    if function(low) <= 0:
        return low
    if function(high) >= 0:
        return high
    return float(brentq(function, low, high, xtol=1e-300, rtol=1e-15, maxiter=500))


def _artanh(x: float) -> float:
    return math.atanh(max(-1 + 2**-53, min(x, 1 - 2**-53)))
