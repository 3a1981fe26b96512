"""Themes that the tests of drawing share."""

from dfc_tui.drawing.palettes import CARS
from dfc_tui.drawing.theme import Theme

COLORED = [Theme(name, colors, "light" if light else "dark") for name, colors, light in CARS]
