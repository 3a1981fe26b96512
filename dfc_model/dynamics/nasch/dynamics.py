"""Nagel–Schreckenberg cars. At top speed 1 they are the parallel update, and share its theory."""

from dfc_model.dynamics.base.traffic_dynamics import TrafficDynamics
from dfc_model.dynamics.base.transitions import Transitions
from dfc_model.dynamics.nasch.parallel import Parallel
from dfc_model.dynamics.nasch.traffic import NaschTraffic
from dfc_model.model.bulk import Bulk
from dfc_model.model.rules import NASCH


class NagelSchreckenberg(TrafficDynamics, Parallel):
    rules = NASCH
    most_current = 0.5  # no car enters in the step after another
    cost = 0.7
    traffic_class = NaschTraffic

    def ring_current(self, density: float) -> float | None:
        if self.parameters.hop_prob == 1:
            return min(self.parameters.top_speed * density, 1 - density)
        return super().ring_current(density)

    def bulk(self) -> Bulk | None:
        return super().bulk() if self.parameters.vmax == 1 else None

    def transitions(self) -> Transitions | None:
        return super().transitions() if self.parameters.vmax == 1 else None
