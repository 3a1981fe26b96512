import colorsys

import numpy as np
import pytest

from dfc_tui.drawing.density_colors import TENTHS, density_colors, lightness
from dfc_tui.drawing.palettes import as_rgb
from dfc_tui.drawing.theme import Theme


@pytest.mark.parametrize("true_color", [False, True])
@pytest.mark.parametrize(("background", "direction"), [("dark", 1), ("light", -1)])
def test_each_colour_stands_out_more_from_the_road_than_the_last(background, direction, true_color):
    colors = density_colors(Theme(background=background, true_color=true_color), TENTHS)
    steps = np.diff([lightness(color) for color in dict.fromkeys(colors.tolist())])
    assert len(steps) == (10 if true_color else 6)
    assert (direction * steps > 5).all()


@pytest.mark.parametrize("background", ["dark", "light"])
def test_among_256_colours_the_density_keeps_to_one_blue(background):
    colors = density_colors(Theme(background=background), np.linspace(0, 1, 101)).tolist()
    in_hsv = [colorsys.rgb_to_hsv(*as_rgb(color)) for color in colors]
    assert np.ptp([360 * hue for hue, saturation, _ in in_hsv if saturation]) < 10
