"""The view of single cars: each site is a pixel of its own."""

import numpy as np

from dfc_model.basics.arrays import Ints
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.diagram_rows import FOLLOWED

# Keyed by whether only ASCII will do.
_KIND_GLYPHS = {False: " ›»█▒●", True: " >)#@O"}
_PAIR_GLYPHS = {False: " ▌▐█", True: " []#"}
QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
"""By the bits of the index: upper left, upper right, lower left and lower right."""
_QUADRANTS = np.array(list(QUADRANTS))
_CAR_KINDS = np.arange(1, FOLLOWED + 1)


def draw_cars(canvas: Canvas, kinds: Ints) -> None:
    """`kinds` is [row, site] for one line, with at most two sites for each column."""
    theme = canvas.theme
    count = kinds.shape[1]
    width = canvas.width
    colors = np.array([theme.base.road, *theme.cars, theme.base.followed])
    pixels = width if count <= width else 2 * width
    kinds = kinds[:, np.arange(pixels) * count // pixels]
    if pixels > width:
        pairs_by_row = kinds.reshape(-1, width, 2).tolist()
        _draw_two_to_a_column(canvas, np.hstack(pairs_by_row), colors)
    elif theme.uses_glyphs:
        canvas.chars[:] = np.array(list(_KIND_GLYPHS[theme.ascii]))[kinds]
        canvas.fg[:] = colors[kinds]
        canvas.bg[:] = theme.base.road
    else:
        canvas.pixels(colors[kinds])


def _draw_two_to_a_column(canvas: Canvas, cells: Ints, colors: Ints) -> None:
    """`cells` is [column, quadrant]. Which sites hold a car is drawn exactly.

    A cell has only two colours: that of its commonest kind of car, and the road's. If it is full,
    its second commonest kind takes the place of the road.
    """
    theme = canvas.theme
    votes = (cells[:, :, None] == _CAR_KINDS).sum(axis=1)
    votes[:, -1] *= cells.shape[1]  # the followed car always shows
    first = votes.argmax(axis=1) + 1
    votes[np.arange(len(cells)), first - 1] = 0
    has_second = cells.all(axis=1) & votes.any(axis=1) & (not theme.uses_glyphs)
    second = np.where(has_second, votes.argmax(axis=1) + 1, 0)
    # A bit for each quadrant that has the first colour, which indexes the glyphs.
    shapes = (cells != second[:, None]) @ (1 << np.arange(cells.shape[1]))
    if theme.uses_glyphs:
        glyphs = np.array(list(_PAIR_GLYPHS[theme.ascii]))[shapes]
        canvas.chars[:] = np.where(first == FOLLOWED, _KIND_GLYPHS[theme.ascii][-1], glyphs)
    else:
        is_solid = shapes == len(_QUADRANTS) - 1  # a background leaves no gap between the lines
        canvas.chars[:] = np.where(is_solid, " ", _QUADRANTS[shapes])
        second = np.where(is_solid, first, second)
    canvas.fg[:] = colors[first]
    canvas.bg[:] = colors[second]


def draw_cars_legend(canvas: Canvas, is_paired: bool, has_regimes: bool) -> None:
    """`is_paired` if a column holds two sites, when glyphs cannot show the kinds."""
    theme = canvas.theme
    if is_paired and not theme.colors:
        _, left, right, both = list(_PAIR_GLYPHS[theme.ascii])
        wording = f"{left} {right} one car  {both} two cars"
        canvas.text(0, 0, canvas.first_fit(f"{wording}; zoom in for kinds", wording))
        return
    swatches = "■■■■"
    if theme.uses_glyphs and not is_paired:
        swatches = _KIND_GLYPHS[theme.ascii][1:FOLLOWED]

    # Each digit is a Kind, and marks the place of its swatch.
    wording = canvas.first_fit(
        "entered under α− 1 moving 3 standing   under α+ 2 moving 4 standing   margin: α in use",
        "entered under α− 1 moving 3 standing   under α+ 2 moving 4 standing",
        "entered α− 1 moving 3 standing  α+ 2 moving 4 standing",
        "α− 1 moving 3 standing    α+ 2 moving 4 standing",
        "α− 1 moving 3 standing α+ 2 moving 4 standing",
        "α− 1go 3stop α+ 2go 4stop",
    )
    wording = theme.text(wording if has_regimes else "1 moving  3 standing")
    canvas.text(0, 0, wording, theme.base.muted)
    for kind, (swatch, color) in enumerate(zip(swatches, theme.cars, strict=True), 1):
        if str(kind) in wording:
            canvas.text(wording.index(str(kind)), 0, swatch, color)
