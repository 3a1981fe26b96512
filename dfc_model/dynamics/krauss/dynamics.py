"""Krauss cars: continuous places and speeds, in steps of a second. No theory gives their phases."""

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.dynamics.base.traffic import Traffic
from dfc_model.dynamics.base.traffic_dynamics import TrafficDynamics
from dfc_model.dynamics.krauss.rule import Driver, drive, room_behind, safe_speed
from dfc_model.kernels.batch import Cells
from dfc_model.model.parameters import Parameters
from dfc_model.model.real_cars import MARGIN, SITE_METRES, braking_distance
from dfc_model.model.rules import KRAUSS


class KraussTraffic(Traffic):
    site_length = SITE_METRES
    parked_at = SITE_METRES - 0.125  # It is behind a stop line, and exact in binary.
    leaves_beyond = SITE_METRES
    dtype = np.float64
    drive = staticmethod(drive)

    def __init__(self, parameters: Parameters) -> None:
        super().__init__(parameters)
        self.rule = Driver.of(parameters)

    def even_places(self, count: int) -> Floats:
        """They do not keep to whole sites."""
        return np.linspace(0, self.track.lap, count, endpoint=False) + self.parked_at

    def make_safe(self, cells: Cells) -> None:
        """Slow down the cars that could not stop in time, as after a change to weaker brakes."""
        decel = self.rule.decel
        for replica in cells:
            x, v = replica[:, : np.count_nonzero(~np.isnan(replica[0]))]
            leader_x = np.concatenate((x[-1:] + self.track.lap, x[:-1]))
            while True:
                room = room_behind(self.rule, x, leader_x, np.roll(v, 1))
                is_unsafe = braking_distance(v, decel) > np.maximum(room, 0) + 1e-9
                if not is_unsafe.any():
                    break
                v[is_unsafe] = safe_speed(self.rule, room[is_unsafe])


class Krauss(TrafficDynamics):
    rules = KRAUSS
    cost = 2.0
    traffic_class = KraussTraffic

    def ring_current(self, density: float) -> float | None:
        """A driver who never dawdles keeps one second behind, and the margin."""
        driver = Driver.of(self.parameters)
        if driver.sigma:
            return None
        free = density * driver.top_speed
        following = SITE_METRES * (1 - density) - density * MARGIN
        return max(min(free, following), 0) / SITE_METRES
