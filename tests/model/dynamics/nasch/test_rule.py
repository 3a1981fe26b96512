"""The Nagel–Schreckenberg kernel beside the rule in words, step by step.

At p = 1, with ends that are always open or always shut, no random number decides anything.
"""

import numpy as np
import pytest

from dfc_model import Parameters, Road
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
def test_the_live_road_and_a_batch_go_by_the_book(vmax, beta, bottleneck):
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
    dynamics = dynamics_of(road)
    batch = Batch(
        dynamics.simulator(), dynamics.cells_for(start[None]), np.random.SeedSequence(1), 0
    )
    for _ in range(STEPS):
        cars = by_the_book(cars, road)
        live.advance(1)
        assert np.flatnonzero(live.occupied).tolist() == sorted(cars)
        (cells,) = batch.advance(1).cells
        assert dict(cells.T[: len(cars)].tolist()) == cars


@pytest.mark.parametrize("bottleneck", [1, 0])
def test_a_ring_goes_by_the_book(bottleneck):
    road = Parameters(dynamics="nasch", length=LENGTH, hop_prob=1, bottleneck=bottleneck)
    live = Road(road.replace(ring=7 / LENGTH), start="jam")
    cars = dict.fromkeys(range(7), 0)
    for _ in range(STEPS):
        obstacles = [*cars, road.bottleneck_site] if road.bottleneck_site else cars
        speeds = {
            site: min(speed + 1, road.vmax, *((other - site - 1) % LENGTH for other in obstacles))
            for site, speed in cars.items()
        }
        cars = {(site + speed) % LENGTH: speed for site, speed in speeds.items()}
        live.advance(1)
        assert np.flatnonzero(live.occupied).tolist() == sorted(cars)
