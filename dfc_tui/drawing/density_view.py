"""The view of densities: each pixel is the mean over its sites and its row's time."""

import numpy as np

from dfc_model.model.arrays import Floats
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.density_colors import density_colors, tints

_SHADES = {False: " ░▒▓█", True: " .:+#@"}  # keyed by whether only ASCII will do
_LEGENDS = (
    "density 0 {} 1 of cars that entered under α−   0 {} 1 under α+",
    "density 0 {} 1 under α−   0 {} 1 under α+",
    "density 0 {} 1 α− {} α+",
    "ρ {} α− {} α+",
)
_ONE_RAMP = ("density 0 {} 1", "ρ {}")


def binned(values: Floats, width: int) -> Floats:
    """The means of `width` equal parts of each row. A site on an edge is shared by its parts."""
    count = values.shape[1]
    if count <= width:
        return values[:, np.arange(width) * count // width]
    totals = np.pad(values.cumsum(axis=1), ((0, 0), (1, 0)))
    edges, sites = np.linspace(0, count, width + 1), np.arange(count + 1)
    means: Floats = np.diff([np.interp(edges, sites, row) for row in totals]) * width / count
    return means


def draw_density(canvas: Canvas, density: Floats, plus: Floats) -> None:
    """One line from [row, site]. `plus` is the part of the density that entered under α+."""
    theme = canvas.theme
    density, plus = binned(density, canvas.width), binned(plus, canvas.width)
    if theme.colors == 256 and not theme.uses_glyphs:
        colors = np.full((2, canvas.width), theme.base.road)
        colors[: len(density)] = density_colors(theme, density, plus / np.maximum(density, 1e-9))
        canvas.pixels(colors)
        return
    density, plus = density.mean(axis=0), plus.mean(axis=0)
    shades = np.array(list(_SHADES[theme.ascii]))
    canvas.chars[:] = shades[np.rint(density * (len(shades) - 1)).astype(int)]
    canvas.fg[:] = tints(theme, plus / np.maximum(density, 1e-9))
    canvas.bg[:] = theme.base.road


def draw_density_legend(canvas: Canvas, roads: int, has_regimes: bool) -> None:
    theme, subject = canvas.theme, f"mean of {roads:,} roads" if roads > 1 else "one road"
    steps = len(_SHADES[theme.ascii]) if theme.uses_glyphs or theme.colors < 256 else 6
    wordings = (*_LEGENDS, *_ONE_RAMP) if theme.colors and has_regimes else _ONE_RAMP
    wording = canvas.first_fit(
        *(f"{subject}: {text}".replace("{}", "_" * steps) for text in wordings)
    )
    x, ramp = 0, np.tile(np.linspace(0, 1, steps), (2, 1))
    for share, words in enumerate(parts := wording.split("_" * steps)):
        x = canvas.text(x, 0, words, theme.base.muted)
        if share < len(parts) - 1 and x + steps <= canvas.width:
            draw_density(canvas.part(x, 0, steps, 1), ramp, ramp * share)
        x += steps
