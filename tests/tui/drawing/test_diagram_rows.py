import dataclasses
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from dfc_model import Parameters, spacetime
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.density_colors import lightness
from dfc_tui.drawing.diagram_cells import draw_line
from dfc_tui.drawing.diagram_rows import rows_of
from dfc_tui.drawing.theme import Theme
from tests.support.simulations import simulation
from tests.support.themes import COLORED


@cache
def pinned_rows():
    road = Parameters(length=2000)
    record = spacetime(road, rows=56, interval=500, warmup=4000, seed=1, engine="passage")
    return [row.shown("auto") for row in rows_of(record)]


@pytest.mark.slow
@pytest.mark.parametrize("true_color", [False, True])
@pytest.mark.parametrize("theme", [theme for theme in COLORED if theme.colors == 256])
def test_one_lightness_cut_parts_the_two_sides_of_a_long_roads_shock(theme, true_color):
    canvas = Canvas(100, 28, dataclasses.replace(theme, true_color=true_color))  # as at 160×48
    for y in range(28):
        rows = pinned_rows()[2 * y : 2 * y + 2]
        draw_line(canvas.part(0, y, 100, 1), rows, slice(0, 2000))
    levels = np.vectorize(lightness)(np.concatenate([canvas.fg, canvas.bg]))
    free = levels[:, :45]
    queue = levels[:, 55:]
    light, dark = (free, queue) if theme.is_light else (queue, free)
    cut = (light.mean() + dark.mean()) / 2
    assert np.mean([light > cut, dark < cut]) >= 0.99


@pytest.mark.parametrize("theme", [Theme(colors=16), Theme(colors=0), Theme(ascii=True)])
def test_shaded_glyphs_part_the_two_sides_of_a_long_roads_shock(theme):
    canvas = Canvas(100, 1, theme)
    draw_line(canvas, pinned_rows()[: theme.rows_per_line], slice(0, 2000))
    assert not set(canvas.chars[0, :45]) & set(canvas.chars[0, 55:])


def test_a_fast_car_stays_nearest_to_its_own_path():
    road = Parameters(dynamics="nasch", hop_prob=1, alpha_minus=1, beta=1, rho_star=1)
    running = simulation(parameters=road, speed=None, replicas=1, view="cars")
    for _ in range(10):
        running.run(0.5)
    for earlier, later in pairwise(list(running.history.rows)[-20:]):
        moves = np.flatnonzero(later.kinds)[1:-1, None] - np.flatnonzero(earlier.kinds)
        assert {min(row, key=abs) for row in moves.tolist()} <= {2, 3}
