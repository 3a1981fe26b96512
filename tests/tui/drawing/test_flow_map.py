import numpy as np
import pytest

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.flow_map import draw_flow_axes, draw_ring_points
from dfc_tui.drawing.theme import Theme


@pytest.mark.parametrize("height", range(4, 12))
def test_a_ring_point_that_agrees_with_the_curve_is_drawn_on_it(height):
    densities = np.linspace(0, 1, 101)
    theory = Series("", densities, densities * (1 - densities) * 100 / 99)
    without, with_point = (Canvas(23, height + 1, Theme()) for _ in range(2))
    for canvas, points in ((without, []), (with_point, [(0.52, 0.249)])):
        plane, top = draw_flow_axes(canvas, 3, height, 0.25, 0.1, "ρ")
        draw_ring_points(plane, top, theory, points)
    assert "".join(without.chars[0, :3]) == ".25"
    assert without.chars[0, 13] > "\u2800"  # the peak, beside its label
    ((y, x),) = np.argwhere(with_point.chars != without.chars)
    dots = ord(without.chars[y, x]) - 0x2800
    dots_under = {
        "▀": 0b00011011,
        "▄": 0b11100100,
    }  # the upper and the lower four of a braille cell
    assert dots & dots_under[with_point.chars[y, x]]
