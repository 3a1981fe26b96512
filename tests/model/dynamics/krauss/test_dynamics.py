"""Krauss cars against SUMO 1.28.0, whose values are in tests/data/sumo.json."""

import numpy as np
import pytest

from dfc_model import Parameters, measure, ring
from dfc_model.dynamics.base.road_state import RoadState
from dfc_model.dynamics.krauss.cars import unpacked
from dfc_model.dynamics.krauss.mover import KraussMover
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import Chunk
from dfc_model.model.entrance import Entrance
from tests.support.krauss import SUMO, krauss
from tests.support.models import both_engines


def agrees(ours, theirs):
    """Each is a mean and its error."""
    our_mean, our_error = ours
    their_mean, their_error = theirs
    return abs(our_mean - their_mean) < 4 * np.hypot(our_error, their_error)


@both_engines
def test_the_batch_engines_drive_as_the_live_road_does(engine):
    """With σ = 0 and ends that are always open or always shut, no random number matters."""
    state = RoadState(np.arange(40) % 7 < 3, Entrance.of(krauss(length=40)))
    mover = KraussMover(np.random.default_rng(1))
    cells = np.tile(state.regimes(), (16, 1))
    for beta in (1, 0, 1, 0, 0, 1):
        road = krauss(length=40, sigma=0, alpha_minus=1, alpha_plus=0, rho_star=0.45, beta=beta)
        before = state.totals()
        state.entrance.retune(Entrance.of(road), state.time)
        mover.retune(road, state)
        mover.advance(state, state.time + 13, one_move=False)
        simulate = dynamics_of(road).simulator(engine)
        never = np.zeros(1, bool)
        seed = np.random.SeedSequence(1)
        chunk = simulate(
            Chunk(cells, duration=13, seed=seed, stop=never, log=None, detector_log=None, past=())
        )
        cells = chunk.cells
        after = state.totals()
        assert unpacked(cells[-1]) == pytest.approx(mover.cars, abs=1e-9)
        assert chunk.occupied_time[-1] == pytest.approx(after.occupied_time - before.occupied_time)
        assert chunk.exits[-1] == after.exits - before.exits


@pytest.mark.slow
@pytest.mark.parametrize("sigma", [0.5, 1.0])
def test_rings_carry_what_sumos_do(sigma):
    rows = {cars: current for s, cars, current in SUMO["ring"]["rows"] if s == sigma}
    densities = [cars / 200 for cars in rows]
    result = ring(krauss(length=200, sigma=sigma), density=densities, warmup=1000, seed=1)
    assert [p.cars for p in result.points if not agrees(p.flow, rows[p.cars])] == []


@pytest.mark.slow
def test_the_capacity_drop_is_sumos():
    road = krauss(length=1000, sigma=1)
    options = {"warmup": 5000, "time": 5000, "replicas": 12}
    points = ring(road, density=0.19, start="both", seed=1, **options).points
    for point, (_, current) in zip(points, SUMO["ring_hysteresis"]["rows"], strict=True):
        assert agrees(point.flow, current)


@pytest.mark.slow
@both_engines
@pytest.mark.parametrize("row", SUMO["open"]["rows"])
def test_open_roads_carry_what_sumos_do(row, engine):
    entry = dict(zip(SUMO["open"]["columns"], row, strict=True))
    names = ("sigma", "alpha_minus", "alpha_plus", "beta", "rho_star")
    road = krauss(**{name: entry[name] for name in names})
    time = 2e4 if engine == "numba" else 2000
    result = measure(road, engine=engine, seed=1, warmup=1000, time=time)
    for name in ("density", "current", "travel_time"):
        assert agrees(getattr(result, name), entry[name]), name


@pytest.mark.parametrize("engine", ["numpy", "numba"])
def test_krauss_cars_count_the_time_at_or_above_the_threshold(engine):
    road = Parameters(dynamics="krauss", length=20)
    options = {"time": 100, "warmup": 100}
    shares = [
        measure(road.replace(rho_star=x), engine=engine, **options).plus_fraction for x in (0, 1)
    ]
    assert [share.mean for share in shares] == [1, 0]
