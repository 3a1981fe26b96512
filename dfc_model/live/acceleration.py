"""Numba for long live roads. It changes how fast they run, and not what happens on them."""

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.dynamics.continuous import front_numba
from dfc_model.dynamics.continuous.front_numpy import Front
from dfc_model.kernels.compiling import compiled
from dfc_model.live.kernels import LiveKernels


def compile_kernels() -> LiveKernels:
    """Call each kernel once. This takes seconds and touches no road, so a thread may do it."""
    times = np.zeros(2)
    empty = Front(
        cars=np.zeros(2, np.uint8),
        arrived=times,
        vacated=times,
        stays=times,
        keys=np.zeros(1, np.uint64),
        is_due=np.ones(1, bool),
    )
    front_numba.hop_once(empty, 0.0)
    for dtype in (np.float32, np.float64):
        _exchange(np.zeros(2, dtype), 0.0, 0, 1.0)
    return LiveKernels(front_numba.hop_once, _exchange)


@compiled
def _exchange(rho: Floats, step: float, bottleneck_site: int, strength: float) -> None:
    """One Euler step of the mean field's flow between neighbouring sites, in place."""
    moved = np.empty(len(rho) + 1, rho.dtype)
    one = rho.dtype.type(1)
    share = rho.dtype.type(step)
    moved[0] = 0
    moved[-1] = 0
    for site in range(len(rho) - 1):
        moved[site + 1] = (one - rho[site + 1]) * rho[site] * share
    moved[bottleneck_site] *= rho.dtype.type(strength)
    for site in range(len(rho)):
        rho[site] = rho[site] - moved[site + 1] + moved[site]
