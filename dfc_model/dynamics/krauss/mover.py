"""Krauss cars on the live road."""

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.dynamics.base.road_state import EMPTY, RoadState
from dfc_model.dynamics.base.steps import DiscreteMover, Draws
from dfc_model.dynamics.krauss import rule
from dfc_model.dynamics.krauss.cars import make_safe, parked, rearranged, rooms, sites_of
from dfc_model.dynamics.krauss.rule import FAR, Driver
from dfc_model.model.parameters import Parameters
from dfc_model.model.real_cars import SITE_METRES, braking_distance

STANDING = 0.1
"""A car that is slower than this, in m/s, is shown as standing. SUMO counts it as halting."""


class KraussMover(DiscreteMover):
    """Cars that it takes over from another dynamics start at rest."""

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__(rng)
        self.cars: Floats | None = None
        """[x or v, car], leader first."""

    def retune(self, parameters: Parameters, state: RoadState) -> None:
        super().retune(parameters, state)
        self._driver = Driver.of(parameters)
        length = len(state.cars)
        self._lap = SITE_METRES * length if state.is_ring else 0.0
        if self.cars is None:
            self.cars = parked(state.regimes())
        if self.cars.shape[1] != state.count:  # cars were put on a ring, or taken off
            self.cars = rearranged(self.cars, state.regimes())
        make_safe(self._driver, self.cars, self._lap)

    def step(self, state: RoadState, time: float, draws: Draws) -> bool:
        assert self.cars is not None
        x, v = self.cars
        entering_regime = state.regime  # before an exit in this step changes N
        sites = sites_of(x, len(state.cars))
        speeds = self._next_speeds(x, v, sites, draws)
        self.cars = _moved(state, time, sites, x + speeds, speeds)
        enters = draws.is_car_offered and self._has_room_to_enter(self.cars)
        if enters:
            state.enter(time, entering_regime)
            self.cars = np.concatenate((self.cars, [[0.0], [self._driver.top_speed]]), axis=1)
        return bool(enters or speeds.any())

    def _next_speeds(self, x: Floats, v: Floats, sites: Ints, draws: Draws) -> Floats:
        end = SITE_METRES * len(draws.uniforms)
        braking = braking_distance(v, self._driver.decel)
        stop_x = np.full(len(x), FAR if draws.is_exit_open else end)
        if draws.shut_site:
            line = SITE_METRES * draws.shut_site
            shut_x = np.where(x > line, line + self._lap, line)  # a ring meets it again
            stop_x = rule.stop_line(x, braking, shut_x, stop_x)
        room = rooms(x, braking, self._lap)
        return rule.road_speed(self._driver, x, v, braking, room, stop_x, draws.uniforms[sites])

    def _has_room_to_enter(self, cars: Floats) -> bool:
        if not cars.size:
            return True
        last_x, last_speed = cars[:, -1]
        return bool(rule.entry_slack(self._driver, last_x, last_speed) >= 0)


def _moved(state: RoadState, time: float, sources: Ints, x: Floats, v: Floats) -> Floats:
    """Bring the sites up to date with the new places `x`, and return the cars that remain."""
    length = len(state.cars)
    end = SITE_METRES * length
    regimes = state.regimes()
    arrived = np.frombuffer(state.arrived)
    own_regimes = regimes[sources]
    state.stays()[own_regimes, sources] += time - arrived[sources]
    regimes[sources] = EMPTY
    state.speeds[sources] = 0

    is_past_the_end = x > end
    leavers = np.count_nonzero(is_past_the_end)
    for _ in range(leavers):
        state.leave(time)
    # On a ring, those that have passed the end go on at the back.
    kept = np.arange(leavers, leavers + state.count) % max(len(x), 1)
    cars = np.array([np.where(is_past_the_end, x - end, x), v])[:, kept]

    targets = sites_of(cars[0], length)
    regimes[targets] = own_regimes[kept]
    state.speeds[targets] = (targets - sources[kept]) % length
    # The road shows a car as standing if it arrived a step ago, and must not count that step.
    backdating = np.where(cars[1] < STANDING, 1.0, 0.0)
    arrived[targets] = time - backdating
    state.stays()[own_regimes[kept], targets] -= backdating
    return cars
