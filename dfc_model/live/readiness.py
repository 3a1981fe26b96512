"""Whether the kernels that a live road needs are compiled. Asking has them compiled."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from dfc_model.dynamics.base.dynamics import Dynamics, LiveEngine
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.background import is_ready
from dfc_model.kernels.batch import BATCH_SIZE, Batch
from dfc_model.live.road import Road
from dfc_model.model.parameters import Parameters
from dfc_model.model.rules import DYNAMICS


def road_is_ready(road: Road) -> bool:
    """Return whether a road like this one moves at its full speed."""
    name = road.parameters.dynamics
    if name == Parameters.dynamics and road.engine == LiveEngine.CLOCKS:
        return True
    return is_ready(("road", name), partial(_move_a_road, name))


def batches_are_ready(dynamics: Dynamics) -> bool:
    """Return whether a batch of such roads can advance without waiting for the compiler."""
    parameters = dynamics.parameters
    kind = (parameters.dynamics, parameters.is_ring, dynamics.entrance.is_the_papers)
    return is_ready(("batch", *kind), partial(_move_a_batch, *kind))


def ways_to_load_all() -> Iterator[Callable[[], bool]]:
    """Yield calls that together load every kernel of the live app, the default road's first."""
    for name in DYNAMICS:
        road = Parameters(dynamics=name)
        for kind in (road, road.replace(delay=1), road.replace(ring=0.5)):
            yield partial(batches_are_ready, dynamics_of(kind))
        yield partial(road_is_ready, Road(road, engine=LiveEngine.PASSAGE))


def _move_a_road(name: str) -> None:
    Road(Parameters(dynamics=name), engine=LiveEngine.PASSAGE).advance(1)


def _move_a_batch(name: str, is_ring: bool, has_the_papers_entrance: bool) -> None:
    road = Parameters(dynamics=name, delay=0 if has_the_papers_entrance else 1)
    dynamics = dynamics_of(road.replace(ring=0.5) if is_ring else road)
    cells = dynamics.cells_for(np.tile(np.arange(road.length) % 2 == 0, (BATCH_SIZE, 1)))
    Batch(dynamics.simulator(), cells, np.random.SeedSequence(0), memory=0).advance(1.0)
