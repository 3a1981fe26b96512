"""Krauss cars against SUMO 1.28.0, whose values are in tests/data/sumo.json."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfc_model import (
    InputError,
    Kind,
    Parameters,
    Road,
    measure,
    ring,
)
from dfc_model.dynamics.base.ring import JAM, RingCars
from dfc_model.dynamics.base.road_state import MINUS, RoadState
from dfc_model.dynamics.base.steps import Draws
from dfc_model.dynamics.krauss.cars import unpacked
from dfc_model.dynamics.krauss.mover import KraussMover
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import Chunk
from dfc_model.live.measured_state import measured_state
from dfc_model.model.real_cars import SITE_METRES, shortest_road
from tests.support.live import running_averages

SUMO = json.loads((Path(__file__).parents[3] / "data" / "sumo.json").read_text())


ENGINES = ("numpy", "numba")


def krauss(**values):
    return Parameters(dynamics="krauss", **values)


def agrees(ours, theirs):
    return abs(ours[0] - theirs[0]) < 4 * np.hypot(ours[1], theirs[1])


def test_the_open_trajectory_is_sumos():
    recorded = SUMO["open_trajectory"]
    road = krauss(length=30, sigma=0)
    state = RoadState(np.zeros(30, bool), MINUS)
    mover = KraussMover(None)
    mover.retune(road, None, state)
    for time, ends in enumerate(zip(recorded["offered"], recorded["exit_open"], strict=True), 1):
        mover.step(state, time, Draws(np.zeros(30), *(end == "1" for end in ends), 0))
        if after := recorded["after"].get(str(time)):
            assert mover.cars == pytest.approx(np.array([after["x"], after["v"]]), abs=1e-6)
    assert state.exits == recorded["exits"]


@pytest.mark.parametrize("engine", ENGINES)
def test_the_ring_trajectory_is_sumos(engine):
    cars = RingCars.placed(krauss(length=20), np.array([7]), JAM)
    rng = np.random.default_rng(1)
    advance = dynamics_of(krauss(length=20, sigma=0)).rings(cars, rng, engine)
    x = np.arange(7.0)
    for time in range(1, 61):
        x += (speeds := advance(1))
        if after := SUMO["ring_trajectory"]["after"].get(str(time)):
            found = SITE_METRES * np.array([x, speeds])[:, ::-1]
            assert found == pytest.approx(np.array([after["x"], after["v"]]), abs=1e-6)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_batch_engines_drive_as_the_live_road_does(engine):
    """With σ = 0 and ends that are always open or always shut, no random number matters."""
    state = RoadState(np.arange(40) % 7 < 3, MINUS)
    mover = KraussMover(np.random.default_rng(1))
    cells = np.tile(state.regimes(), (16, 1))
    for beta in (1, 0, 1, 0, 0, 1):
        road = krauss(length=40, sigma=0, alpha_minus=1, alpha_plus=0, rho_star=0.45, beta=beta)
        before = state.totals()
        mover.retune(road, road.law.rates(road), state)
        mover.advance(state, state.time + 13, one_move=False)
        simulate = dynamics_of(road).simulator(engine)
        chunk = simulate(Chunk(cells, 13, np.random.SeedSequence(1), np.zeros(1, bool), None, ()))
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
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("row", SUMO["open"]["rows"])
def test_open_roads_carry_what_sumos_do(row, engine):
    entry = dict(zip(SUMO["open"]["columns"], row, strict=True))
    names = ("sigma", "alpha_minus", "alpha_plus", "beta", "rho_star")
    road = krauss(**{name: entry[name] for name in names})
    result = measure(
        road, engine=engine, seed=1, warmup=1000, time=2e4 if engine == "numba" else 2000
    )
    for name in ("density", "current", "travel_time"):
        assert agrees(getattr(result, name), entry[name]), name


DRIVERS = st.fixed_dictionaries(
    {
        "vmax": st.sampled_from([1, 2, 3, 5, 20]),
        "sigma": st.sampled_from([0, 0.5, 1]),
        "accel": st.sampled_from([0.1, 2.6, 10]),
        "decel": st.sampled_from([0.5, 1, 4.5, 7.5, 10]),
        "beta": st.sampled_from([0, 0.3, 1]),
    }
)


@pytest.mark.slow
@given(st.lists(DRIVERS, min_size=2, max_size=5), st.sampled_from(["empty", "full", "linear"]))
def test_cars_never_collide_whatever_changes(drivers, start):
    length = max(shortest_road(driver["vmax"], driver["decel"]) for driver in drivers)
    state = RoadState(Road(Parameters(length=length), start=start, seed=1).occupied, MINUS)
    mover = KraussMover(np.random.default_rng(2))
    for driver in drivers:
        road = krauss(length=length, alpha_minus=1, alpha_plus=1, **driver)
        mover.retune(road, road.law.rates(road), state)
        for _ in range(40):
            mover.advance(state, state.time + 1, one_move=False)
            assert (-np.diff(mover.cars[0]) >= SITE_METRES - 1e-9).all()
            assert np.count_nonzero(state.regimes()) == state.count == mover.cars.shape[1]


def test_a_switch_of_dynamics_keeps_every_car():
    road = Road(Parameters(alpha_minus=1, alpha_plus=1, beta=0), seed=1)
    for dynamics in ("krauss", "nasch", "krauss", "continuous", "krauss", "parallel"):
        before = road.occupied
        road.retune(road.parameters.replace(dynamics=dynamics))
        assert (road.occupied == before).all()
        road.advance(20.5)
        assert road.occupied.sum() == round(100 * road.density) >= before.sum()
    assert road.totals().exits == 0


def test_a_queue_stands_and_free_cars_move():
    road = Road(krauss(alpha_minus=1, alpha_plus=1, beta=0), seed=1)
    road.advance(20)
    assert set(road.kinds()) == {Kind.EMPTY, Kind.MINUS_MOVING}
    road.advance(1000)
    assert road.density == 0.91 and not {Kind.MINUS_MOVING, Kind.PLUS_MOVING} & set(road.kinds())


def test_a_road_too_short_to_stop_on_is_refused():
    assert krauss(length=10).vmax == 3
    with pytest.raises(InputError, match="at least 10 for a Krauss car to stop"):
        krauss(length=9)


def test_free_flow_in_a_traffic_engineers_units():
    result = measure(krauss(alpha_minus=1, alpha_plus=1, beta=1, sigma=0, length=300), time=1000)
    found = {name: value.mean for name, value in result.in_traffic_units().items()}
    expected = {"cars_per_km": 1000 / 45, "cars_per_hour": 1800, "km_per_hour": 81}
    assert found == pytest.approx(expected, rel=0.011)


@pytest.mark.slow
@pytest.mark.parametrize("dynamics", ["nasch", "krauss"])
@pytest.mark.parametrize(
    ("beta", "rho_star", "name"),
    [
        (1, 1, "free"),
        (1, 0.05, "held"),
        (0.3, 0.4, "pinned queue"),
        (0.3, 1, "jammed"),
        (0, 1, "jammed"),
    ],
)
def test_the_measured_state(dynamics, beta, rho_star, name):
    road = Parameters(dynamics=dynamics, alpha_plus=0.05, beta=beta, rho_star=rho_star)
    *_, average = running_averages(road, 1, 1, 3000, each=100)
    state = measured_state(average, road)
    assert state.name == name
    assert (state.downstream - state.upstream > 0.4) == (name == "pinned queue")


@pytest.mark.parametrize("engine", ["numpy", "numba"])
def test_krauss_cars_count_the_time_at_or_above_the_threshold(engine):
    road = Parameters(dynamics="krauss", length=20)
    options = {"time": 100, "warmup": 100}
    shares = [
        measure(road.replace(rho_star=x), engine=engine, **options).plus_fraction for x in (0, 1)
    ]
    assert [share.mean for share in shares] == [1, 0]
