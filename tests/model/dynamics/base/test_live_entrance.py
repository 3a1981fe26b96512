import pickle

import numpy as np
import pytest

from dfc_model import Parameters, Road
from dfc_model.dynamics.base.road_state import MINUS, RoadState
from dfc_model.model.entrance import Entrance


@pytest.mark.parametrize("engine", ["clocks", "passage"])
def test_the_controller_sees_the_density_of_a_delay_ago(engine):
    road = Road(Parameters(length=20, delay=7), seed=1, engine=engine)
    densities = []
    seen = []
    for time in range(1, 300):
        road.advance_to(time)
        if time == 150:
            road.retune(road.parameters.replace(delay=30))
        densities.append(road.density)
        seen.append(road.seen_density)
    assert seen[:149] == [0] * 7 + densities[:142]
    assert seen[149:] == densities[119:-30]


def test_the_memory_of_n_does_not_grow_with_the_time():
    state = RoadState(np.zeros(3, bool), Entrance.of(Parameters(length=3, delay=50)))
    sizes = []
    for time in range(20_000):
        if time % 2 == 0:
            state.enter(time, MINUS)
        else:
            state.leave(time)
        if time in (9999, 19_999):
            sizes.append(len(pickle.dumps(state)))
    assert sizes[1] < 1.01 * sizes[0]
