"""What stands around a space-time diagram: its legend, its margin and its axis."""

from collections.abc import Sequence

import numpy as np

from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.cars_view import draw_cars_legend
from dfc_tui.drawing.curves import ticks
from dfc_tui.drawing.density_view import draw_density_legend


def draw_rate(canvas: Canvas, x: int, y: int, is_plus: Sequence[bool]) -> None:
    """The entry rate in the rows of one line, in the colour of the cars it lets in."""
    theme = canvas.theme
    if len(set(is_plus)) > 1:
        canvas.text(x, y, "±", theme.ground.muted)
    elif is_plus:
        canvas.text(x, y, "+" if is_plus[0] else "−", theme.cars[is_plus[0]], BOLD)


def draw_legend(canvas: Canvas, has_cars: bool, is_paired: bool) -> None:
    if has_cars:
        draw_cars_legend(canvas, is_paired)
    else:
        draw_density_legend(canvas)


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
