"""The inner loops of a live road and of its mean field, which an app may swap for quicker ones."""

from typing import NamedTuple

from dfc_model.dynamics.continuous.front_numpy import HopOnce, hop_once
from dfc_model.theory.mean_field_flow import Exchange, exchange


class LiveKernels(NamedTuple):
    """`hop_once` is for `Road.use_kernel`, and `exchange` for a MeanFieldFlow."""

    hop_once: HopOnce
    exchange: Exchange


NUMPY_KERNELS = LiveKernels(hop_once, exchange)
