import numpy as np
import pytest

from dfc_model import Parameters, Road, ring
from tests.support.models import DYNAMICS
from tests.support.reference import ROADS


@pytest.mark.parametrize("entry", ROADS["exact_ring"])
def test_a_ring_with_a_bottleneck(entry):
    road = Parameters(length=entry["length"], bottleneck=entry["bottleneck"])
    options = {"time": 1000, "warmup": 100, "seed": 1}
    (point,) = ring(road, density=entry["cars"] / road.length, **options).points
    assert point.exact is None
    assert point.current == pytest.approx(entry["current"], abs=4 * point.current_stderr)


@pytest.mark.slow
@pytest.mark.parametrize("strength", [1, 0.3])
@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_the_live_ring_carries_what_the_ring_command_does(dynamics, strength):
    road = Parameters(length=30, dynamics=dynamics, bottleneck=strength)
    currents = []
    for seed in range(8):
        live = Road(road.replace(ring=0.6), seed=seed)
        live.advance(30)
        live.fill_ring(0.1)
        live.advance(10)
        live.fill_ring(0.3)
        live.advance(150)
        before = live.totals().exits
        live.advance(500)
        currents.append((live.totals().exits - before) / 500)
        assert live.occupied.sum() == 9
    (point,) = ring(road, density=0.3, time=500, warmup=300, seed=1).points
    error = np.hypot(np.std(currents, ddof=1) / 8**0.5, point.current_stderr)
    assert np.mean(currents) == pytest.approx(point.current, abs=5 * error + 2 / 500)


@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_empty_and_full_rings_stand_still(dynamics):
    for density in (0, 1):
        live = Road(Parameters(length=20, dynamics=dynamics, ring=density))
        live.step()
        assert (live.density, live.totals().exits) == (density, 0)


@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_a_followed_car_goes_round(dynamics):
    live = Road(Parameters(length=20, dynamics=dynamics, ring=0.2), start="jam", seed=1)
    live.follow_next_car()
    sites = []
    for _ in range(200):
        live.advance(1)
        sites.append(live.followed_car().site)

    moves = np.diff(sites)
    laps = np.count_nonzero(moves < 0)
    assert laps >= 3
    assert (moves % 20).max() <= 8
