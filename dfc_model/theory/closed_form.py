"""The paper's general solution of the steady mean-field equations."""

import cmath

import numpy as np

from dfc_model.basics.arrays import Floats


def closed_form_profile(length: int, first_density: float, current: float) -> Floats:
    """ρ_i from ρ_1 and J, where ρ_s and ρ_u solve J = ρ(1 − ρ):

        ρ_i = w(i) / w(i−1),  w(i) = (ρ_s^i − ρ_u^i)·ρ_1 − ρ_s·ρ_u·(ρ_s^(i−1) − ρ_u^(i−1)).

    Through a region of low density an error in ρ_1 grows by ρ_s/ρ_u at each site, so on a long
    road the formula is of use in HD and MC alone. It knows no bottleneck.

    Args:
        length: The number of sites.
        first_density: ρ_1, the density on the first site.
        current: J, in cars per time unit.

    Returns:
        The density on each site.

    Example:
        >>> closed_form_profile(3, 0.7, 0.21).round(6).tolist()
        [0.7, 0.7, 0.7]
    """
    half_gap = cmath.sqrt(0.25 - current) or 1e-9
    stable = 0.5 + half_gap
    unstable = 0.5 - half_gap
    # w(i)/ρ_s^i, which cannot underflow.
    decay = (unstable / stable) ** np.arange(length + 1)
    w = first_density - unstable + (stable - first_density) * decay
    return np.real(stable * w[1:] / w[:-1])
