"""Nagel–Schreckenberg cars. At top speed 1 they are the parallel update, and share its theory."""

from functools import partial

from dfc_model.dynamics.base.dynamics import Cost, Dynamics
from dfc_model.dynamics.base.obstacles import Obstacles
from dfc_model.dynamics.base.transitions import Transitions
from dfc_model.dynamics.nasch.parallel import Parallel
from dfc_model.dynamics.nasch.rule import NaschRule
from dfc_model.kernels.batch import Cells, Simulator
from dfc_model.kernels.engines import Engine
from dfc_model.model.bulk import Bulk
from dfc_model.model.rules import NASCH


class NagelSchreckenberg(Parallel):
    rules = NASCH
    most_current = 0.5  # no car enters in the step after another
    needs_fma = False
    cost = Cost(numpy=20, numba=3)

    def simulator(self, engine: Engine) -> Simulator:
        if engine == Engine.NUMBA:
            from dfc_model.dynamics.nasch.batch_numba import drive
        else:
            from dfc_model.dynamics.nasch.batch_numpy import drive
        return partial(
            drive, NaschRule.of(self.parameters), self.entrance, Obstacles.of(self.parameters)
        )

    def handed_over(self, cells: Cells, before: Dynamics) -> Cells:
        return cells if before.rules is self.rules else super().handed_over(cells, before)

    def ring_current(self, density: float) -> float | None:
        vmax, hop_prob = NaschRule.of(self.parameters)
        if hop_prob == 1:
            return min(vmax * density, 1 - density)
        return super().ring_current(density)

    def bulk(self) -> Bulk | None:
        return super().bulk() if self.parameters.vmax == 1 else None

    def transitions(self) -> Transitions | None:
        return super().transitions() if self.parameters.vmax == 1 else None
