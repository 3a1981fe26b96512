"""Krauss cars: continuous places and speeds, in steps of a second. No theory gives their phases."""

from functools import partial

import numpy as np

from dfc_model.dynamics.base.dynamics import Cost, Dynamics
from dfc_model.dynamics.base.ends import Ends
from dfc_model.dynamics.base.ring import EVEN, RingCars, Rings, stepping
from dfc_model.dynamics.base.road_state import Mover
from dfc_model.dynamics.krauss.mover import KraussSteps
from dfc_model.dynamics.krauss.rule import PARTS, Driver, ring_speed
from dfc_model.kernels.batch import Simulator
from dfc_model.kernels.engines import on_engine
from dfc_model.model.braking import MARGIN, SITE_METRES
from dfc_model.model.dynamics_facts import KRAUSS


class Krauss(Dynamics):
    facts = KRAUSS
    needs_fma = False
    cost = Cost(numpy=50, numba=3)

    def mover(self, rng: np.random.Generator, engine: str) -> Mover:
        return KraussSteps(rng)

    def simulator(self, engine: str) -> Simulator:
        if engine == "numba":
            from dfc_model.dynamics.krauss.batch_numba import drive
        else:
            from dfc_model.dynamics.krauss.batch_numpy import drive
        return partial(drive, Driver.of(self.parameters), Ends.of(self.parameters))

    def rings(self, cars: RingCars, rng: np.random.Generator, engine: str) -> Rings:
        driver, gaps = Driver.of(self.parameters), cars.gaps.astype(float)
        if cars.start == EVEN:  # not to whole sites
            gaps = cars.length / np.bincount(cars.ring)[cars.ring] - 1
        rule = partial(on_engine(engine, ring_speed, PARTS), driver)
        advance = stepping(rule, cars, gaps * SITE_METRES, driver.top_speed, rng)
        return lambda steps: advance(steps) / SITE_METRES

    def ring_current(self, density: float) -> float | None:
        """A driver who never dawdles keeps one second behind, and the margin."""
        driver = Driver.of(self.parameters)
        free, following = density * driver.top_speed, SITE_METRES * (1 - density) - density * MARGIN
        return None if driver.sigma else max(min(free, following), 0) / SITE_METRES
