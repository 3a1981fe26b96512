import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfc_model import Kind, Parameters, Road
from dfc_model.model.real_cars import SITE_METRES, shortest_road
from tests.support.krauss import SUMO, cars_of, krauss


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.sampled_from([0, 0.5, 1]), st.integers(4, 10)), min_size=3, max_size=9)
)
@pytest.mark.parametrize("density", [None, 0.3])
def test_a_light_that_turns_red_causes_no_collision(density, lights):
    road = Parameters(length=30, dynamics="krauss", alpha_minus=1, alpha_plus=1, beta=1)
    live = Road(road.replace(ring=density), seed=1)
    for strength, place in lights:
        live.retune(road.replace(bottleneck=strength, bottleneck_at=place / 10))
        for _ in range(8):
            live.advance(1)
            x, _ = cars_of(live)
            assert (-np.diff(x) >= SITE_METRES - 1e-9).all()
            assert live.occupied.sum() == round(30 * live.density)


def test_the_open_trajectory_is_sumos():
    recorded = SUMO["open_trajectory"]
    live = Road(krauss(length=30, sigma=0))
    ends = zip(recorded["offered"], recorded["exit_open"], strict=True)
    for time, (offered, exit_open) in enumerate(ends, 1):
        live.retune(live.parameters.replace(alpha=int(offered), beta=int(exit_open)))
        live.advance(1)
        if after := recorded["after"].get(str(time)):
            assert cars_of(live) == pytest.approx(np.array([after["x"], after["v"]]), abs=1e-6)
    assert live.totals().exits == recorded["exits"]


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
    live = Road(Parameters(length=length), start=start, seed=1)
    for driver in drivers:
        live.retune(krauss(length=length, alpha_minus=1, alpha_plus=1, **driver))
        for _ in range(40):
            live.advance(1)
            x, _ = cars_of(live)
            assert (-np.diff(x) >= SITE_METRES - 1e-9).all()
            assert live.occupied.sum() == round(length * live.density) == len(x)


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
    assert road.density == 0.91
    assert not {Kind.MINUS_MOVING, Kind.PLUS_MOVING} & set(road.kinds())
