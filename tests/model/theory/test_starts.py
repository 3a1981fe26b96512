import numpy as np
import pytest

from dfc_model import InputError, Parameters, Road, measure

ROAD = Parameters(length=12)


CARS = np.array([1, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1])


@pytest.mark.parametrize("dynamics", ["continuous", "parallel", "nasch", "krauss"])
@pytest.mark.parametrize("ring", [None, 5 / 12])
def test_a_road_starts_from_the_very_cars_that_it_is_given(dynamics, ring):
    road = Road(ROAD.replace(dynamics=dynamics, ring=ring), start=CARS)
    assert road.occupied.tolist() == CARS.tolist()


def test_every_replica_of_a_measurement_starts_from_them():
    blocked = ROAD.replace(alpha=0, beta=0)
    assert measure(blocked, start=CARS, time=100, warmup=100).density.mean == pytest.approx(5 / 12)


@pytest.mark.parametrize(
    ("start", "words"),
    [(CARS[1:], "11 sites"), (2 * CARS, "site 1, not 2"), (CARS / 2, "not 0.5"), (7, "a name")],
)
def test_wrong_cars_are_refused_by_name(start, words):
    with pytest.raises(InputError, match=f"`start`.*{words}"):
        Road(ROAD, start=start)
