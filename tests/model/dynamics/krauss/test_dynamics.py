"""Krauss cars against SUMO 1.28.0, whose values are in tests/data/sumo.json."""

import numpy as np
import pytest

from dfc_model import Parameters, Road, measure, ring
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import Batch
from tests.support.krauss import SUMO, krauss


def agrees(ours, theirs):
    """Each is a mean and its error."""
    our_mean, our_error = ours
    their_mean, their_error = theirs
    return abs(our_mean - their_mean) < 4 * np.hypot(our_error, their_error)


def test_a_batch_counts_what_the_live_road_does():
    """With σ = 0 and ends that are always open or always shut, no random number matters."""
    live = Road(krauss(length=40), start=np.arange(40) % 7 < 3)
    cells = np.array([live.as_replica()] * 16)
    for beta in (1, 0, 1, 0, 0, 1):
        road = krauss(length=40, sigma=0, alpha_minus=1, alpha_plus=0, rho_star=0.45, beta=beta)
        before = live.totals()
        live.retune(road)
        live.advance(13)
        after = live.totals()

        chunk = Batch(dynamics_of(road).simulator(), cells, np.random.SeedSequence(1), 0).advance(
            13
        )
        cells = chunk.cells
        assert cells[-1] == pytest.approx(live.as_replica(), abs=1e-9, nan_ok=True)
        assert chunk.occupied_time[-1] == pytest.approx(after.occupied_time - before.occupied_time)
        assert chunk.exits[-1] == after.exits - before.exits


@pytest.mark.slow
@pytest.mark.parametrize("sigma", [0.5, 1.0])
def test_rings_carry_what_sumos_do(sigma):
    rows = {cars: current for s, cars, current in SUMO["ring"]["rows"] if s == sigma}
    densities = [cars / 200 for cars in rows]
    result = ring(
        krauss(length=200, sigma=sigma),
        density=densities,
        start="even",
        warmup=1000,
        time=2000,
        seed=1,
    )
    assert [p.cars for p in result.points if not agrees(p.flow, rows[p.cars])] == []


@pytest.mark.slow
def test_the_capacity_drop_is_sumos():
    road = krauss(length=1000, sigma=1)
    options = {"warmup": 5000, "time": 5000, "replicas": 12}
    points = ring(road, density=0.19, start="both", seed=1, **options).points
    for point, (_, current) in zip(points, SUMO["ring_hysteresis"]["rows"], strict=True):
        assert agrees(point.flow, current)


@pytest.mark.slow
@pytest.mark.parametrize("row", SUMO["open"]["rows"])
def test_open_roads_carry_what_sumos_do(row):
    entry = dict(zip(SUMO["open"]["columns"], row, strict=True))
    names = ("sigma", "alpha_minus", "alpha_plus", "beta", "rho_star")
    road = krauss(**{name: entry[name] for name in names})
    time = 2e4
    result = measure(road, seed=1, warmup=1000, time=time)
    for name in ("density", "current", "travel_time"):
        assert agrees(getattr(result, name), entry[name]), name


def test_krauss_cars_count_the_time_at_or_above_the_threshold():
    road = Parameters(dynamics="krauss", length=20)
    options = {"time": 100, "warmup": 100}
    shares = [measure(road.replace(rho_star=x), **options).plus_fraction for x in (0, 1)]
    assert [share.mean for share in shares] == [1, 0]
