"""The colours of the density view.

Lightness follows density alone, so that one cut parts a queue from free flow. The hue tells the
share of cars that entered under α+. On a light background it darkens instead, like ink.
"""

from functools import cache

import numpy as np

from dfc_model.model.arrays import Floats, Ints
from dfc_tui.drawing.palettes import DEFAULT, as_rgb, true_color
from dfc_tui.drawing.theme import Theme

_DENSITIES, _SHARES = 64, 12
# CIELAB's (a, b) at densities 0, 0.2, ... 1, for cars from α− and from α+.
_BLUE_TO_WHITE = ((0, 0), (4, -36), (0, -44), (-4, -32), (-3, -15), (0, -2))
_BLUE_TO_BLACK = ((0, 0), (-6, -22), (0, -40), (12, -52), (14, -42), (2, -8))
_HUES = {
    (False, False): (((0, 0), (-30, 16), (-32, 40), (30, 46), (40, 22), (16, 8)), _BLUE_TO_WHITE),
    (False, True): (((0, 0), (-30, 22), (-30, 46), (40, 48), (54, 38), (34, 20)), _BLUE_TO_BLACK),
    (True, False): (((0, 0), (12, 26), (20, 50), (18, 64), (2, 66), (-6, 34)), _BLUE_TO_WHITE),
    (True, True): (((0, 0), (0, 44), (14, 62), (24, 56), (22, 40), (12, 16)), _BLUE_TO_BLACK),
}
"""Keyed, like the next two, by (colour-blind, light background)."""
# The nearest of 256 colours is mostly grey, so these are picked: for α−, a mixture and α+.
_DARK_BLUES = (24, 25, 31, 32, 68, 74, 110, 117, 153, 189)
_LIGHT_BLUES = (153, 117, 75, 33, 26, 19, 17)
_RAMPS = {
    (False, False): (
        (22, 64, 136, 173, 209, 210, 217, 224),
        (23, 30, 66, 103, 139, 175, 182, 225),
        _DARK_BLUES,
    ),
    (False, True): (
        (151, 114, 107, 100, 130, 124, 88, 52),
        (152, 109, 73, 97, 90, 53),
        _LIGHT_BLUES,
    ),
    (True, False): ((58, 94, 136, 178, 214, 220, 229), (238, 240, 243, 246, 249, 252), _DARK_BLUES),
    (True, True): (
        (223, 221, 214, 172, 130, 94, 52),
        (252, 249, 246, 243, 240, 237, 234),
        _LIGHT_BLUES,
    ),
}
_TINTS = {
    (False, False): (10, 14, 12),
    (False, True): (2, 6, 4),
    (True, False): (11, 15, 12),
    (True, True): (3, 8, 4),
}
_FAINTEST = 0.04
_NEARLY_EMPTY = {False: 235, True: 254}
_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def density_colors(theme: Theme, density: Floats, plus_share: Floats) -> Ints:
    shares = np.rint(np.clip(plus_share, 0, 1) * _SHARES).astype(int)
    colors: Ints = _table(theme)[shares, np.rint(np.clip(density, 0, 1) * _DENSITIES).astype(int)]
    return colors


def tints(theme: Theme, plus_share: Floats) -> Ints:
    """The colours of shaded glyphs, which tell the regime. The glyph tells the density."""
    choices = _TINTS[_variant(theme)] if theme.colors else (DEFAULT,) * 3
    return np.array(choices)[_regime(plus_share)]


def lightness(color: int) -> float:
    """CIELAB's L*, from 0 to 100."""
    srgb = np.array(as_rgb(color)) / 255
    luminance = _TO_XYZ[1] @ np.where(srgb > 0.04045, ((srgb + 0.055) / 1.055) ** 2.4, srgb / 12.92)
    return float(116 * np.cbrt(luminance) - 16 if luminance > 0.008856 else 903.3 * luminance)


def _variant(theme: Theme) -> tuple[bool, bool]:
    return theme.palette == "colorblind", theme.is_light


def _regime(plus_share: Floats) -> Ints:
    return np.digitize(plus_share, (0.2, 0.8))


@cache
def _table(theme: Theme) -> Ints:
    """[share, density]."""
    densities, shares = np.linspace(0, 1, _DENSITIES + 1), np.linspace(0, 1, _SHARES + 1)
    road = theme.base.road
    # The 256 have no dark hues, so their lightness rises sooner.
    rise = densities if theme.true_color or theme.is_light else densities**0.8
    levels = np.interp(rise, [0, 1], [lightness(road), 14 if theme.is_light else 92])
    if theme.true_color:
        anchors = np.array(_HUES[_variant(theme)], float).transpose(0, 2, 1)
        minus, plus = (
            np.array([np.interp(densities, np.linspace(0, 1, len(axis)), axis) for axis in ramp])
            for ramp in anchors
        )
        table = np.array([_from_lab(levels, *(minus + (plus - minus) * s)) for s in shares])
    else:
        ramps = [
            np.array([road, _NEARLY_EMPTY[theme.is_light], *r]) for r in _RAMPS[_variant(theme)]
        ]
        nearest = [r[np.abs(levels[:, None] - [*map(lightness, r)]).argmin(axis=1)] for r in ramps]
        table = np.array(nearest)[_regime(shares)]
        # Fast cars flow freely at densities so low that the nearest lightness is the road's own.
        first_hues = np.array([ramp[2] for ramp in ramps])[_regime(shares), None]
        is_faint = np.isin(table, (road, _NEARLY_EMPTY[theme.is_light])) & (densities > _FAINTEST)
        table = np.where(is_faint, first_hues, table)
    table[:, 0] = road
    return table


def _from_lab(levels: Floats, a: Floats, b: Floats) -> Ints:
    middle = (levels + 16) / 116
    roots = np.array([middle + a / 500, middle, middle - b / 200])
    xyz = np.where(roots > 6 / 29, roots**3, (roots - 4 / 29) * 0.1284)
    linear = np.clip(np.linalg.inv(_TO_XYZ) @ (xyz * _TO_XYZ.sum(axis=1)[:, None]), 0, 1)
    srgb = np.where(linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)
    return true_color(np.rint(srgb * 255).astype(int))
