"""Rows of a space-time diagram, fitted to the columns at hand."""

from collections.abc import Sequence

import numpy as np

from dfc_model import Kind
from dfc_model.model.arrays import Ints
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.curves import ticks
from dfc_tui.drawing.theme import Theme

FOLLOWED = len(Kind)
_HALF = FOLLOWED  # added to a car's kind, it gives the shade for a half-full bin
_GLYPHS = {False: " ›»█▒●", True: " >)#@O"}
_GOLDEN = 0.6180339887498949


def shades(kinds: Ints, columns: int, theme: Theme, row: int) -> Ints:
    """What each column shows: a Kind, or its half shade.

    Where a column covers several sites, its fill is their occupancy, and what rounding drops is
    carried to the next column: a row shows as much colour as it has cars. Its kind is that of
    one of its cars, picked evenly, so a minority is not outvoted.
    """
    edges = np.arange(columns + 1) * len(kinds) // columns
    if len(kinds) <= columns:
        return kinds[edges[:-1]].astype(int)
    cars = np.flatnonzero(kinds)
    if not len(cars):
        return np.zeros(columns, int)
    before = np.searchsorted(cars, edges)
    counts, levels = np.diff(before), 2 if theme.cars.half and not theme.uses_glyphs else 1
    phase = (row % 9973) ** 2 * _GOLDEN % 1  # evenly stepped phases would draw false trajectories
    filled = np.floor(phase + np.cumsum(counts * levels / np.diff(edges)))
    fill = np.diff(filled, prepend=0)
    picks = before[:-1] + (counts * ((phase + np.arange(columns) * 0.7548776662) % 1)).astype(int)
    kind = kinds[cars[np.minimum(picks, len(cars) - 1)]]
    return np.where(fill == 0, 0, kind + _HALF * (fill < levels))


def draw_shades(canvas: Canvas, rows: Ints) -> None:
    """`rows` has `theme.rows_per_line` rows for each line of the canvas."""
    theme = canvas.theme
    colors = np.array(
        [theme.ground.road, *theme.cars.full, theme.ground.followed, *theme.cars.half]
    )
    if theme.uses_glyphs:
        canvas.chars[:] = np.array(list(_GLYPHS[theme.ascii]))[rows]
        canvas.fg[:], canvas.bg[:] = colors[rows], theme.ground.road
    else:
        canvas.pixels(colors[rows])


def draw_rate(canvas: Canvas, x: int, y: int, is_plus: Sequence[bool]) -> None:
    """The entry rate in the rows of one line, in the colour of the cars it lets in."""
    theme = canvas.theme
    if len(set(is_plus)) > 1:
        canvas.text(x, y, "±", theme.ground.muted)
    elif is_plus:
        canvas.text(x, y, "+" if is_plus[0] else "−", theme.cars.full[is_plus[0]], BOLD)


def draw_kind_legend(canvas: Canvas) -> None:
    theme = canvas.theme
    swatches = _GLYPHS[theme.ascii][1:5] if theme.uses_glyphs else "■" * 4
    wording = canvas.first_fit(
        "entered under α− 1 moving 3 standing   under α+ 2 moving 4 standing   margin: α in use",
        "entered under α− 1 moving 3 standing   under α+ 2 moving 4 standing",
        "entered α− 1 moving 3 standing  α+ 2 moving 4 standing",
        "α− 1 moving 3 standing    α+ 2 moving 4 standing",
        "α− 1 moving 3 standing α+ 2 moving 4 standing",
        "α− 1go 3stop α+ 2go 4stop",
    )
    wording = theme.text(wording)
    canvas.text(0, 0, wording, theme.ground.muted)
    for kind, (swatch, color) in enumerate(zip(swatches, theme.cars.full, strict=True), 1):
        canvas.text(wording.index(str(kind)), 0, swatch, color)


def draw_site_axis(canvas: Canvas, first: int, count: int, shock: float | None) -> None:
    """Label `count` sites from index `first`, and mark a shock at a distance from the entrance."""
    ground, width = canvas.theme.ground, canvas.width
    canvas.rule(0, 0)
    taken = np.zeros(width + 1, bool)

    def place(x: int, label: str, color: int) -> None:
        size = canvas.measure(label)
        x = max(0, min(x, width - size))
        if not taken[max(x - 1, 0) : x + size + 1].any():
            canvas.text(x, 0, label, color)
            taken[x : x + size] = True

    if shock is not None and first <= shock <= first + count:
        x = min(int((shock - first) / count * width), width - 1)
        if x + 7 <= width:
            place(x, "▲ shock", ground.accent)
        else:
            place(x - 6, "shock ▲", ground.accent)
    inner = (round(site) for site in ticks(first + 1, first + count, width // 10) if site % 1 == 0)
    for site in (first + 1, first + count, *inner):
        label = str(site)
        place(int((site - 0.5 - first) / count * width) - len(label) // 2, label, ground.muted)
