"""A ring's flow against density, with the places of the open road's two parts on it."""

from collections.abc import Sequence

import numpy as np

from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.curves import draw_curves, point_marks
from dfc_tui.drawing.figures import Series


def draw_road_on_the_curve(
    plane: Canvas, top: float, curve: Series | None, road: tuple[float, float, float] | None
) -> None:
    """`road` has the densities of its two parts, and its current. What is None is hidden."""
    if curve is not None:
        draw_curves(plane, [curve], (0, 1), (0, top))
        _caption(plane, "current J on a ring", "on a ring", "ring")
    if road is not None:
        upstream, downstream, current = road
        row = min(int((1 - current / top) * plane.height), plane.height - 1)
        _draw_parts(plane, row, _column(plane, upstream), _column(plane, downstream))


def draw_ring_points(
    plane: Canvas, top: float, theory: Series | None, points: Sequence[tuple[float, float]]
) -> None:
    """The theory, if there is one to show, and the points that the user has measured."""
    height = plane.height
    densities = [density for density, _ in points]
    currents = [current for _, current in points]
    curves = [theory] if theory else []
    draw_curves(plane, curves, (0, 1), (0, top))
    if theory:
        currents = _on_the_curve_if_near(densities, currents, theory, dot=top / (4 * height))
    color = plane.theme.line_color(1)
    for x, current in zip(densities, currents, strict=True):
        # Half a line is the finest that a solid mark can be placed.
        half_lines = min(int(2 * height * (1 - current / top)), 2 * height - 1)
        row, half = divmod(half_lines, 2)
        plane.text(_column(plane, x), row, "▀▄"[half], color)
    # The legend is in the points' colour and has no sample, which would pass for a point.
    label = plane.first_fit("your points", "yours", width=plane.width // 3)
    plane.text_right(plane.width, 0, label, color)


def _on_the_curve_if_near(
    densities: list[float], currents: list[float], theory: Series, dot: float
) -> list[float]:
    """A mark is two dots high, so a gap of under one dot could otherwise look like two."""
    expected = np.interp(densities, *theory.arrays()).tolist()
    pairs = zip(currents, expected, strict=True)
    return [curve if abs(current - curve) < dot else current for current, curve in pairs]


def draw_flow_axes(
    canvas: Canvas, left: int, height: int, peak: float, density: float | None, symbol: str
) -> tuple[Canvas, float]:
    """The plane, with a line at `density`, and the current at its top edge.

    The `peak` lies in the middle of the first line, beside its label.
    """
    theme = canvas.theme
    muted = theme.base.muted
    plane = canvas.part(left, 0, canvas.width - left, height)
    top = peak * height / (height - 0.5)
    plane.bg[:] = theme.base.road
    canvas.text(0, 0, f"{peak:.2f}".removeprefix("0")[:left], muted)
    if height > 2:
        canvas.text(1, height // 2, "J", muted)
    canvas.text(1, height - 1, "0", muted)
    canvas.text(left, height, "0", muted)
    canvas.text_right(canvas.width, height, "1", muted)
    if plane.width >= 20:  # on the side where the symbol is not
        is_left = density is None or density >= 0.5
        canvas.text(left + 2 if is_left else canvas.width - 9, height, "density", muted)
    if density is None:
        return plane, top
    faint = theme.base.faint if theme.colors else None
    for y in range(height):
        plane.text(_column(plane, density), y, ":" if theme.ascii else "┊", faint)
    column = min(_column(plane, density), plane.width - canvas.measure(symbol))
    canvas.text(left + column, height, symbol, theme.base.accent)
    return plane, top


def _column(plane: Canvas, density: float) -> int:
    return min(int(density * plane.width), plane.width - 1)


def _caption(plane: Canvas, *wordings: str) -> None:
    text = plane.first_fit(*wordings, width=plane.width // 2)
    plane.text_right(plane.width, 0, text, plane.theme.base.muted)


def _draw_parts(plane: Canvas, row: int, upstream: int, downstream: int) -> None:
    """Each label stands under its mark, or over it on the last line."""
    color = plane.theme.line_color(1)
    mark = point_marks(plane)[0]
    beside = row + 1 if row + 1 < plane.height else row - 1
    is_close = abs(upstream - downstream) < 6
    labels = {upstream: "this road"} if is_close else {upstream: "start", downstream: "end"}
    for column, label in labels.items():
        plane.text(min(max(column - 1, 0), plane.width - len(label)), beside, label, color)
    for column in (upstream, downstream):
        plane.text(column, row, mark, color, BOLD)
