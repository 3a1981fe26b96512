"""Krauss cars on the live road."""

import numpy as np

from dfc_model.dynamics.base.road_state import EMPTY, RoadState
from dfc_model.dynamics.base.steps import DiscreteMover, Draws
from dfc_model.dynamics.krauss import rule
from dfc_model.dynamics.krauss.cars import make_safe, parked, rearranged, rooms, sites_of
from dfc_model.dynamics.krauss.rule import FAR, Driver
from dfc_model.model.arrays import Floats
from dfc_model.model.braking import SITE_METRES, braking_distance
from dfc_model.model.parameters import Parameters

STANDING = 0.1
"""A car that is slower than this, in m/s, is shown as standing. SUMO counts it as halting."""


class KraussMover(DiscreteMover):
    """Cars that it takes over from another dynamics start at rest."""

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__(rng)
        self.cars: Floats | None = None
        """[x or v, car], leader first."""

    def retune(self, parameters: Parameters, entry_rates: Floats, state: RoadState) -> None:
        super().retune(parameters, entry_rates, state)
        self._driver, length = Driver.of(parameters), len(state.cars)
        self._lap = SITE_METRES * length if state.is_ring else 0.0
        self.cars = cars = parked(state.regimes()) if self.cars is None else self.cars
        if cars.shape[1] != state.count:  # cars were put on a ring, or taken off
            self.cars = cars = rearranged(cars, state.regimes())
        make_safe(self._driver, cars, self._lap)

    def step(self, state: RoadState, time: float, draws: Draws) -> bool:
        uniforms, is_offered, is_open, shut_site = draws
        assert self.cars is not None
        (x, v), driver, length = self.cars, self._driver, len(uniforms)
        regimes, arrived, regime = state.regimes(), np.frombuffer(state.arrived), state.regime
        sites, end = sites_of(x, length), SITE_METRES * length
        braking = braking_distance(v, driver.decel)
        stop_x = np.full(len(x), FAR if is_open else end)
        if shut_site:
            shut_x = np.full(len(x), SITE_METRES * shut_site)
            stop_x = rule.stop_line(x, braking, shut_x + self._lap * (x > shut_x), stop_x)
        room = rooms(x, braking, self._lap)
        v = rule.road_speed(driver, x, v, braking, room, stop_x, uniforms[sites])
        own_regimes, is_on_road = regimes[sites], x + v <= end
        state.stays()[own_regimes, sites] += time - arrived[sites]
        regimes[sites], state.speeds[sites] = EMPTY, 0
        for _ in range(leavers := len(x) - np.count_nonzero(is_on_road)):
            state.leave(time)

        # On a ring, those that have passed the end go on at the back.
        kept = np.arange(leavers, leavers + state.count) % max(len(x), 1)
        self.cars = np.array([x + v - end * ~is_on_road, v])[:, kept]
        own_regimes = own_regimes[kept]
        targets, is_standing = sites_of(self.cars[0], length), self.cars[1] < STANDING
        regimes[targets], state.speeds[targets] = own_regimes, (targets - sites[kept]) % length
        # The road shows a car as standing if it arrived a step ago, and must not count that step.
        arrived[targets] = time - is_standing
        state.stays()[own_regimes, targets] -= is_standing

        enters = is_offered and (
            not len(targets) or rule.entry_slack(driver, *self.cars[:, -1]) >= 0
        )
        if enters:
            state.enter(time, regime)
            self.cars = np.concatenate((self.cars, [[0.0], [driver.top_speed]]), axis=1)
        return bool(enters or v.any())
