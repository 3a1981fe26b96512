"""Krauss cars on the live road."""

import numpy as np

from dfc_model.dynamics.base.road_state import EMPTY, RoadState
from dfc_model.dynamics.base.steps import Steps
from dfc_model.dynamics.krauss import rule
from dfc_model.dynamics.krauss.cars import parked, sites_of
from dfc_model.dynamics.krauss.rule import FAR, Driver
from dfc_model.model.arrays import Floats
from dfc_model.model.braking import SITE_METRES, braking_distance
from dfc_model.model.parameters import Parameters

STANDING = 0.1
"""A car that is slower than this, in m/s, is shown as standing. SUMO counts it as halting."""


class KraussSteps(Steps):
    """Cars that it takes over from another dynamics start at rest."""

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__(rng)
        self.cars: Floats | None = None
        """[x or v, car], leader first."""

    def retune(self, parameters: Parameters, entry_rates: Floats, state: RoadState) -> None:
        super().retune(parameters, entry_rates, state)
        self._driver = driver = Driver.of(parameters)
        if self.cars is None:
            self.cars = parked(state.regimes())
        x, v = self.cars
        # With weaker brakes, a speed that was safe may be so no longer.
        while True:
            room = rule.room_behind(driver, x, *_leaders(self.cars))
            unsafe = braking_distance(v, driver.decel) > np.maximum(room, 0) + 1e-9
            if not unsafe.any():
                break
            v[unsafe] = rule.safe_speed(room[unsafe], driver.decel)

    def step(
        self, state: RoadState, time: float, dice: Floats, is_offered: bool, is_open: bool
    ) -> bool:
        assert self.cars is not None
        (x, v), driver, length = self.cars, self._driver, len(dice)
        regimes, arrived, regime = state.regimes(), np.frombuffer(state.arrived), state.regime
        sites, end = sites_of(x, length), SITE_METRES * length
        exit_x = np.full(len(x), FAR if is_open else end)
        v = rule.road_speed(driver, x, v, *_leaders(self.cars), exit_x, dice[sites])
        drivers, stays = regimes[sites], x + v <= end
        state.stays()[drivers, sites] += time - arrived[sites]
        regimes[sites], state.speeds[sites] = EMPTY, 0
        for _ in range(len(x) - int(stays.sum())):
            state.leave(time)

        self.cars, drivers = np.array([x + v, v])[:, stays], drivers[stays]
        targets, is_standing = sites_of(self.cars[0], length), self.cars[1] < STANDING
        regimes[targets], state.speeds[targets] = drivers, targets - sites[stays]
        # The road shows a car as standing if it arrived a step ago, and must not count that step.
        arrived[targets] = time - is_standing
        state.stays()[drivers, targets] -= is_standing

        enters = is_offered and (
            not len(targets) or rule.entry_slack(driver, *self.cars[:, -1]) >= 0
        )
        if enters:
            state.enter(time, regime)
            self.cars = np.append(self.cars, [[0], [driver.top_speed]], axis=1)
        return bool(enters or v.any())


def _leaders(cars: Floats) -> tuple[Floats, Floats]:
    x, v = np.append(np.array([[FAR], [0]]), cars, axis=1)[:, :-1]
    return x, v
