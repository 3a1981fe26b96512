"""The colours of the density view: one blue, lighter where denser.

On a light background it darkens instead, like ink. One hue also suits every kind of colour vision.
"""

from functools import cache

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_tui.drawing.palettes import as_rgb, true_color
from dfc_tui.drawing.theme import Theme

TENTHS = np.linspace(0, 1, 11)
"""The densities that a legend shows."""
# These three are keyed by whether the background is light. An empty road keeps the road's colour.
# Only four of the 256 colours share a blue. More steps would pass through teal and violet.
_RAMP_OF_256 = {False: (237, 25, 32, 75, 153, 231), True: (153, 75, 32, 25, 238, 233)}
# CIELAB's a and b at the densities 0, 0.2, ... 1.
_HUES = {
    False: ((0, 0), (-2, -22), (-4, -36), (-8, -32), (-6, -17), (0, -2)),
    True: ((0, 0), (-6, -18), (-4, -36), (6, -48), (12, -42), (4, -18)),
}
_LIGHTNESS_WHEN_FULL = {False: 96, True: 14}
_TRUE_COLOR_LEVELS = 65
_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def density_colors(theme: Theme, density: Floats) -> Ints:
    ramp = _ramp(theme)
    levels = np.rint(np.clip(density, 0, 1) * (len(ramp) - 1)).astype(int)
    colors: Ints = ramp[levels]
    return colors


def lightness(color: int) -> float:
    """CIELAB's L*, from 0 to 100."""
    srgb = np.array(as_rgb(color)) / 255
    linear = np.where(srgb > 0.04045, ((srgb + 0.055) / 1.055) ** 2.4, srgb / 12.92)
    luminance = _TO_XYZ[1] @ linear
    return float(116 * np.cbrt(luminance) - 16 if luminance > 0.008856 else 903.3 * luminance)


@cache
def _ramp(theme: Theme) -> Ints:
    """The colours of evenly spaced densities from 0 to 1."""
    road = theme.base.road
    if not theme.true_color:
        return np.array([road, *_RAMP_OF_256[theme.is_light]])
    densities = np.linspace(0, 1, _TRUE_COLOR_LEVELS)
    levels = np.interp(densities, [0, 1], [lightness(road), _LIGHTNESS_WHEN_FULL[theme.is_light]])
    hues = np.array(_HUES[theme.is_light], float)
    anchors = np.linspace(0, 1, len(hues))
    a = np.interp(densities, anchors, hues[:, 0])
    b = np.interp(densities, anchors, hues[:, 1])
    ramp = _from_lab(levels, a, b)
    ramp[0] = road
    return ramp


def _from_lab(levels: Floats, a: Floats, b: Floats) -> Ints:
    """True colours from CIELAB's L*, a and b, by way of XYZ and linear RGB."""
    middle = (levels + 16) / 116
    roots = np.array([middle + a / 500, middle, middle - b / 200])
    xyz = np.where(roots > 6 / 29, roots**3, (roots - 4 / 29) * 0.1284)
    linear = np.clip(np.linalg.inv(_TO_XYZ) @ (xyz * _TO_XYZ.sum(axis=1)[:, None]), 0, 1)
    srgb = np.where(linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)
    return true_color(np.rint(srgb * 255).astype(int))
