import numpy as np
import pytest

from dfc_model import Road
from dfc_model.model.real_cars import SITE_METRES
from tests.support.krauss import SUMO, cars_of, krauss


def test_the_ring_trajectory_is_sumos():
    live = Road(krauss(length=20, sigma=0, ring=7 / 20), start="jam")
    origin = cars_of(live)[0, -1]
    for time in range(1, 61):
        live.advance(1)
        if after := SUMO["ring_trajectory"]["after"].get(str(time)):
            x, v = np.roll(cars_of(live), live.totals().exits, axis=1)  # the first leader first
            apart = (x - origin - after["x"] + 1) % (20 * SITE_METRES) - 1
            assert apart == pytest.approx(0, abs=1e-6)
            assert v == pytest.approx(after["v"], abs=1e-6)
