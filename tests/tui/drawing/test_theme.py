from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from rich.color import Color

from dfc_tui.drawing.palettes import CARS
from dfc_tui.drawing.theme import Theme, detect_colors, detect_theme

# Viénot, Brettel and Mollon (1999), on linear RGB.
DEUTERANOPIA = np.array([[0.293, 0.707, 0], [0.293, 0.707, 0], [-0.022, 0.022, 1]])
NESTED = Theme(is_unsure_of_pixels=True)
PROTANOPIA = np.array([[0.112, 0.888, 0], [0.112, 0.888, 0], [0.004, -0.004, 1]])


@pytest.mark.parametrize(("palette", "colors", "light"), CARS)
def test_the_four_kinds_and_the_road_look_different(palette, colors, light):
    theme = Theme(palette, colors, "light" if light else "dark")
    numbers = (*theme.cars, theme.base.road)
    linear = (np.array([Color.from_ansi(n).get_truecolor() for n in numbers]) / 255) ** 2.2
    eyes = [np.eye(3), DEUTERANOPIA, PROTANOPIA] if palette == "colorblind" else [np.eye(3)]
    for eye in eyes:
        seen = np.clip(linear @ eye.T, 0, 1) ** (1 / 2.2)
        assert min(np.linalg.norm(a - b) for a, b in combinations(seen, 2)) > 0.3


@pytest.mark.parametrize(
    ("environment", "encoding", "expected"),
    [
        ({"TERM": "screen", "COLORTERM": "truecolor", "STY": "1.pts"}, "utf-8", NESTED),
        ({"TERM": "tmux-256color"}, "utf-8", NESTED),
        ({"TERM": "xterm", "COLORTERM": "truecolor"}, "utf-8", Theme(true_color=True)),
        ({"TERM": "xterm", "COLORFGBG": "0;15"}, "utf-8", Theme(colors=16, background="light")),
        ({"TERM": "xterm-256color", "NO_COLOR": "1"}, "latin-1", Theme(colors=0, ascii=True)),
    ],
)
def test_detection(environment, encoding, expected):
    assert detect_theme(environment, encoding) == expected
    assert detect_theme(environment, encoding, colors="16", background="dark").colors == 16


@pytest.mark.parametrize(("build", "colors"), [(19045, "truecolor"), (9600, "16")])
def test_a_windows_console_is_judged_by_its_build(monkeypatch, build, colors):
    windows = SimpleNamespace(
        platform="win32", getwindowsversion=lambda: SimpleNamespace(build=build)
    )
    monkeypatch.setattr("dfc_tui.drawing.theme.sys", windows)
    assert detect_colors({}) == colors
