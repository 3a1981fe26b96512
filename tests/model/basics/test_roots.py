import numpy as np
import pytest

from dfc_model.basics.roots import bisect, stable_roots


def test_bisection_finds_a_jump_as_well_as_a_root():
    assert bisect(lambda x: 0.3 - x, 0, 1) == pytest.approx(0.3)
    assert bisect(lambda x: 1 if x < 0.3 else -1, 0, 1) == pytest.approx(0.3)


def test_without_a_change_of_sign_it_gives_the_end_that_the_function_pushes_to():
    assert bisect(lambda _: 1, 0, 1) == 1
    assert bisect(lambda _: -1, 0, 1) == 0


def test_an_unstable_root_between_two_stable_ones_is_left_out():
    roots = stable_roots(lambda x: -(x - 0.2) * (x - 0.5) * (x - 0.9), np.linspace(0, 1, 64))
    assert roots == pytest.approx([0.2, 0.9])
