"""What a dynamics provides. The rest of the project knows nothing else about it."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools, Floats
from dfc_model.dynamics.base.ring import RingCars, Rings
from dfc_model.dynamics.base.road_state import Mover
from dfc_model.dynamics.base.transitions import Transitions
from dfc_model.kernels.batch import Batch, Cells, Simulator
from dfc_model.kernels.engines import Engine, LiveEngine
from dfc_model.model.bulk import Bulk
from dfc_model.model.entrance import Entrance
from dfc_model.model.parameters import Parameters
from dfc_model.model.rules import Rules


class Cost(NamedTuple):
    """Roughly the nanoseconds that a site takes for a time unit. It sizes default runs."""

    numpy: float
    numba: float


class Dynamics(ABC):
    rules: Rules
    most_current = 1.0
    """A bound on the current, for where there is no theory."""
    needs_fma = True
    """Whether its Numba kernel takes logarithms, which are slow without that instruction."""

    cost = Cost(numpy=5, numba=0.25)

    def __init__(self, parameters: Parameters, entrance: Entrance | None = None) -> None:
        self.parameters = parameters
        self._given_entrance = entrance

    @cached_property
    def entrance(self) -> Entrance:
        """What its simulators let the cars in by: the road's own, unless another was given."""
        return self._given_entrance or Entrance.of(self.parameters)

    @abstractmethod
    def mover(self, rng: np.random.Generator, engine: LiveEngine) -> Mover:
        """What moves the cars of the live road."""

    @abstractmethod
    def simulator(self, engine: Engine) -> Simulator:
        """What advances a batch of replicas for `measure`."""

    @abstractmethod
    def rings(self, cars: RingCars, rng: np.random.Generator, engine: Engine) -> Rings:
        """What moves cars on closed roads."""

    def ring_places(self, cars: RingCars) -> Floats:
        """Where `rings` puts each car at first, in sites. The whole part is its site's index."""
        return cars.sites.astype(float)

    def take_over(self, batch: Batch, before: "Dynamics", simulator: Simulator) -> None:
        """Let a batch go on under these parameters. A detector that has moved has no past."""
        batch.cells = self.handed_over(batch.cells, before)
        batch.simulator = simulator
        if self.entrance.detector != before.entrance.detector:
            batch.forget()

    def handed_over(self, cells: Cells, before: "Dynamics") -> Cells:
        """The cells of a batch that ran under other parameters, for this simulator to go on."""
        return before.occupied(cells).astype(np.int8)

    def occupied(self, cells: Cells) -> Bools:
        """[replica, site], from the cells that this dynamics' simulator hands on."""
        return np.not_equal(cells, 0)

    def ring_current(self, density: float) -> float | None:
        """The current of an endless ring from an even start, where it is known."""
        bulk = self.bulk()
        return None if bulk is None else bulk.current(density)

    def finite_ring_factor(self) -> float | None:
        """The current of a ring of this length over that of an endless one, where it is known."""
        return 1.0

    def bulk(self) -> Bulk | None:
        """The flow-density relation of an infinite road, where it is known."""
        return None

    def transitions(self) -> Transitions | None:
        """The generator of the master equation, where occupation is the whole state."""
        return None
