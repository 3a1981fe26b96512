"""Curves in braille dots, or in plain characters where only ASCII will do."""

import math
from collections.abc import Sequence
from itertools import cycle

import numpy as np

from dfc_model.model.arrays import Bools, Floats
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.figures import Series

Span = tuple[float, float]
_DOT_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])
_BRAILLE = np.array([chr(0x2800 + bits) for bits in range(256)])
_SAMPLES, _ASCII_SAMPLES = {"line": "⠒⠒", "dashed": "⠂⠂"}, {"line": "**", "dashed": ".."}
_MARKS, _ASCII_MARKS = "●○×", "ox+"


def draw_curves(canvas: Canvas, series: Sequence[Series], xs: Span, ys: Span) -> None:
    """A cell has one colour, so where two curves share cells they take turns."""
    if not canvas.width or not canvas.height:
        return
    theme, shape = canvas.theme, (canvas.height, canvas.width)
    bits = np.zeros(shape, int)
    marked = zip(series, _samples(canvas, series), strict=True)
    for curve, mark in sorted(marked, key=lambda pair: pair[0].stroke == "points"):
        dots = _dots(curve, xs, ys, 4 * canvas.height, 2 * canvas.width)
        own = np.einsum("yixj,ij->yx", dots.reshape(shape[0], 4, shape[1], 2), _DOT_BITS)
        is_point = curve.stroke == "points"
        wins = (own > 0) & ((bits == 0) | is_point | (np.arange(canvas.width) % 3 > 0))
        canvas.fg[wins] = theme.line_color(curve.color)
        bits |= own
        if theme.ascii or is_point:
            canvas.chars[wins] = mark[0]
        else:
            canvas.chars[own > 0] = _BRAILLE[bits[own > 0]]


def draw_level(canvas: Canvas, level: float, ys: Span, color: int) -> int:
    """A sparse horizontal line to draw curves over. Returns its row."""
    dot_row = min(int(4 * canvas.height * (ys[1] - level) / (ys[1] - ys[0])), 4 * canvas.height - 1)
    mark = "-" if canvas.theme.ascii else _BRAILLE[_DOT_BITS[dot_row % 4].sum()]
    canvas.text(0, dot_row // 4, f"{mark} " * canvas.width, color)
    return dot_row // 4


def level_row(height: int, level: float) -> int:
    """The line that holds a level between 0 and 1."""
    return min(int(height * (1 - level)), height - 1)


def draw_area(canvas: Canvas, levels: Floats) -> None:
    """Fill each column up to its level, from 0 to 1."""
    theme = canvas.theme
    fill = np.clip(levels * canvas.height - np.arange(canvas.height)[::-1, None], 0, 1)
    glyphs = np.array(list(" _o#" if theme.ascii else " ▁▂▃▄▅▆▇█"))
    steps = np.rint(fill * (len(glyphs) - 1)).astype(int)
    canvas.chars[:], canvas.fg[:] = (
        glyphs[steps],
        theme.line_color(0) if theme.ascii else theme.ground.area,
    )
    if theme.colors and not theme.ascii:  # a background can lie behind the dots
        is_full = steps == len(glyphs) - 1
        canvas.chars[is_full], canvas.bg[is_full] = " ", theme.ground.area


def draw_dots(canvas: Canvas, levels: Floats) -> None:
    """A dotted curve over an area, which shows between the dots."""
    theme, dot_rows = canvas.theme, 4 * canvas.height
    heights = np.minimum((dot_rows * (1 - levels)).astype(int), dot_rows - 1).tolist()
    for x, height in enumerate(heights[: canvas.width]):
        y, before = height // 4, heights[max(x - 1, 0)]
        if x % 3 and abs(height - before) < 2:
            continue
        if canvas.chars[y, x] in "▅▆▇":
            canvas.bg[y, x] = theme.ground.area
        mark = "*" if theme.ascii else _BRAILLE[_DOT_BITS[height % 4].sum()]
        canvas.text(x, y, mark, theme.line_color(1), BOLD)


def draw_legend(canvas: Canvas, x: int, y: int, series: Sequence[Series]) -> int:
    for curve, mark in zip(series, _samples(canvas, series), strict=True):
        x = canvas.text(x, y, mark, canvas.theme.line_color(curve.color))
        x = canvas.text(x, y, f" {curve.label}  ", canvas.theme.ground.muted)
    return x


def point_marks(canvas: Canvas) -> str:
    return _ASCII_MARKS if canvas.theme.ascii else _MARKS


def _samples(canvas: Canvas, series: Sequence[Series]) -> list[str]:
    """Each set of points has its own mark, as there may be no colour."""
    strokes, marks = _ASCII_SAMPLES if canvas.theme.ascii else _SAMPLES, cycle(point_marks(canvas))
    return [next(marks) if curve.stroke == "points" else strokes[curve.stroke] for curve in series]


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
    x, y = curve.arrays()
    columns = (x - xs[0]) / (xs[1] - xs[0]) * width
    rows = np.clip((ys[1] - y) / (ys[1] - ys[0]) * height, 0, height - 1e-6)
    dots: Bools = np.zeros((height, width), bool)
    if curve.stroke == "points" or len(x) < 2:
        shown = np.isfinite(rows) & (columns >= 0) & (columns <= width)
        dots[rows[shown].astype(int), np.minimum(columns[shown], width - 1).astype(int)] = True
        return dots
    if len(x) > 2 * width:  # average, rather than pick, where points outnumber dots
        starts = np.arange(width) * len(x) // width
        sizes = np.diff(starts, append=len(x))
        columns, rows = (
            np.add.reduceat(columns, starts) / sizes,
            np.add.reduceat(rows, starts) / sizes,
        )
    centres = np.arange(width) + 0.5
    here = np.floor(np.interp(centres, columns, rows))
    here[(centres < columns[0] - 1) | (centres > columns[-1] + 1)] = np.nan
    # Reach up or down to the previous column, so that a steep line stays unbroken.
    previous = np.concatenate([here[:1], here[:-1]])
    low, high = np.fmin(here, previous + 1), np.fmax(here, previous - 1)
    levels = np.arange(height)[:, None]
    dots[:] = (levels >= low) & (levels <= high) & np.isfinite(here)
    if curve.stroke == "dashed":
        dots[:, 1::2] = False
    return dots
