from itertools import product

import numpy as np
import pytest

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.cars_view import draw_cars
from dfc_tui.drawing.theme import Theme
from tests.support.themes import COLORED


@pytest.mark.parametrize("theme", [Theme(colors=0), Theme(ascii=True)])
def test_glyphs_tell_the_kinds_apart(theme):
    canvas = Canvas(6, 1, theme)
    draw_cars(canvas, np.arange(6)[None])
    assert len(set(canvas.chars[0])) == 6


def quadrants(canvas):
    """The colour of each of a line's pixels, as [row, site]."""
    shapes = np.array([" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█".index(char) for char in canvas.chars[0]])
    pixels = np.where(shapes[:, None] >> np.arange(4) & 1, canvas.fg.T, canvas.bg.T)
    return pixels.reshape(-1, 2, 2).transpose(1, 0, 2).reshape(2, -1)


@pytest.mark.parametrize("theme", COLORED)
def test_quadrants_show_exactly_which_sites_hold_a_car_in_the_legends_colours(theme):
    kinds = np.array(list(product(range(5), repeat=4))).reshape(-1, 2, 2).transpose(1, 0, 2)
    kinds = kinds.reshape(2, -1)
    canvas = Canvas(5**4, 1, theme)
    draw_cars(canvas, kinds)
    pixels = quadrants(canvas)
    assert np.array_equal(pixels != theme.base.road, kinds > 0)
    assert set(pixels.flat) == {theme.base.road, *theme.cars}
    assert (pixels == np.array([theme.base.road, *theme.cars])[kinds]).mean() > 0.7
