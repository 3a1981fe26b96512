"""Nagel–Schreckenberg cars, which keep to whole sites."""

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.dynamics.base.traffic import Traffic
from dfc_model.dynamics.nasch.rule import NaschRule, drive
from dfc_model.model.ends import even_cars
from dfc_model.model.parameters import Parameters


class NaschTraffic(Traffic):
    site_length = 1
    parked_at = 0
    leaves_beyond = 0
    dtype = np.float32
    drive = staticmethod(drive)

    def __init__(self, parameters: Parameters) -> None:
        super().__init__(parameters)
        self.rule = NaschRule.of(parameters)

    def even_places(self, count: int) -> Floats:
        return np.flatnonzero(even_cars(count, self.length)).astype(float)
