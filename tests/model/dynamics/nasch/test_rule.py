"""Each copy of the Nagel–Schreckenberg rule beside the others, step by step.

At p = 1, with ends that are always open or always shut, no random number decides anything.
"""

import numpy as np
import pytest

from dfc_model import Parameters, Road
from dfc_model.dynamics.base.ring import RingCars
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import Batch

LENGTH = 24


STEPS = 60


def by_the_book(cars, road):
    """One step of {site: speed}, as model.md words it."""
    moved = {}
    for site, speed in cars.items():
        obstacles = [other for other in cars if other > site]
        if road.beta == 0:
            obstacles.append(LENGTH)
        if site < road.bottleneck_site:
            obstacles.append(road.bottleneck_site)
        gap = min(obstacles, default=2 * LENGTH) - site - 1
        speed = min(speed + 1, road.vmax, gap)
        if site + speed < LENGTH:
            moved[site + speed] = speed
    if 0 not in cars and len(cars) < road.n_star:
        moved[0] = road.vmax
    return moved


@pytest.mark.parametrize("vmax", [1, 2, 5])
@pytest.mark.parametrize(("beta", "bottleneck"), [(1, 1), (0, 1), (1, 0)])
def test_the_live_road_and_both_engines_make_the_same_steps(vmax, beta, bottleneck):
    road = Parameters(
        dynamics="nasch",
        length=LENGTH,
        hop_prob=1,
        vmax=vmax,
        alpha_minus=1,
        alpha_plus=0,
        rho_star=0.4,
        beta=beta,
        bottleneck=bottleneck,
    )
    start = np.random.default_rng(vmax).random(LENGTH) < 0.5
    cars = dict.fromkeys(np.flatnonzero(start).tolist(), 0)
    live = Road(road, start=start)
    cells = start[None].astype(np.int8)
    simulators = [dynamics_of(road).simulator(engine) for engine in ("numpy", "numba")]
    batches = [
        Batch(each, cells.copy(), np.random.SeedSequence(1), memory=0) for each in simulators
    ]
    for _ in range(STEPS):
        cars = by_the_book(cars, road)
        live.advance(1)
        assert np.flatnonzero(live.occupied).tolist() == sorted(cars)
        for batch in batches:
            (cells,) = batch.advance(1, np.zeros(1, bool)).cells
            assert {site: cells[site] - 1 for site in np.flatnonzero(cells)} == cars


@pytest.mark.parametrize("engine", ["numpy", "numba"])
@pytest.mark.parametrize("bottleneck", [1, 0])
def test_the_live_ring_and_the_measured_one_make_the_same_steps(engine, bottleneck):
    road = Parameters(dynamics="nasch", length=LENGTH, hop_prob=1, bottleneck=bottleneck)
    live = Road(road, start="jam", ring=7 / LENGTH)
    cars = RingCars.placed(road, np.array([7]), "jam")
    advance = dynamics_of(road).rings(cars, np.random.default_rng(1), engine)
    places = cars.sites.astype(float)
    for _ in range(STEPS):
        live.advance(1)
        places += advance(1)
        assert np.flatnonzero(live.occupied).tolist() == sorted(places % LENGTH)
