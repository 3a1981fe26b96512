"""What a dynamics provides. The rest of the project knows nothing else about it."""

from abc import ABC, abstractmethod
from enum import StrEnum
from functools import cached_property

import numpy as np

from dfc_model.basics.arrays import Bools
from dfc_model.basics.ranges import AUTO
from dfc_model.dynamics.base.road_state import Mover
from dfc_model.dynamics.base.transitions import Transitions
from dfc_model.kernels.batch import Batch, Cells, ChunkTotals, Simulator
from dfc_model.model.bulk import Bulk
from dfc_model.model.ends import even_cars, refilled
from dfc_model.model.entrance import Entrance
from dfc_model.model.parameters import Parameters
from dfc_model.model.rules import Rules


class LiveEngine(StrEnum):
    """The method by which one live road moves in continuous time."""

    CLOCKS = "clocks"
    PASSAGE = "passage"


LIVE_ENGINES = (AUTO, *LiveEngine)


class Dynamics(ABC):
    rules: Rules
    most_current = 1.0
    """A bound on the current, for where there is no theory."""
    cost = 0.3
    """Roughly the nanoseconds that a site takes for a time unit. It sizes chunks and budgets."""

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
    def simulator(self) -> Simulator:
        """Return what advances a batch of replicas, on an open road or on a ring."""

    def work(self, chunk: ChunkTotals, duration: float) -> float:
        """Return roughly the nanoseconds that a chunk took. Passage times pay for each hop."""
        return 3 * self.cost * float(chunk.exits.sum()) * (self.parameters.length + 25)

    def even_ring(self, cars: int) -> Cells:
        """Return one replica's cells for a ring on which so many cars are evenly spaced."""
        return even_cars(cars, self.parameters.length).astype(np.int8)

    def cells_for(self, occupied: Bools) -> Cells:
        """Return the cells of a batch whose cars are at rest on these [replica, site]."""
        return occupied.astype(np.int8)

    def cells_of_live_road(self, mover: Mover, occupied: Bools) -> Cells:
        """Return the cells of one replica that is a copy of a live road."""
        return occupied.astype(np.int8)

    def rearranged(self, cells: Cells, occupied: Bools) -> Cells:
        """Return the cells of rings after cars were put on or taken off, to occupy these sites."""
        return self.cells_for(occupied)

    def take_over(self, batch: Batch, before: "Dynamics") -> None:
        """Let a batch go on under these parameters. A detector that has moved has no past."""
        batch.cells = self.handed_over(batch.cells, before)
        cars = self.parameters.ends.cars
        if cars is not None and cars != before.parameters.ends.cars:
            occupied = [refilled(ring, cars, batch.rng) for ring in self.occupied(batch.cells)]
            batch.cells = self.rearranged(batch.cells, np.array(occupied))
        batch.simulator = self.simulator()
        if self.entrance.detector != before.entrance.detector:
            batch.forget()

    def handed_over(self, cells: Cells, before: "Dynamics") -> Cells:
        """The cells of a batch that ran under other parameters, for this simulator to go on."""
        return self.cells_for(before.occupied(cells))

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
