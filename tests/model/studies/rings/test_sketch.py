import numpy as np
import pytest

from dfc_model import Parameters
from dfc_model.studies.rings.sketch import sketch_for


def test_the_rough_curve_of_drivers_who_never_dawdle_is_the_exact_one():
    sketch = sketch_for(Parameters(dynamics="nasch", vmax=4, hop_prob=1))
    exact = np.minimum(4 * sketch.densities, 1 - sketch.densities)
    assert sketch.currents == pytest.approx(exact)


def test_roads_with_the_same_drivers_share_a_curve():
    road = Parameters(dynamics="nasch")
    assert sketch_for(road) is sketch_for(road.replace(beta=0.9, length=30))
    assert sketch_for(road) is not sketch_for(road.replace(vmax=2))
