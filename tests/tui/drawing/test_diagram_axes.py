from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfc_model import Parameters
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.diagram_axes import detector_marks, draw_site_axis, time_labels
from dfc_tui.drawing.theme import Theme


def labelled(edges):
    return time_labels(list(pairwise(edges)), width=5)


@given(st.floats(0, 9), st.lists(st.floats(-1, 4), min_size=1, max_size=3))
def test_time_labels_are_round_whole_and_distinct_and_lie_in_their_lines(start_power, gap_powers):
    edges = [10**start_power]
    for power in gap_powers:  # as when the speed changes
        edges += [edges[-1] + 10**power * k for k in range(1, 13)]
    labels = labelled(edges)
    shown = [label for label in labels if label]
    assert 0 < len(shown) == len(set(shown))
    for label, (begin, end) in zip(labels, pairwise(edges), strict=True):
        assert len(label) <= 5
        assert "." not in label
        if label[:1].isdigit():
            time = float(label.replace("k", "e3").replace("M", "e6").replace("G", "e9"))
            assert begin < time <= end * (1 + 1e-9)


def test_rows_of_an_odd_length_get_round_labels():
    labels = labelled([793.7 * k for k in range(11)])
    assert [label for label in labels if label] == ["2000", "4000", "6000"]


def test_late_times_keep_their_last_digits():
    assert labelled([128_128, 128_130]) == ["…8130"]
    assert labelled([127_800, 128_200]) == ["128k"]


@pytest.mark.parametrize(
    ("first", "count", "opens", "closes"), [(0, 100, 30, 34), (65, 10, -1, 22), (0, 50, -1, -1)]
)
def test_a_bracket_holds_the_detectors_sites_as_far_as_they_are_in_view(
    first, count, opens, closes
):
    canvas = Canvas(50, 1, Theme())
    marks = detector_marks(Parameters(detector_from=0.6, detector_to=0.7))
    draw_site_axis(canvas, first, count, marks)
    line = "".join(canvas.chars[0])
    assert (line.find("["), line.find("]")) == (opens, closes)
