import dataclasses
from functools import cache
from itertools import product

import numpy as np
import pytest

from dfc_model import Parameters, spacetime
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.cars_view import draw_cars
from dfc_tui.drawing.density_colors import lightness
from dfc_tui.drawing.density_view import binned
from dfc_tui.drawing.diagram_rows import draw_line, rows_of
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


def test_a_pixel_shares_the_sites_on_its_edges():
    assert binned(np.array([[0, 1, 1.0]]), 2)[0] == pytest.approx([1 / 3, 1])


@cache
def pinned_rows():
    road = Parameters(length=2000)
    return rows_of(spacetime(road, rows=56, interval=500, warmup=4000, seed=1, engine="passage"))


@pytest.mark.slow
@pytest.mark.parametrize("true_color", [False, True])
@pytest.mark.parametrize("theme", [theme for theme in COLORED if theme.colors == 256])
def test_one_lightness_cut_parts_the_two_sides_of_a_long_roads_shock(theme, true_color):
    canvas = Canvas(100, 28, dataclasses.replace(theme, true_color=true_color))  # as at 160×48
    for y in range(28):
        draw_line(
            canvas.part(0, y, 100, 1), pinned_rows()[2 * y : 2 * y + 2], slice(0, 2000), "auto"
        )
    levels = np.vectorize(lightness)(np.concatenate([canvas.fg, canvas.bg]))
    free = levels[:, :45]
    queue = levels[:, 55:]
    light, dark = (free, queue) if theme.is_light else (queue, free)
    cut = (light.mean() + dark.mean()) / 2
    assert np.mean([light > cut, dark < cut]) >= 0.99


@pytest.mark.parametrize("theme", [Theme(colors=16), Theme(colors=0), Theme(ascii=True)])
def test_shaded_glyphs_part_them_too(theme):
    canvas = Canvas(100, 1, theme)
    draw_line(canvas, pinned_rows()[: theme.rows_per_line], slice(0, 2000), "auto")
    assert not set(canvas.chars[0, :45]) & set(canvas.chars[0, 55:])
