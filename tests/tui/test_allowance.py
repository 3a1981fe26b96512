import pytest

from dfc_tui.allowance import Allowance


def test_it_is_saved_up_to_its_most_and_a_debt_is_paid_off_in_time():
    now = [0.0]
    allowance = Allowance(per_second=10, most=30, clock=lambda: now[0])
    assert (allowance.left, allowance.is_whole) == (30, True)
    allowance.spend(50)
    assert (allowance.left, allowance.seconds_in_debt) == pytest.approx((-20, 2))
    now[0] = 3
    assert (allowance.left, allowance.seconds_in_debt) == pytest.approx((10, 0))
    now[0] = 100
    assert allowance.left == 30
