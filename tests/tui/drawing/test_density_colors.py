import numpy as np
import pytest

from dfc_tui.drawing.density_colors import TENTHS, density_colors, lightness
from dfc_tui.drawing.theme import Theme


@pytest.mark.parametrize("true_color", [False, True])
@pytest.mark.parametrize(("background", "direction"), [("dark", 1), ("light", -1)])
def test_each_tenth_stands_out_more_from_the_road_than_the_last(background, direction, true_color):
    colors = density_colors(Theme(background=background, true_color=true_color), TENTHS)
    steps = np.diff([lightness(color) for color in colors.tolist()])
    assert (direction * steps > 0).all()
