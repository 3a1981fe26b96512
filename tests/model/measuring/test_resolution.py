import pytest

from dfc_model import Parameters, measure


def test_only_what_is_certain_has_an_error_of_zero():
    rare = measure(Parameters(alpha_minus=0.1, beta=0.8), time=2000, seed=1).plus_fraction
    assert rare.mean == 0
    assert 0 < rare.stderr < 1e-3
    trickle = measure(Parameters(alpha_minus=1e-9), time=100, warmup=100, start="empty", seed=1)
    assert trickle.current.mean == 0
    assert min(trickle.current.stderr, *trickle.profile.stderr) > 0
    closed = measure(Parameters(beta=0, length=10), time=100, seed=1)
    assert (closed.density, closed.current, closed.plus_fraction) == ((1, 0), (0, 0), (1, 0))
    assert measure(Parameters(rho_star=0), time=100, seed=1).plus_fraction == (1, 0)


def test_a_queue_that_has_shut_the_entrance_through_its_detector_is_certain():
    road = Parameters(length=10, beta=0, alpha_plus=0, detector_to=0.2)
    assert measure(road, time=100, warmup=500, start="empty", seed=1).density == pytest.approx(
        (0.9, 0)
    )
