"""Krauss cars: continuous places and speeds, in steps of a second. No theory gives their phases."""

from functools import partial

import numpy as np

from dfc_model.basics.arrays import Bools, Floats
from dfc_model.dynamics.base.dynamics import Cost, Dynamics
from dfc_model.dynamics.base.obstacles import Obstacles
from dfc_model.dynamics.base.ring import EVEN, RingCars, Rings, stepping
from dfc_model.dynamics.base.road_state import Mover
from dfc_model.dynamics.krauss.cars import SHORT_OF_THE_END, make_safe, packed, sites_of, unpacked
from dfc_model.dynamics.krauss.mover import KraussMover
from dfc_model.dynamics.krauss.rule import (
    KERNEL_PARTS,
    Driver,
    ring_speed,
    ring_speeds_car_by_car,
    room_to_stop,
)
from dfc_model.kernels.batch import Cells, Simulator
from dfc_model.kernels.engines import Engine, LiveEngine, on_engine
from dfc_model.model.real_cars import MARGIN, SITE_METRES, braking_distance
from dfc_model.model.rules import KRAUSS


class Krauss(Dynamics):
    rules = KRAUSS
    needs_fma = False
    cost = Cost(numpy=50, numba=3)

    def mover(self, rng: np.random.Generator, engine: LiveEngine) -> Mover:
        return KraussMover(rng)

    def simulator(self, engine: Engine) -> Simulator:
        if engine == Engine.NUMBA:
            from dfc_model.dynamics.krauss.batch_numba import drive
        else:
            from dfc_model.dynamics.krauss.batch_numpy import drive
        return partial(
            drive, Driver.of(self.parameters), self.entrance, Obstacles.of(self.parameters)
        )

    def rings(self, cars: RingCars, rng: np.random.Generator, engine: Engine) -> Rings:
        """The cars move in metres, and their ways are given back in sites."""
        driver = Driver.of(self.parameters)
        gaps, sites = _gaps_and_sites(cars)
        in_a_loop = on_engine(engine, ring_speeds_car_by_car, KERNEL_PARTS)
        rule = partial(in_a_loop if engine == Engine.NUMBA else ring_speed, driver)
        ahead = SITE_METRES * (cars.bottleneck_site - 1 - sites) + SHORT_OF_THE_END

        def gap_to_bottleneck(speeds: Floats, way: Floats, leaders: Floats) -> Floats:
            distance = (ahead - way) % (SITE_METRES * cars.length)
            room = room_to_stop(distance, braking_distance(speeds, driver.decel))
            return room - braking_distance(leaders, driver.decel)

        advance = stepping(
            rule=rule,
            gap_to_bottleneck=gap_to_bottleneck,
            cars=cars,
            gaps=gaps * SITE_METRES,
            top_speed=driver.top_speed,
            rng=rng,
        )
        return lambda steps: advance(steps) / SITE_METRES

    def ring_places(self, cars: RingCars) -> Floats:
        """A car is where its front is."""
        _, sites = _gaps_and_sites(cars)
        return sites + 1 - SHORT_OF_THE_END / SITE_METRES

    def handed_over(self, cells: Cells, before: Dynamics) -> Cells:
        if before.rules is not self.rules:
            return super().handed_over(cells, before)
        replicas = [unpacked(replica) for replica in cells]
        for cars in replicas:
            make_safe(Driver.of(self.parameters), cars)
        return packed(replicas, self.parameters.length)

    def occupied(self, cells: Cells) -> Bools:
        occupied = np.zeros((len(cells), self.parameters.length), bool)
        for sites, replica in zip(occupied, cells, strict=True):
            sites[sites_of(unpacked(replica)[0], len(sites))] = True
        return occupied

    def ring_current(self, density: float) -> float | None:
        """A driver who never dawdles keeps one second behind, and the margin."""
        driver = Driver.of(self.parameters)
        if driver.sigma:
            return None
        free = density * driver.top_speed
        following = SITE_METRES * (1 - density) - density * MARGIN
        return max(min(free, following), 0) / SITE_METRES


def _gaps_and_sites(cars: RingCars) -> tuple[Floats, Floats]:
    """Each car's gap and place at the start, in sites. Even cars do not keep to whole sites."""
    gaps = cars.gaps.astype(float)
    if cars.start == EVEN:
        gaps = cars.length / np.bincount(cars.ring)[cars.ring] - 1
    behind = np.cumsum(gaps + 1) - (gaps + 1)
    firsts = cars.ring.searchsorted(cars.ring)
    return gaps, cars.sites[firsts] + behind - behind[firsts]
