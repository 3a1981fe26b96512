import numpy as np
import pytest

from dfc_model.dynamics.base.ring import JAM, RingCars
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.model.real_cars import SITE_METRES
from tests.support.krauss import SUMO, krauss
from tests.support.models import both_engines


@both_engines
def test_the_ring_trajectory_is_sumos(engine):
    cars = RingCars.placed(krauss(length=20), np.array([7]), JAM)
    rng = np.random.default_rng(1)
    advance = dynamics_of(krauss(length=20, sigma=0)).rings(cars, rng, engine)
    x = np.arange(7.0)
    for time in range(1, 61):
        speeds = advance(1)
        x += speeds
        if after := SUMO["ring_trajectory"]["after"].get(str(time)):
            found = SITE_METRES * np.array([x, speeds])[:, ::-1]
            assert found == pytest.approx(np.array([after["x"], after["v"]]), abs=1e-6)
