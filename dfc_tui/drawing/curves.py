"""Curves in braille dots, or in plain characters where only ASCII will do."""

import math
from collections.abc import Sequence

import numpy as np

from dfc_model.model.arrays import Bools
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.figures import Series, Stroke

Span = tuple[float, float]
_DOT_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])
_BRAILLE = np.array([chr(0x2800 + bits) for bits in range(256)])
_SAMPLES = {"line": "⠒⠒", "dashed": "⠂⠂", "points": "●"}
_ASCII_SAMPLES = {"line": "**", "dashed": "..", "points": "o"}


def draw_curves(canvas: Canvas, series: Sequence[Series], xs: Span, ys: Span) -> None:
    """A cell has one colour, so where two curves share cells they take turns."""
    if not canvas.width or not canvas.height:
        return
    theme, shape = canvas.theme, (canvas.height, canvas.width)
    bits = np.zeros(shape, int)
    for curve in sorted(series, key=lambda curve: curve.stroke == "points"):
        dots = _dots(curve, xs, ys, 4 * canvas.height, 2 * canvas.width)
        own = np.einsum("yixj,ij->yx", dots.reshape(shape[0], 4, shape[1], 2), _DOT_BITS)
        is_point = curve.stroke == "points"
        wins = (own > 0) & ((bits == 0) | is_point | (np.arange(canvas.width) % 3 > 0))
        canvas.fg[wins] = theme.line_color(curve.color)
        bits |= own
        if theme.ascii or is_point:
            canvas.chars[wins] = sample(canvas, curve.stroke)[0]
        else:
            canvas.chars[own > 0] = _BRAILLE[bits[own > 0]]


def draw_level(canvas: Canvas, level: float, ys: Span, color: int) -> int:
    """A sparse horizontal line to draw curves over. Returns its row."""
    dot_row = min(int(4 * canvas.height * (ys[1] - level) / (ys[1] - ys[0])), 4 * canvas.height - 1)
    mark = "-" if canvas.theme.ascii else _BRAILLE[_DOT_BITS[dot_row % 4].sum()]
    canvas.text(0, dot_row // 4, f"{mark} " * canvas.width, color)
    return dot_row // 4


def draw_legend(canvas: Canvas, x: int, y: int, series: Sequence[Series]) -> int:
    for curve in series:
        x = canvas.text(x, y, sample(canvas, curve.stroke), canvas.theme.line_color(curve.color))
        x = canvas.text(x, y, f" {curve.label}  ", canvas.theme.ground.muted)
    return x


def sample(canvas: Canvas, stroke: Stroke) -> str:
    return (_ASCII_SAMPLES if canvas.theme.ascii else _SAMPLES)[stroke]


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
