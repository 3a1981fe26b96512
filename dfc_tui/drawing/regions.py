"""A plane of named phases."""

import numpy as np
from numpy.typing import NDArray

from dfc_model import Parameters
from dfc_model.model.parameters import QUANTITIES
from dfc_model.theory.prediction import PHASES
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas
from dfc_tui.drawing.figures import label_places
from dfc_tui.drawing.palettes import BLACK, PHASE_COLORS, WHITE
from dfc_tui.text.wording import phase_label

_FILLS = dict(zip(PHASES, ".,%#:;~ ?", strict=True))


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
        taken[avoid] = True
    lines = names[:: theme.rows_per_line]
    for name, (row, column) in label_places(names).items():
        label = phase_label(name)
        size = canvas.measure(label)
        best, top, left, middle = 0.0, 0, 0, row // theme.rows_per_line
        for y in range(max(middle - 1, 0), min(middle + 2, canvas.height)):
            for x in range(max(column - size - 1, 0), min(column + 3, canvas.width - size + 1)):
                inside = (lines[y, x : x + size] == name).mean()
                distance = abs(x + size // 2 - column) + 2 * abs(y - middle)
                score = 0 if taken[y, x : x + size].any() else inside - distance / 50
                if score > best:
                    best, top, left = score, y, x
        if best > 0.25:
            taken[top, left : left + size] = True
            canvas.text(left, top, label, BLACK.get(theme.colors), 0 if theme.colors else BOLD)
            if theme.colors:
                canvas.bg[top, left : left + size] = PHASE_COLORS[theme.colors][name]


def draw_phase_legend(line: Canvas) -> None:
    """Each phase's name beside its colour or pattern."""
    x = 0
    for phase in PHASES:
        draw_regions(line.part(x, 0, 2, 1), np.full((line.theme.rows_per_line, 1), phase))
        x = line.text(x + 2, 0, f" {phase_label(phase)} ", line.theme.base.muted)


def without_map_axes(parameters: Parameters) -> Parameters:
    """The road without what a phase map varies or ignores. Equal for all that share a map."""
    length = parameters.length if parameters.entry_rates else QUANTITIES["length"].range.high
    return parameters.replace(beta=0, rho_star=0, delay=0, length=length)


def cell_of(plane: Canvas, parameters: Parameters) -> tuple[int, int]:
    """The row and the column of a road's β and ρ*."""
    row = min(int((1 - min(parameters.beta, 1)) * plane.height), plane.height - 1)
    return row, min(int(parameters.rho_star * plane.width), plane.width - 1)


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
