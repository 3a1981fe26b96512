"""A rough curve of flow against density for cars with speeds, made in a few milliseconds."""

from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.background import is_ready
from dfc_model.kernels.batch import Batch
from dfc_model.model.parameters import Parameters
from dfc_model.model.real_cars import shortest_road
from dfc_model.model.rules import DYNAMICS

_LENGTH = 200
_POINTS = 25
_WARMUP = 300.0
_STEPS = 700.0


class RingSketch(NamedTuple):
    """The current of one ring at each density. They lie closer where the peak of fast cars is."""

    densities: Floats
    currents: Floats

    @property
    def peak_density(self) -> float:
        return float(self.densities[self.currents.argmax()])


def sketch_for(parameters: Parameters) -> RingSketch:
    """Return the curve for a road's drivers. Roads with the same drivers share one."""
    options = (getattr(parameters, name) for name in parameters.rules.defaults)
    return _sketch(parameters.dynamics, *options)


def sketch_is_ready(parameters: Parameters) -> bool:
    """Return whether `sketch_for` can answer without waiting for the compiler."""
    return is_ready(("sketch", parameters.dynamics), partial(sketch_for, parameters))


@lru_cache(maxsize=16)
def _sketch(name: str, *options: float) -> RingSketch:
    values: dict[str, Any] = dict(zip(DYNAMICS[name].defaults, options, strict=True))
    length = max(
        _LENGTH, shortest_road(values["vmax"], values["decel"]) if "decel" in values else 0
    )
    dynamics = dynamics_of(Parameters(dynamics=name, length=length, ring=0, **values))
    counts = np.unique(np.rint(length * np.linspace(0, 1, _POINTS) ** 1.7).astype(int))
    cells = np.array([dynamics.even_ring(count) for count in counts])
    rings = Batch(dynamics.simulator(), cells, np.random.SeedSequence(0), memory=0)
    rings.advance(_WARMUP)
    return RingSketch(counts / length, rings.advance(_STEPS).exits / _STEPS)
