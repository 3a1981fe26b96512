import numpy as np
import pytest

from tests.support.lessons import typed_from_the_screen


@pytest.mark.slow
def test_the_current_that_a_busy_seat_shows_as_measured_is_marked_right():
    currents = np.array([typed_from_the_screen(seed, replicas=8)[0] for seed in range(20)])
    misses = currents - 0.16
    assert np.abs(misses).max() <= 0.01
    assert np.sqrt(np.mean(misses**2)) < 0.01 / 2.6  # which 99 in 100 need
