import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfc_tui.drawing.diagram_axes import time_labels


@given(st.floats(0, 9), st.floats(-0.5, 5), st.integers(2, 12))
def test_time_labels_differ_fit_and_give_the_time_between_neighbours(start_power, gap_power, count):
    gap = 10**gap_power
    labels = time_labels([10**start_power + gap * k for k in range(count)], width=5)
    assert len(set(labels)) == count
    assert all(0 < len(label) <= 5 for label in labels)
    if "…" not in labels[-1]:
        values = [float(x.replace("k", "e3").replace("M", "e6").replace("G", "e9")) for x in labels]
        assert np.diff(values) == pytest.approx(gap, rel=0.26)


def test_late_times_keep_their_last_digits():
    assert time_labels([28_130, 28_535], width=5) == ["28130", "28535"]
    assert time_labels([128_130, 128_135], width=5) == ["…8130", "…8135"]
    assert time_labels([1250, 1250.001], width=5)[1] == ""


def test_an_ellipsis_never_hides_the_digit_in_which_two_times_differ():
    labels = time_labels([15_945.8, 16_045.0, 16_064.1, 16_067.7], width=5)
    assert labels == ["15946", "16045", "16064", "16068"]
