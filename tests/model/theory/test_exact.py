import numpy as np
import pytest

from dfc_model import InputError, Parameters, exact
from dfc_model.theory.exact import EXACT
from tests.support.reference import entries


@pytest.mark.parametrize(("parameters", "entry"), entries("exact", "matrix_product"))
def test_reference_values(parameters, entry):
    solution = exact(parameters)
    for name in entry.keys() - {"parameters"}:
        assert getattr(solution, name) == pytest.approx(entry[name], abs=1e-9)


@pytest.mark.slow
def test_the_largest_sizes():
    plain = exact(Parameters(length=1000, alpha_minus=1, beta=1, rho_star=1))
    assert plain.current == pytest.approx(1002 / 4002, abs=1e-12)  # (L + 2) / (4L + 2)
    assert plain.profile == pytest.approx(1 - plain.profile[::-1], abs=1e-9)
    # With α+ a hair from α−, the master equation must take over and give the same.
    near = Parameters(length=16, alpha_plus=0.6 + 1e-13)
    assert exact(near).profile == pytest.approx(exact(near.without_feedback()).profile, abs=1e-9)
    parallel = exact(Parameters(length=12, dynamics="parallel", alpha_plus=0.6))
    assert parallel.current == pytest.approx(0.6 * (1 - parallel.profile[0]), abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "profile"),
    [
        ({"beta": 0}, [1, 1, 1, 1]),
        ({"alpha_minus": 0, "alpha_plus": 0}, [0, 0, 0, 0]),
        ({"alpha_minus": 0}, [0, 0, 0, 0]),
    ],
)
def test_rates_of_zero_give_the_absorbing_state(changes, profile):
    solution = exact(Parameters(length=4, **changes))
    assert np.allclose(solution.profile, profile)
    assert (solution.current, solution.travel_time) == (0, None)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"length": 19}, "use measure"),
        ({"length": 10**6, "rho_star": 1}, "use measure"),
        ({"dynamics": "nasch", "length": 5}, "use measure"),
        ({"alpha_minus": 0, "alpha_plus": 0, "beta": 0}, "its `start` decides"),
    ],
)
def test_what_has_no_answer_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        exact(Parameters(**changes))


def test_a_blocked_road_has_one_final_state_unless_its_detector_can_shut_the_entrance():
    road = Parameters(length=6, beta=0, alpha_plus=0, rho_star=1)
    assert exact(road.replace(detector_to=0.5)).density == 1
    assert not EXACT.covers(road.replace(detector_from=0.5))
