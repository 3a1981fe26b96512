"""The view of densities: each pixel is the mean over its sites and its row's time."""

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.density_colors import TENTHS, density_colors, lightness
from dfc_tui.drawing.palettes import BLACK, WHITE
from dfc_tui.drawing.theme import Theme

_SHADES = {False: " ░▒▓█", True: " .:+#@"}  # keyed by whether only ASCII will do


def binned(values: Floats, width: int) -> Floats:
    """The means of `width` equal parts of each row. A site on an edge is shared by its parts."""
    count = values.shape[1]
    if count <= width:
        return values[:, np.arange(width) * count // width]
    totals = np.pad(values.cumsum(axis=1), ((0, 0), (1, 0)))
    edges = np.linspace(0, count, width + 1)
    sites = np.arange(count + 1)
    means: Floats = np.diff([np.interp(edges, sites, row) for row in totals]) * width / count
    return means


def draw_density(canvas: Canvas, density: Floats) -> None:
    """Fill a canvas of one line from [row, site]."""
    theme = canvas.theme
    density = binned(density, canvas.width)
    if _has_colors_for_density(theme):
        colors = np.full((2, canvas.width), theme.base.road)
        colors[: len(density)] = density_colors(theme, density)
        canvas.pixels(colors)
        return
    shades = np.array(list(_SHADES[theme.ascii]))
    canvas.chars[:] = shades[np.rint(density.mean(axis=0) * (len(shades) - 1)).astype(int)]
    canvas.fg[:] = theme.line_color(0)
    canvas.bg[:] = theme.base.road


def path_glyph(theme: Theme) -> str:
    """What marks where a moving shock was."""
    return "▀" if _has_colors_for_density(theme) else "x"


def draw_density_legend(canvas: Canvas, roads: int, has_path: bool) -> None:
    """`has_path` if the rows mark where a shock was."""
    theme = canvas.theme
    subject = f"mean of {roads:,} roads" if roads > 1 else "one road"
    path = f" {path_glyph(theme)} shock" if has_path else ""
    room = canvas.width - _scale_width(theme) - len(path)
    label = canvas.first_fit(f"{subject}: density ", f"{subject}: ρ ", "ρ ", width=room)
    end = canvas.text(0, 0, label, theme.base.muted)
    draw_density_scale(canvas.part(end, 0, canvas.width, 1))
    canvas.text(end + _scale_width(theme), 0, path, theme.base.accent)


def draw_density_scale(canvas: Canvas) -> None:
    """Every colour or shade of the view, with its density."""
    theme = canvas.theme
    if not _has_colors_for_density(theme):
        shades = _SHADES[theme.ascii]
        canvas.text(0, 0, f"0 {' ' * len(shades)} 1", theme.base.muted)
        canvas.text(2, 0, shades, theme.line_color(0))
        canvas.part(2, 0, len(shades), 1).bg[:] = theme.base.road
        return
    for tenth, color in enumerate(density_colors(theme, TENTHS).tolist()):
        swatch = canvas.part(2 * tenth, 0, 2, 1)
        swatch.bg[:] = color
        if tenth % 2 == 0:
            label = f"{tenth / 10:g}".replace("0.", ".")
            ink = BLACK if lightness(color) > 55 else WHITE
            swatch.text(0, 0, label.rjust(2), ink[256])


def _has_colors_for_density(theme: Theme) -> bool:
    return theme.colors == 256 and not theme.uses_glyphs


def _scale_width(theme: Theme) -> int:
    if _has_colors_for_density(theme):
        return 2 * len(TENTHS)
    return len(f"0 {_SHADES[theme.ascii]} 1")
