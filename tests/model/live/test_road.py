import numpy as np
import pytest
from hypothesis import given

from dfc_model import Estimate, Kind, Parameters, Road, spacetime
from tests.support.live import averages, running_averages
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
    assert road.density < 0.4 and twin.density > 0.5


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
        while (trip := road.followed_car().trip).left is None:
            road.advance(30)
        trips.append(trip.left - trip.entered)
    mean, stderr = Estimate.of(np.array(trips))
    # The next car after a fixed moment is not quite a typical one.
    assert mean == pytest.approx(8 * 0.53564 / 0.20469, abs=4 * stderr + 1.5)


def test_the_running_average_outgrows_its_start():
    *_, average = running_averages(Parameters(), 1, 1, 10_000)
    assert (average.density, average.current) == pytest.approx((0.5064, 0.21), abs=0.012)


def test_a_row_for_each_move_changes_one_car():
    record = spacetime(Parameters(), rows=200, interval=0, seed=1)
    changed = np.diff((record.kinds > 0).astype(int), axis=0) != 0
    assert set(changed.sum(axis=1)) == {1, 2}
    assert np.all(np.diff(record.times) > 0)


@pytest.mark.parametrize(("interval", "planned"), [(2, 70), (0, 50)])
def test_a_recording_reports_its_progress_to_the_end(interval, planned):
    reports = []
    diagram = spacetime(
        Parameters(), rows=10, interval=interval, warmup=50, progress=lambda *r: reports.append(r)
    )
    assert reports == sorted(reports) and reports[-1] == (planned, planned)
    assert diagram.times[0] == 50
