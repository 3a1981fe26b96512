"""The base of the dynamics whose batches hold cars with speeds."""

from functools import cached_property, partial

import numpy as np

from dfc_model.basics.arrays import Bools
from dfc_model.dynamics.base.dynamics import Dynamics, LiveEngine
from dfc_model.dynamics.base.road_state import Mover
from dfc_model.dynamics.base.traffic import Traffic
from dfc_model.dynamics.base.traffic_mover import TrafficMover
from dfc_model.kernels.batch import Cells, ChunkTotals, Simulator


class TrafficDynamics(Dynamics):
    """A subclass names its `Traffic`, which then serves batches, rings and the live road."""

    traffic_class: type[Traffic]

    @cached_property
    def traffic(self) -> Traffic:
        return self.traffic_class(self.parameters)

    def mover(self, rng: np.random.Generator, engine: LiveEngine) -> Mover:
        return TrafficMover(self.traffic_class, rng)

    def simulator(self) -> Simulator:
        return partial(self.traffic.simulate, self.entrance)

    def work(self, chunk: ChunkTotals, duration: float) -> float:
        """Steps pay for each car, and for the ends as for thirty more."""
        return (
            1.5 * self.cost * (float(chunk.occupied_time.sum()) + 30 * duration * len(chunk.exits))
        )

    def even_ring(self, cars: int) -> Cells:
        return self.traffic.even_ring(cars)

    def cells_for(self, occupied: Bools) -> Cells:
        return np.array([self.traffic.parked(replica) for replica in occupied])

    def handed_over(self, cells: Cells, before: Dynamics) -> Cells:
        if before.rules is not self.rules:
            return super().handed_over(cells, before)
        if before.parameters.decel != self.parameters.decel:
            cells = cells.copy()
            self.traffic.make_safe(cells)
        return cells

    def cells_of_live_road(self, mover: Mover, occupied: Bools) -> Cells:
        assert isinstance(mover, TrafficMover)
        return np.array(mover.cells[0])

    def rearranged(self, cells: Cells, occupied: Bools) -> Cells:
        return np.array(list(map(self.traffic.rearranged, cells, occupied)))

    def occupied(self, cells: Cells) -> Bools:
        return self.traffic.occupied(cells)
