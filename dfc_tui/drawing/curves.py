"""Curves in braille dots, or in plain characters where only ASCII will do."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.theme import Theme

Span = tuple[float, float]
_DOT_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])
_BRAILLE = np.array([chr(0x2800 + bits) for bits in range(256)])
_SAMPLES = {"line": "⠒⠒", "dashed": "⠂⠂"}
_ASCII_SAMPLES = {"line": "**", "dashed": ".."}
_GREYS = {False: range(234, 242), True: range(255, 247, -1)}  # from the road's, by light background
_MARKS = "●○×◆"
_ASCII_MARKS = "ox+#"


def draw_curves(canvas: Canvas, series: Sequence[Series], xs: Span, ys: Span) -> None:
    """A cell has one colour, so where two curves share cells they take turns."""
    if not canvas.width or not canvas.height:
        return
    theme = canvas.theme
    bits = np.zeros((canvas.height, canvas.width), int)
    is_later_curves_turn = np.arange(canvas.width) % 3 > 0
    marked = zip(series, _samples(canvas, series), strict=True)
    points_last = sorted(marked, key=lambda pair: pair[0].stroke == "points")
    for curve, mark in points_last:
        dots = _dots(curve, xs, ys, 4 * canvas.height, 2 * canvas.width)
        own = _braille_bits(dots)
        is_crossed = own > 0
        is_point = curve.stroke == "points"
        wins = is_crossed & ((bits == 0) | is_point | is_later_curves_turn)
        canvas.fg[wins] = theme.line_color(curve.color)
        bits |= own
        if theme.ascii or is_point:
            canvas.chars[wins] = mark[0]
        else:
            canvas.chars[is_crossed] = _BRAILLE[bits[is_crossed]]


def _braille_bits(dots: Bools) -> Ints:
    """For each cell of 4 × 2 dots, the number of the braille pattern that shows them."""
    rows, columns = dots.shape
    by_cell = dots.reshape(rows // 4, 4, columns // 2, 2)
    bits: Ints = np.einsum("yixj,ij->yx", by_cell, _DOT_BITS)
    return bits


def draw_level(canvas: Canvas, level: float, ys: Span) -> None:
    """A dotted horizontal line, in the cells that no curve has taken."""
    theme = canvas.theme
    row, within = _place_of_level(canvas.height, level, ys)
    is_free = (canvas.chars[row] == " ") & (np.arange(canvas.width) % 2 == 0)
    canvas.chars[row, is_free] = _tick(within, theme)
    canvas.fg[row, is_free] = theme.base.muted


def draw_scale(margin: Canvas, labels: Mapping[float, str], ys: Span) -> None:
    """Label some levels of the plot to its right. A later one takes a line from an earlier one.

    A line of text holds a wide band of values, so a tick tells where in it the level lies.
    """
    by_row = {}
    for level, label in labels.items():
        row, within = _place_of_level(margin.height, level, ys)
        by_row[row] = label + _tick(within, margin.theme)
    for row, text in by_row.items():
        margin.text_right(margin.width, row, text, margin.theme.base.muted)


def _place_of_level(height: int, level: float, ys: Span) -> tuple[int, int]:
    """Its line, and which of that line's four dots it is on. A line holds its lower edge."""
    bottom, top = ys
    dots_below = int(4 * height * (level - bottom) / (top - bottom) + 1e-9)
    return divmod(4 * height - 1 - min(max(dots_below, 0), 4 * height - 1), 4)


def _tick(within: int, theme: Theme) -> str:
    return '"--_'[within] if theme.ascii else str(_BRAILLE[_DOT_BITS[within].sum()])


def draw_area(canvas: Canvas, levels: Floats, lies_behind: bool) -> None:
    """Fill each column up to its level, from 0 to 1.

    If it `lies_behind` a curve, it shades each cell's background by how full it is, which leaves
    all the glyphs to the curve.
    """
    theme = canvas.theme
    lines_below = np.arange(canvas.height)[::-1, None]
    fill = np.clip(levels * canvas.height - lines_below, 0, 1)

    def graded(choices: Sequence[object]) -> NDArray[Any]:
        return np.array(choices).take(np.rint(fill * (len(choices) - 1)).astype(np.intp))

    if theme.ascii or (lies_behind and not theme.colors):
        canvas.chars[:] = graded(list(" .:" if theme.ascii else " ░"))
        canvas.fg[:] = theme.base.muted
    elif lies_behind:
        shades = _GREYS[theme.is_light][1:] if theme.colors == 256 else [theme.base.area]
        canvas.bg[:] = graded([theme.base.road, *shades])
    else:
        canvas.chars[:] = graded(list(" ▁▂▃▄▅▆▇█"))
        canvas.fg[:] = theme.base.area
        if theme.colors:  # a background leaves no gap between the lines
            is_full = canvas.chars == "█"
            canvas.chars[is_full] = " "
            canvas.bg[is_full] = theme.base.area


def draw_legend(canvas: Canvas, x: int, y: int, series: Sequence[Series]) -> None:
    """Draw each curve's sample and label, going on in the next line if the canvas has one."""
    marks = iter(_samples(canvas, series))
    has_more_lines = y + 1 < canvas.height
    lines = legend_lines(series, canvas.width - x, canvas.theme) if has_more_lines else [series]
    for line, curves in enumerate(lines, y):
        end = x
        for curve in curves:
            end = canvas.text(end, line, next(marks), canvas.theme.line_color(curve.color))
            end = canvas.text(end, line, f" {curve.label}  ", canvas.theme.base.muted)


def legend_lines(series: Sequence[Series], width: int, theme: Theme) -> list[Sequence[Series]]:
    """The curves that each line of their legend names."""
    lines: list[list[Series]] = [[]]
    used = 0
    for curve in series:
        size = cell_len(theme.text(curve.label)) + 3
        if used + size > width and lines[-1]:
            lines.append([])
            used = 0
        lines[-1].append(curve)
        used += size + 2
    return list(lines)


def point_marks(canvas: Canvas) -> str:
    return _ASCII_MARKS if canvas.theme.ascii else _MARKS


def _samples(canvas: Canvas, series: Sequence[Series]) -> list[str]:
    """Each set of points has its own mark, as there may be no colour.

    A legend has only the labelled sets. So any other takes the mark of its colour, or a later one.
    """
    strokes = _ASCII_SAMPLES if canvas.theme.ascii else _SAMPLES
    marks = cycle(point_marks(canvas))
    samples = {}
    by_color: dict[int, str] = {}
    for index, curve in sorted(enumerate(series), key=lambda pair: not pair[1].label):
        if curve.stroke != "points":
            samples[index] = strokes[curve.stroke]
        elif curve.label or curve.color not in by_color:
            samples[index] = by_color[curve.color] = next(marks)
        else:
            samples[index] = by_color[curve.color]
    return [samples[index] for index in range(len(series))]


def ticks(low: float, high: float, most: int) -> list[float]:
    """At most about `most` round numbers between two ends."""
    rough = (high - low) / max(most, 1)
    if not rough > 0:
        return [low]
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * k for k in (1, 2, 5, 10) if power * k >= rough * (1 - 1e-9))
    multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [float(f"{k * step:.12g}") for k in multiples]


def _dots(curve: Series, xs: Span, ys: Span, height: int, width: int) -> Bools:
    """[row, column]: the dots of a grid that the curve passes through."""
    x, y = curve.arrays()
    left, right = xs
    bottom, top = ys
    columns = (x - left) / (right - left) * width
    rows = np.clip((top - y) / (top - bottom) * height, 0, height - 1e-6)
    dots: Bools = np.zeros((height, width), bool)
    if curve.stroke == "points" or len(x) < 2:
        shown = np.isfinite(rows) & (columns >= 0) & (columns <= width)
        dots[rows[shown].astype(int), np.minimum(columns[shown], width - 1).astype(int)] = True
        return dots
    if len(x) > 2 * width:  # average, rather than pick, where points outnumber dots
        starts = np.arange(width) * len(x) // width
        sizes = np.diff(starts, append=len(x))
        columns = np.add.reduceat(columns, starts) / sizes
        rows = np.add.reduceat(rows, starts) / sizes
    centres = np.arange(width) + 0.5
    here = np.floor(np.interp(centres, columns, rows))
    here[(centres < columns[0] - 1) | (centres > columns[-1] + 1)] = np.nan
    # Reach up or down to the previous column, so that a steep line stays unbroken.
    previous = np.concatenate([here[:1], here[:-1]])
    low = np.fmin(here, previous + 1)
    high = np.fmax(here, previous - 1)
    levels = np.arange(height)[:, None]
    dots[:] = (levels >= low) & (levels <= high) & np.isfinite(here)
    if curve.stroke == "dashed":
        dots[:, 1::2] = False
    return dots
