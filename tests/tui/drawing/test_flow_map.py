from functools import partial

import numpy as np
import pytest

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.flow_map import draw_ring_map
from dfc_tui.drawing.theme import Theme


@pytest.mark.parametrize("height", range(4, 12))
def test_a_ring_point_that_agrees_with_the_curve_is_drawn_on_it(height):
    densities = np.linspace(0, 1, 101)
    theory = Series("", densities, densities * (1 - densities) * 100 / 99)
    without, with_point = (Canvas(23, height + 1, Theme()) for _ in range(2))
    draw = partial(draw_ring_map, left=3, height=height, density=0.1, theory=theory)
    draw(without, points={})
    draw(with_point, points={0.52: 0.249})
    ((y, x),) = np.argwhere(with_point.chars != without.chars)
    dots = ord(without.chars[y, x]) - 0x2800
    dots_under = {
        "▀": 0b00011011,
        "▄": 0b11100100,
    }  # the upper and the lower four of a braille cell
    assert dots & dots_under[with_point.chars[y, x]]
