import operator

import numpy as np
import pytest

from dfc_model.basics.estimate import Estimate, Estimates


def test_a_change_of_unit_scales_the_error_too_and_leaves_the_undefined():
    assert Estimate(2, 0.5) * 10 == (20, 5)
    assert Estimate(2) * 10 == (20, None)


def test_arithmetic_with_a_plain_number_carries_the_error():
    current = Estimate(0.25, 0.01)
    assert current * 3600 == 3600 * current == np.float64(3600) * current == (900, 36)
    assert (1 - current, current / 2, current + 1) == ((0.75, 0.01), (0.125, 0.005), (1.25, 0.01))
    assert tuple(1 / current) == pytest.approx((4, 0.16))
    assert (float(current), np.mean([current, 3 * current])) == (0.25, 0.5)
    assert Estimate() * 2 == (None, None)


@pytest.mark.parametrize("combine", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_two_estimates_do_not_combine(combine):
    with pytest.raises(TypeError, match="bootstrap"):
        combine(Estimate(1, 0.1), Estimate(2, 0.1))


def test_a_profile_is_its_means_to_numpy_and_has_no_length():
    profile = Estimates(np.array([1.0, 2, 3]), np.ones(3))
    assert np.asarray(2 * profile).tolist() == [2, 4, 6]
    for misuse in (len, float):
        with pytest.raises(TypeError):
            misuse(profile)
