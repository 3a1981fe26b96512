import _thread
import threading

import numpy as np
import pytest
from hypothesis import given

from dfc_model import Estimate, InputError, Kind, Parameters, Road
from tests.support.commands import wait_until
from tests.support.live import averages
from tests.support.models import DYNAMICS
from tests.support.reference import disagreements, entries, known_of, roads


@pytest.mark.slow
@pytest.mark.parametrize(("parameters", "entry"), entries("exact", "matrix_product", "simulated"))
def test_reference_values(parameters, entry):
    assert disagreements(known_of(averages(parameters), entry), entry) == []


@pytest.mark.slow
@pytest.mark.parametrize(("parameters", "entry"), [entries("exact")[1], entries("simulated")[1]])
def test_a_threshold_that_is_one_car_off_fails(parameters, entry):
    wrong = parameters.replace(rho_star=parameters.rho_star + 1 / parameters.length)
    assert "density" in disagreements(averages(wrong), entry)


@pytest.mark.slow
@given(roads())
def test_cars_never_overlap_or_vanish(parameters):
    road = Road(parameters, start="step", seed=1)
    for _ in range(30):
        road.step()
        assert np.count_nonzero(road.kinds()) == round(road.density * parameters.length)
        assert road.is_plus == (road.occupied.sum() >= parameters.n_star)


@pytest.mark.parametrize("dynamics", ["continuous", "parallel", "nasch"])
def test_a_seed_gives_one_history_however_it_is_cut(dynamics):
    whole, pieces = (Road(Parameters(dynamics=dynamics), seed=5) for _ in range(2))
    whole.advance(300)
    for time in np.linspace(0, 300, 173):
        pieces.advance_to(time)
    assert whole.occupied.any()
    assert np.array_equal(whole.kinds(), pieces.kinds())


@pytest.mark.parametrize("dynamics", ["continuous", "parallel", "nasch"])
def test_a_twin_differs_by_the_feedback_alone(dynamics):
    road = Road(Parameters(dynamics=dynamics, alpha_plus=0.1, rho_star=1), seed=2)
    twin = road.twin()
    for one in (road, twin):
        one.advance(500)
    assert np.array_equal(road.kinds(), twin.kinds())
    for one in (road, twin):
        one.retune(one.parameters.replace(rho_star=0.3))
        one.advance(2000)
    assert road.density < 0.4
    assert twin.density > 0.5


def test_a_car_keeps_its_regime_and_stands_after_a_time_unit():
    road = Road(Parameters(length=10, beta=0), seed=1)
    road.advance(500)
    road.retune(road.parameters.replace(rho_star=1))
    assert road.kinds().tolist() == [Kind.PLUS_STANDING] * 5 + [Kind.MINUS_STANDING] * 5


def test_followed_cars_obey_littles_law():
    road = Road(Parameters(length=8), seed=3)
    trips = []
    for _ in range(1500):
        road.follow_next_car()
        while road.followed_car().trip.left is None:
            road.advance(30)
        trip = road.followed_car().trip
        trips.append(trip.left - trip.entered)
    mean, stderr = Estimate.of(np.array(trips))
    # The next car after a fixed moment is not quite a typical one.
    assert mean == pytest.approx(8 * 0.53564 / 0.20469, abs=4 * stderr + 1.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("dynamics", "engine"), [*((name, "clocks") for name in DYNAMICS), ("continuous", "passage")]
)
def test_ctrl_c_leaves_a_road_that_goes_on_as_if_undisturbed(dynamics, engine):
    road, other = (Road(Parameters(dynamics=dynamics), seed=1, engine=engine) for _ in range(2))

    def press_ctrl_c():
        """Only a road that has begun to move is sure to be within the `with` below."""
        wait_until(lambda: road.time > 0)
        _thread.interrupt_main()

    threading.Thread(target=press_ctrl_c).start()
    with pytest.raises(KeyboardInterrupt):
        road.advance(1e9)
    road.advance(5)
    other.advance_to(road.time)
    assert np.array_equal(road.kinds(), other.kinds())
    assert road.totals().occupied_time == pytest.approx(other.totals().occupied_time)


@pytest.mark.parametrize("time", [float("nan"), float("inf")])
def test_a_time_that_never_comes_is_refused(time):
    with pytest.raises(InputError, match="`time`"):
        Road(Parameters()).advance_to(time)


@pytest.mark.parametrize("dynamics", ["parallel", "nasch", "krauss"])
def test_ten_tenths_make_a_step(dynamics):
    whole, in_parts = (Road(Parameters(dynamics=dynamics), seed=1, start="step") for _ in range(2))
    for _ in range(30):
        whole.advance(1)
        for _ in range(10):
            in_parts.advance(0.1)
        assert (in_parts.occupied == whole.occupied).all()


@pytest.mark.parametrize("engine", ["clocks", "passage"])
@pytest.mark.parametrize("dynamics", ["continuous", "nasch", "krauss"])
def test_the_controller_sees_its_detector_wherever_that_is_moved(dynamics, engine):
    road = Road(Parameters(length=40, dynamics=dynamics), start="step", seed=1, engine=engine)
    for first, last in ((10, 20), (0, 4), (39, 40), (0, 40), (16, 40)):
        road.retune(road.parameters.replace(detector_from=first / 40, detector_to=last / 40))
        for _ in range(20):
            assert road.seen_density == road.occupied[first:last].mean()
            assert road.is_plus == (road.seen_density >= 0.5)
            road.advance(3)
            road.step()
