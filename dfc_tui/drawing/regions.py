"""A plane of named phases."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dfc_model.basics.arrays import Bools, Ints
from dfc_model.theory.phase_words import phase_label
from dfc_model.theory.prediction import PHASES
from dfc_tui.drawing.canvas import BOLD, PLAIN, REVERSE, Canvas
from dfc_tui.drawing.figures import label_places
from dfc_tui.drawing.palettes import BLACK, PHASE_COLORS, WHITE

_LEAST_SCORE = 0.25
_FILLS = dict(zip(PHASES, ".,%#:;~ ?", strict=True))
_FILLS |= {name: _FILLS[f"{name}-"] for name in ("LD", "HD", "MC")}


def draw_regions(canvas: Canvas, names: NDArray[np.str_]) -> None:
    """Fill the canvas with a colour or a pattern for each phase. `names` has its top row first."""
    theme = canvas.theme
    if not theme.colors:
        canvas.chars[:] = np.vectorize(_FILLS.get)(names)
    elif theme.uses_glyphs:
        canvas.bg[:] = np.vectorize(PHASE_COLORS[theme.colors].get)(names)
    else:
        canvas.pixels(np.vectorize(PHASE_COLORS[theme.colors].get)(names))


def draw_region_labels(
    canvas: Canvas, names: NDArray[np.str_], avoid: tuple[int, int] | None = None
) -> None:
    """Each phase's name on its own colour, as near its middle as the cell `avoid` allows."""
    theme = canvas.theme
    taken = np.zeros((canvas.height, canvas.width), bool)
    if avoid is not None:
        row, column = avoid
        reach = theme.pixel_cell is not None  # A dot in pixels may reach into the next cell.
        taken[row, max(column - reach, 0) : column + reach + 1] = True
    lines = names[:: theme.rows_per_line]
    for name, (row, column) in label_places(names).items():
        label = phase_label(name)
        size = canvas.measure(label)
        place = _best_place(lines == name, taken, size, row // theme.rows_per_line, column)
        if place is None:
            continue
        y, x = place
        taken[y, x : x + size] = True
        canvas.text(x, y, label, BLACK.get(theme.colors), PLAIN if theme.colors else BOLD)
        if theme.colors:
            canvas.bg[y, x : x + size] = PHASE_COLORS[theme.colors][name]


def _best_place(
    region: Bools, taken: Bools, size: int, row: int, column: int
) -> tuple[int, int] | None:
    """Where a label of `size` cells begins: free, mostly inside the region, and near that cell."""
    height, width = taken.shape
    best_score = _LEAST_SCORE
    best = None
    for y in range(max(row - 1, 0), min(row + 2, height)):
        for x in range(max(column - size - 1, 0), min(column + 3, width - size + 1)):
            distance = abs(x + size // 2 - column) + 2 * abs(y - row)
            score = region[y, x : x + size].mean() - distance / 50
            if score > best_score and not taken[y, x : x + size].any():
                best_score = score
                best = (y, x)
    return best


def draw_phase_legend(line: Canvas) -> None:
    """Each phase's name beside its colour or pattern."""
    x = 0
    for phase in PHASES:
        draw_regions(line.part(x, 0, 2, 1), np.full((line.theme.rows_per_line, 1), phase))
        x = line.text(x + 2, 0, f" {phase_label(phase)} ", line.theme.base.muted)


def cell_of(plane: Canvas, x: float, beta: float) -> tuple[int, int]:
    """The row and the column of a place in the unit square. One beyond it is at its edge."""
    row = int((1 - min(beta, 1)) * plane.height)
    return min(row, plane.height - 1), min(int(x * plane.width), plane.width - 1)


def resampled(values: NDArray[Any], plane: Canvas) -> NDArray[Any]:
    """Return the nearest value for each half of a cell of the plane."""
    return stretched(values, plane.height * plane.theme.rows_per_line, plane.width)


def stretched(values: NDArray[Any], height: int, width: int) -> NDArray[Any]:
    rows = _nearest(height, len(values))
    return values.take(rows, axis=0).take(_nearest(width, values.shape[1]), axis=1)


def _nearest(count: int, size: int) -> Ints:
    """For each of `count` pixels, the index of the nearest of `size` values."""
    return (2 * np.arange(count) + 1) * size // (2 * count)


def draw_marker(plane: Canvas, row: int, column: int, glyph: str) -> None:
    colors = plane.theme.colors
    plane.text(column, row, glyph, WHITE.get(colors), BOLD if colors else REVERSE)
    if colors:
        plane.bg[row, column] = BLACK[colors]


def draw_plane_axes(canvas: Canvas, left: int, height: int, across: str = "ρ*") -> None:
    """Around a plane that reaches from column `left` to the edge, and down from the top."""
    muted = canvas.theme.base.muted
    beta = "b" if canvas.theme.ascii else "β"
    for y, label in {0: "1", height - 1: "0", height // 2: beta}.items():
        canvas.text(1, y, label, muted)
    canvas.text(left, height, "0", muted)
    canvas.text((left + canvas.width) // 2 - 1, height, across, muted)
    canvas.text_right(canvas.width, height, "1", muted)
