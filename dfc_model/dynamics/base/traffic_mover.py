"""Cars with speeds on the live road, which their kernel moves one step at a time."""

import math
from collections.abc import Callable

import numpy as np

from dfc_model.basics.arrays import Bools, Ints
from dfc_model.dynamics.base.driving_kernel import FAR
from dfc_model.dynamics.base.road_state import EMPTY, RoadState
from dfc_model.dynamics.base.stepped_entrance import Readings
from dfc_model.dynamics.base.traffic import Traffic
from dfc_model.kernels.batch import NEVER, Cells
from dfc_model.model.parameters import Parameters

_STANDING = 0.1  # A car that is slower, in m/s, is shown as standing. SUMO counts it as halting.


class TrafficMover:
    """Moves a live road in discrete time. Cars from another dynamics start at rest.

    `cells` holds its cars, as those of a batch of one replica.
    """

    def __init__(
        self, traffic_for: Callable[[Parameters], Traffic], rng: np.random.Generator
    ) -> None:
        self._traffic_for = traffic_for
        self._key = rng.bit_generator.random_raw(1)
        self.cells: Cells = np.empty(0)

    def retune(self, parameters: Parameters, state: RoadState) -> None:
        self._traffic = traffic = self._traffic_for(parameters)
        # The live entrance does the counting, so the kernel gets a detector that holds no car.
        self._track = traffic.track._replace(detector_from=FAR, detector_to=FAR)
        if not self.cells.size:
            self.cells = traffic.parked(state.regimes() != EMPTY)[None]
        elif np.count_nonzero(~np.isnan(self.cells[0, 0])) != state.count:
            self.cells = traffic.rearranged(self.cells[0], state.regimes() != EMPTY)[None]
        traffic.make_safe(self.cells)

    def advance(self, state: RoadState, until: float, one_move: bool) -> None:
        for time in range(math.floor(state.time) + 1, math.floor(until) + 1):
            state.entrance.see_until(time - 1)
            has_moved = self._step(state, time)
            if not state.entrance.detector.is_whole_road:
                state.entrance.count_again(time)
            if has_moved and one_move:
                state.time = time
                return
        state.time = until

    def _step(self, state: RoadState, time: float) -> bool:
        """Move all cars at once, and return whether any did move."""
        traffic = self._traffic
        x, v = self.cells[0]
        sources = traffic.sites_of(x[: state.count])
        entering_regime = state.regime  # An exit in this step may change it.

        readings = Readings(np.zeros((1, 1), np.int32), 0, np.array([state.entrance.rate]))
        flows = np.zeros((1, 2, 1), np.int8)
        unused = np.empty((1, len(x)))
        arrays = (self.cells, self._key, unused, flows, NEVER)
        traffic.drive(traffic.rule, self._track, readings, *arrays)
        entered, left = flows.ravel().tolist()

        regimes = _lift_cars(state, time, sources)
        for _ in range(left):
            state.leave(time)
        if left:  # On a ring, those that have passed the end go on at the back.
            regimes = np.concatenate((regimes[left:], regimes[:left]))[: state.count]
        speeds = v[: state.count]
        _set_cars_down(state, time, traffic.sites_of(x[: state.count]), regimes, speeds < _STANDING)
        if entered:
            state.enter(time, entering_regime)
        return bool(entered or left or speeds.any())


def _lift_cars(state: RoadState, time: float, sites: Ints) -> Ints:
    """Take the cars off these sites, count their stays, and return their regimes."""
    regimes = state.regimes()[sites]
    state.stays()[regimes, sites] += time - np.frombuffer(state.arrived)[sites]
    state.regimes()[sites] = EMPTY
    return regimes


def _set_cars_down(
    state: RoadState, time: float, sites: Ints, regimes: Ints, is_standing: Bools
) -> None:
    """Put cars on these sites. One that stands counts as having arrived a step ago."""
    state.regimes()[sites] = regimes
    np.frombuffer(state.arrived)[sites] = time - is_standing
    state.stays()[regimes, sites] -= is_standing  # That step has been counted already.
