from dfc_model import Estimate


def test_a_change_of_unit_scales_the_error_too_and_leaves_the_undefined():
    assert Estimate(2, 0.5).times(10) == (20, 5)
    assert Estimate(2).times(10) == (20, None)
