import dataclasses
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.color import Color

from dfc_model import Parameters, spacetime
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.cars_view import draw_cars
from dfc_tui.drawing.curves import draw_area, draw_curves, draw_level
from dfc_tui.drawing.density_colors import lightness
from dfc_tui.drawing.density_view import binned
from dfc_tui.drawing.diagram_axes import time_labels
from dfc_tui.drawing.diagram_rows import draw_line, rows_of
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.flow_map import draw_ring_map
from dfc_tui.drawing.palettes import CARS
from dfc_tui.drawing.theme import Theme, detect_theme

COLORED = [Theme(name, colors, "light" if light else "dark") for name, colors, light in CARS]
# Viénot, Brettel and Mollon (1999), on linear RGB.
DEUTERANOPIA = np.array([[0.293, 0.707, 0], [0.293, 0.707, 0], [-0.022, 0.022, 1]])
PROTANOPIA = np.array([[0.112, 0.888, 0], [0.112, 0.888, 0], [0.004, -0.004, 1]])


@pytest.mark.parametrize(("palette", "colors", "light"), CARS)
def test_the_four_kinds_and_the_road_look_different(palette, colors, light):
    theme = Theme(palette, colors, "light" if light else "dark")
    numbers = (*theme.cars, theme.base.road)
    linear = (np.array([Color.from_ansi(n).get_truecolor() for n in numbers]) / 255) ** 2.2
    for eye in [np.eye(3), *[DEUTERANOPIA, PROTANOPIA] * (palette == "colorblind")]:
        seen = np.clip(linear @ eye.T, 0, 1) ** (1 / 2.2)
        assert min(np.linalg.norm(a - b) for a, b in combinations(seen, 2)) > 0.3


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
    kinds, canvas = kinds.reshape(2, -1), Canvas(5**4, 1, theme)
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


@pytest.mark.parametrize("true_color", [False, True])
@pytest.mark.parametrize("theme", [theme for theme in COLORED if theme.colors == 256])
def test_one_lightness_cut_parts_the_two_sides_of_a_long_roads_shock(theme, true_color):
    canvas = Canvas(100, 28, dataclasses.replace(theme, true_color=true_color))  # as at 160×48
    for y in range(28):
        draw_line(
            canvas.part(0, y, 100, 1), pinned_rows()[2 * y : 2 * y + 2], slice(0, 2000), "auto"
        )
    levels = np.vectorize(lightness)(np.concatenate([canvas.fg, canvas.bg]))
    free, queue = levels[:, :45], levels[:, 55:]
    light, dark = (free, queue) if theme.is_light else (queue, free)
    cut = (light.mean() + dark.mean()) / 2
    assert np.mean([light > cut, dark < cut]) >= 0.99


@pytest.mark.parametrize("theme", [Theme(colors=16), Theme(colors=0), Theme(ascii=True)])
def test_shaded_glyphs_part_them_too(theme):
    canvas = Canvas(100, 1, theme)
    draw_line(canvas, pinned_rows()[: theme.rows_per_line], slice(0, 2000), "auto")
    assert not set(canvas.chars[0, :45]) & set(canvas.chars[0, 55:])


@pytest.mark.parametrize(
    ("environment", "encoding", "expected"),
    [
        ({"TERM": "screen", "COLORTERM": "truecolor", "STY": "1.pts"}, "utf-8", Theme()),
        ({"TERM": "tmux-256color"}, "utf-8", Theme()),
        ({"TERM": "xterm", "COLORTERM": "truecolor"}, "utf-8", Theme(true_color=True)),
        ({"TERM": "xterm", "COLORFGBG": "0;15"}, "utf-8", Theme(colors=16, background="light")),
        ({"TERM": "xterm-256color", "NO_COLOR": "1"}, "latin-1", Theme(colors=0, ascii=True)),
    ],
)
def test_detection(environment, encoding, expected):
    assert detect_theme(environment, encoding) == expected
    assert detect_theme(environment, encoding, colors="16", background="dark").colors == 16


@pytest.mark.parametrize("theme", [*COLORED, Theme(colors=0), Theme(ascii=True)])
def test_a_curve_stays_unbroken_over_its_area_and_a_level_spans_the_plot(theme):
    canvas, levels = Canvas(40, 6, theme), np.where(np.arange(40) < 20, 0.2, 0.8)
    draw_area(canvas, levels, lies_behind=True)
    area = canvas.chars.copy(), canvas.bg.copy()
    draw_curves(canvas, [Series("", np.arange(40) + 0.5, levels)], (0, 40), (0, 1))
    is_curve = canvas.chars != area[0]
    assert is_curve.any(axis=0).all() and is_curve[1:5].any(axis=1).all()
    assert (area[0][-1, -1], area[1][-1, -1]) != (area[0][0, 0], area[1][0, 0])
    draw_curves(plain := Canvas(40, 6, theme), [Series("", [0, 40], [0.55, 0.65])], (0, 40), (0, 1))
    assert " " not in plain.chars[draw_level(plain, 0.6, (0, 1))]


@given(st.floats(0, 9), st.floats(-0.5, 5), st.integers(2, 12))
def test_time_labels_differ_fit_and_give_the_time_between_neighbours(start_power, gap_power, count):
    gap = 10**gap_power
    labels = time_labels([10**start_power + gap * k for k in range(count)], width=5)
    assert len(set(labels)) == count and all(0 < len(label) <= 5 for label in labels)
    if "…" not in labels[-1]:
        values = [float(x.replace("k", "e3").replace("M", "e6").replace("G", "e9")) for x in labels]
        assert np.diff(values) == pytest.approx(gap, rel=0.26)


def test_late_times_keep_their_last_digits():
    assert time_labels([28_130, 28_535], width=5) == ["28130", "28535"]
    assert time_labels([128_130, 128_135], width=5) == ["…8130", "…8135"]
    assert time_labels([1250, 1250.001], width=5)[1] == ""


@pytest.mark.parametrize("height", range(4, 12))
def test_a_ring_point_that_agrees_with_the_curve_is_drawn_on_it(height):
    densities = np.linspace(0, 1, 101)
    theory = Series("", densities, densities * (1 - densities) * 100 / 99)
    without, with_point = (Canvas(23, height + 1, Theme()) for _ in range(2))
    draw_ring_map(without, 3, height, 0.1, theory, {})
    draw_ring_map(with_point, 3, height, 0.1, theory, {0.52: 0.249})
    ((y, x),) = np.argwhere(with_point.chars != without.chars)
    dots = ord(without.chars[y, x]) - 0x2800
    assert dots & {"▀": 0b00011011, "▄": 0b11100100}[with_point.chars[y, x]]
