from itertools import combinations

import numpy as np
import pytest
from rich.color import Color

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.palettes import CARS
from dfc_tui.drawing.road_rows import FOLLOWED, draw_shades, shades
from dfc_tui.drawing.theme import Theme, detect_theme

# Viénot, Brettel and Mollon (1999), on linear RGB.
DEUTERANOPIA = np.array([[0.293, 0.707, 0], [0.293, 0.707, 0], [-0.022, 0.022, 1]])
PROTANOPIA = np.array([[0.112, 0.888, 0], [0.112, 0.888, 0], [0.004, -0.004, 1]])


@pytest.mark.parametrize(("palette", "colors", "light"), CARS)
def test_the_four_kinds_and_the_road_theme_different(palette, colors, light):
    theme = Theme(palette, colors, "light" if light else "dark")
    numbers = (*theme.cars.full, theme.ground.road)
    linear = (np.array([Color.from_ansi(n).get_truecolor() for n in numbers]) / 255) ** 2.2
    for eye in [np.eye(3), *[DEUTERANOPIA, PROTANOPIA] * (palette == "colorblind")]:
        seen = np.clip(linear @ eye.T, 0, 1) ** (1 / 2.2)
        assert min(np.linalg.norm(a - b) for a, b in combinations(seen, 2)) > 0.3


@pytest.mark.parametrize("theme", [Theme(colors=0), Theme(ascii=True)])
def test_glyphs_tell_the_kinds_apart(theme):
    canvas = Canvas(6, 1, theme)
    draw_shades(canvas, np.arange(6)[None])
    assert len(set(canvas.chars[0])) == 6


@pytest.mark.parametrize("density", [0.03, 0.3, 0.7])
@pytest.mark.parametrize("length", [100, 137, 10_000])
def test_a_binned_row_shows_as_much_colour_as_it_has_cars(density, length):
    rng = np.random.default_rng(1)
    rows = rng.choice([0, 1, 4], (400, length), p=[1 - density, 0.8 * density, 0.2 * density])
    cells = np.array([shades(row, 50, Theme(), n) for n, row in enumerate(rows)])
    fill = (cells > 0) - 0.5 * (cells > FOLLOWED)
    assert fill.mean() == pytest.approx((rows > 0).mean(), abs=0.005)
    assert fill[cells % FOLLOWED == 4].sum() / fill.sum() == pytest.approx(0.2, abs=0.04)


@pytest.mark.parametrize(
    ("environment", "encoding", "expected"),
    [
        ({"TERM": "tmux-256color"}, "utf-8", Theme()),
        ({"TERM": "xterm", "COLORTERM": "truecolor"}, "utf-8", Theme()),
        ({"TERM": "xterm", "COLORFGBG": "0;15"}, "utf-8", Theme(colors=16, background="light")),
        ({"TERM": "xterm-256color", "NO_COLOR": "1"}, "latin-1", Theme(colors=0, ascii=True)),
    ],
)
def test_detection(environment, encoding, expected):
    assert detect_theme(environment, encoding) == expected
    assert detect_theme(environment, encoding, colors="16", background="dark").colors == 16
