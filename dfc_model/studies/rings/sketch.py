"""A rough curve of flow against density, made a little at a time for the live app."""

import math
import time
from functools import lru_cache
from typing import Any

import numpy as np

from dfc_model.dynamics.base.ring import EVEN, RingCars
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.engines import Engine
from dfc_model.model.parameters import Parameters
from dfc_model.model.real_cars import shortest_road
from dfc_model.model.rules import DYNAMICS

_LENGTH = 200
_POINTS = 25
_WARMUP = 300
_STEPS = 700
_CHUNK = 10


class RingSketch:
    """One ring for each of `densities`, which lie closer where the peak of fast cars is."""

    def __init__(self, drivers: Parameters) -> None:
        length = drivers.length
        self._length = length
        counts = np.unique(np.rint(length * np.linspace(0, 1, _POINTS) ** 1.7).astype(int))
        self.densities = counts / length
        self.currents = np.zeros(len(counts))
        self._cars = RingCars.placed(drivers, counts, EVEN)
        self._advance = dynamics_of(drivers).rings(
            self._cars, np.random.default_rng(0), Engine.NUMPY
        )
        self._steps = -_WARMUP

    @property
    def peak_density(self) -> float:
        self.work(math.inf)
        return float(self.densities[self.currents.argmax()])

    def work(self, deadline: float) -> bool:
        """Go on until a time of the monotonic clock. Returns whether the curve is finished."""
        while self._steps < _STEPS:
            covered = self._cars.by_ring(self._advance(_CHUNK), len(self.densities))
            self._steps += _CHUNK
            weight = _CHUNK / max(self._steps, _CHUNK)  # the warm-up is shown, and then forgotten
            self.currents += weight * (covered / (self._length * _CHUNK) - self.currents)
            if time.monotonic() > deadline:
                break
        return self._steps >= _STEPS


def sketch_for(parameters: Parameters) -> RingSketch:
    """The curve for a road's drivers. Roads with the same drivers share one."""
    options = (getattr(parameters, name) for name in parameters.rules.defaults)
    return _sketch(parameters.dynamics, *options)


@lru_cache(maxsize=16)
def _sketch(dynamics: str, *options: float) -> RingSketch:
    values: dict[str, Any] = dict(zip(DYNAMICS[dynamics].defaults, options, strict=True))
    least = shortest_road(values["vmax"], values["decel"]) if "decel" in values else 0
    return RingSketch(Parameters(dynamics=dynamics, length=max(_LENGTH, least), **values))
