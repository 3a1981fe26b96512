"""Numba for long live roads. It changes how fast they run, and not what happens on them."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.dynamics.continuous import front_numba
from dfc_model.dynamics.continuous.front_numpy import Front
from dfc_model.dynamics.continuous.passage_front import PassageFront
from dfc_model.kernels.compiling import compiled
from dfc_model.theory.mean_field_flow import MeanFieldFlow


def compile_kernels() -> None:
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


def use_kernels() -> None:
    """From now on, every live road and mean field in this process runs on the compiled kernels.

    Each of the two classes declares its inner loop as an attribute, for this very purpose.
    """
    PassageFront.hop_once = staticmethod(front_numba.hop_once)
    MeanFieldFlow.exchange = staticmethod(_exchange)


@contextmanager
def compiled_rounds() -> Iterator[None]:
    """The same for the live roads alone, and only for a while."""
    usual = PassageFront.hop_once
    PassageFront.hop_once = staticmethod(front_numba.hop_once)
    try:
        yield
    finally:
        PassageFront.hop_once = staticmethod(usual)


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
