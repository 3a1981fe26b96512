"""The pinned shock of a finite road as a domain wall. This is a heuristic.

N walks about N*, pushed back from either side:

    P(N) ∝ (α−/β)^n for n = N − N* ≤ 0, and (α+/β)^n for n ≥ 0.

With Δ = 1 − 2β and J = β(1 − β), N cars put the wall at x(N) = ((1 − β)L − N)/Δ. The wall also
makes up for the noise in both domains, which blurs it. So the density at y is

    ρ(y) = β + Δ Σ P(N) F((y − c − κ·(x(N) − ⟨x⟩))/σ), given that the wall is on the road, with

    σ²Δ² = J·|L − 2y| − (1 − m)²·Var N + 0.25·J^(4/3)·[(y/Δ)^(2/3) + ((L − y)/Δ)^(2/3)].

News of an exit takes (L − y)/Δ to reach the wall, and news of an entry y/Δ. In the first half of
the road the entrance has partly answered an exit by then, and the two cancel: only a share
m = exp(−J·(L − 2y)/Var N) of N's walk is left. In the second half m = 1.

That noise is a count of rare cars or holes, so F is a normal distribution with the skewness of
such a count, J·(2y − L)/(σ³Δ²).

The exponent 2/3 is that of KPZ. Fitted are its 0.25, κ = m·(1 − 1.5β), and the centre
c = ⟨x⟩ + (β + 0.3·m·(1 − m))·(x(N*) − ⟨x⟩).
"""

import math
from dataclasses import dataclass

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.model.parameters import Parameters
from dfc_model.theory.coverage import PAPERS_ROAD, Theory
from dfc_model.theory.prediction import PHASE_THEORY

_KPZ_SHARE = 0.25
_NARROWING = 1.5
_PULL = 0.3
# beyond these, the sum is taken on a coarser grid
_MOST_PLACES = 400
_MOST_SITES = 1000
_DEVIATES = np.linspace(-8, 8, 3201)
_NORMAL = np.array([math.erfc(-z / math.sqrt(2)) / 2 for z in _DEVIATES.tolist()])  # spares SciPy
_ONE_SIGMA = 0.158655
_NEAR_AN_END = 0.03  # the share of the wall's places that may lie beyond one


@dataclass(frozen=True)
class Wall:
    """`site` and `width` are those of `shock_of`. Near an end of the road it cannot be trusted."""

    count_distribution: Floats
    profile: Floats
    site: float
    width: float
    is_near_an_end: bool

    label = "domain wall (heuristic)"


class _DomainWallTheory(Theory[Wall]):
    name = "domain wall"
    refusal = "the heuristic was not fitted to {}"
    supports = PAPERS_ROAD

    def _beyond_its_limits(self, parameters: Parameters) -> str | None:
        is_pinned = parameters.beta and pinned_domains(parameters)
        return None if is_pinned else "a road without a pinned shock"

    def _solve(self, parameters: Parameters) -> Wall:
        return _wall(parameters)


DOMAIN_WALL = _DomainWallTheory()


def wall_caveats(parameters: Parameters) -> list[str]:
    """For a pinned shock: why it has no domain wall, or why that cannot be trusted."""
    if not (parameters.beta and pinned_domains(parameters)):
        return []
    if reason := DOMAIN_WALL.why_not(parameters):
        return [f"The domain wall is not drawn: {reason.plain}."]
    if DOMAIN_WALL.solve(parameters).is_near_an_end:
        return ["The shock reaches an end of the road, where the domain wall is a poor guide."]
    return []


def _wall(parameters: Parameters) -> Wall:
    """P(N) of the biased walk about N*, and the profile of a wall that moves with N."""
    length = parameters.length
    beta = parameters.beta
    jump = 1 - 2 * beta
    current = beta * (1 - beta)
    cars = np.arange(length + 1)
    excess = cars - parameters.n_star
    ratios = np.where(excess < 0, parameters.alpha_minus, parameters.alpha_plus) / beta
    chances = ratios**excess
    chances /= chances.sum()

    # Where each N puts the wall.
    places = ((1 - beta) * length - cars) / jump
    mean = float(chances @ places)
    weights, offsets = _thinned(chances, places - mean)
    variance = float(weights @ offsets**2) * jump**2 + 1e-9

    # The formula above, with `left` for m and `noise` for σ²Δ².
    y = np.concatenate([[0], _fine_near(mean, length), [length]])
    left = np.exp(-current * np.maximum(length - 2 * y, 0) / variance)
    centre = mean + (beta + _PULL * left * (1 - left)) * (places[parameters.n_star] - mean)
    kpz = current ** (4 / 3) * ((y / jump) ** (2 / 3) + ((length - y) / jump) ** (2 / 3))
    noise = current * np.abs(length - 2 * y) - (1 - left) ** 2 * variance + _KPZ_SHARE * kpz
    distances = (y - centre)[:, None] - np.outer(left * (1 - _NARROWING * beta), offsets)
    skewness = jump * current * (2 * y - length) / noise**1.5
    deviates = distances * jump / np.sqrt(noise)[:, None]
    passed = _skewed_normal(deviates, skewness[:, None]) @ weights

    # The chance that the wall stands before y, given that it is on the road.
    on_road = (passed - passed[0]) / max(passed[-1] - passed[0], 1e-300)
    profile = beta + jump * np.interp(np.arange(length) + 0.5, y, on_road).clip(0, 1)
    is_near_an_end = bool(max(passed[0], 1 - passed[-1]) > _NEAR_AN_END)
    site, width = shock_of(profile, (beta, round(1 - beta, 12)))
    return Wall(
        count_distribution=chances,
        profile=profile,
        site=site,
        width=width,
        is_near_an_end=is_near_an_end,
    )


def pinned_domains(parameters: Parameters) -> tuple[float, float] | None:
    """The densities on either side of the shock, if the theory has one pinned."""
    prediction = PHASE_THEORY.answer_if_any(parameters)
    if prediction is None or prediction.shock_wanders:
        return None
    return prediction.domains


def shock_of(profile: Floats, domains: tuple[float, float]) -> tuple[float, float]:
    """Where a sharp step with the same cars would stand, and half the way from 16% to 84% of it.

    For a Gaussian wall they are its mean and standard deviation, in sites.
    """
    low, high = domains
    share = (profile - low) / (high - low)
    foot, top = np.interp([_ONE_SIGMA, 1 - _ONE_SIGMA], np.sort(share), np.arange(len(share)))
    return float((1 - share).sum() + 0.5), float(top - foot) / 2


def _skewed_normal(z: Floats, skewness: Floats) -> Floats:
    """The first term of Edgeworth's series, with a cubic that keeps it rising."""
    bend = -skewness / 6
    shares: Floats = np.interp(z + bend * (z**2 - 1) + bend**2 * z**3 / 3, _DEVIATES, _NORMAL)
    return shares


def _fine_near(centre: float, length: int) -> Floats:
    """The middles of sites: all that are near the centre, and ever fewer further away."""
    steps = np.geomspace(1, length + 1, _MOST_SITES).round() - 1
    sites = np.unique(np.clip(round(centre) + np.concatenate([-steps, steps]), 0, length - 1))
    middles: Floats = sites + 0.5
    return middles


def _thinned(chances: Floats, places: Floats) -> tuple[Floats, Floats]:
    """The likely places, merged into at most a few hundred, each with its chance."""
    is_likely = chances > 1e-12
    chances = chances[is_likely]
    places = places[is_likely]
    starts = np.arange(0, len(chances), 1 + len(chances) // _MOST_PLACES)
    weights = np.add.reduceat(chances, starts)
    return weights, np.add.reduceat(chances * places, starts) / weights
