"""What stands around a space-time diagram: its legend, its margin and its axis."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dfc_model import Parameters
from dfc_model.basics.arrays import Bools
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.cars_view import draw_cars_legend
from dfc_tui.drawing.curves import ticks
from dfc_tui.drawing.density_view import draw_density_legend
from dfc_tui.drawing.theme import Theme

_UNITS = {0: "", 3: "k", 6: "M", 9: "G"}


class Mark(NamedTuple):
    """`distance` is in sites from the entrance."""

    distance: float
    glyph: str
    label: str
    color: int


def draw_rate(canvas: Canvas, x: int, y: int, is_plus: Sequence[bool]) -> None:
    """The entry rate in the rows of one line, in the colour of the cars it lets in."""
    theme = canvas.theme
    minus_color, plus_color, _, _ = theme.cars
    if len(set(is_plus)) > 1:
        canvas.text(x, y, "±", theme.base.muted)
    elif any(is_plus):
        canvas.text(x, y, "+", plus_color, BOLD)
    elif is_plus:  # a line may have no rows yet
        canvas.text(x, y, "−", minus_color, BOLD)


def draw_diagram_legend(
    canvas: Canvas, roads: int | None, is_paired: bool, has_regimes: bool
) -> None:
    """`roads` is how many are in the density that is shown, and None where cars are."""
    if roads is None:
        draw_cars_legend(canvas, is_paired, has_regimes)
    else:
        draw_density_legend(canvas, roads)


def bottleneck_mark(parameters: Parameters, theme: Theme) -> Mark:
    site = parameters.bottleneck_place
    base = theme.base
    if parameters.bottleneck == 1:
        return Mark(site, "○", "green", theme.line_color(2))
    return Mark(site, "◆", "bottleneck" if parameters.bottleneck else "red", base.error)


def draw_site_axis(canvas: Canvas, first: int, count: int, marks: Sequence[Mark]) -> None:
    """Label `count` sites from index `first`. Marks come before the numbers."""
    width = canvas.width
    canvas.rule(0, 0)
    taken = np.zeros(width + 1, bool)

    by_column = {}
    for mark in marks:
        if first <= mark.distance <= first + count:
            x = min(int((mark.distance - first) / count * width), width - 1)
            by_column[x] = mark
    _draw_marks(canvas, by_column, taken)

    inner = (round(site) for site in ticks(first + 1, first + count, width // 10) if site % 1 == 0)
    for site in (first + 1, first + count, *inner):
        middle = int((site - 0.5 - first) / count * width)
        _draw_number_if_free(canvas, middle, str(site), taken)


def _draw_marks(canvas: Canvas, by_column: dict[int, Mark], taken: Bools) -> None:
    """All glyphs first. Then each label goes to the right of its glyph, or the left, or nowhere."""
    for x, mark in by_column.items():
        canvas.text(x, 0, mark.glyph, mark.color)
        taken[x] = True
    for x, mark in by_column.items():
        size = len(mark.label) + 1
        for left, text in ((x + 1, f" {mark.label}"), (x - size, f"{mark.label} ")):
            if 0 <= left <= canvas.width - size and not taken[left : left + size].any():
                canvas.text(left, 0, text, mark.color)
                taken[left : left + size] = True
                break


def _draw_number_if_free(canvas: Canvas, middle: int, label: str, taken: Bools) -> None:
    """It needs a free column on either side."""
    size = len(label)
    x = max(0, min(middle - size // 2, canvas.width - size))
    if not taken[max(x - 1, 0) : x + size + 1].any():
        canvas.text(x, 0, label, canvas.theme.base.muted)
        taken[x : x + size] = True


def time_labels(times: Sequence[float], width: int) -> list[str]:
    """Labels of at most `width` characters, exact to a tenth of the gaps between the times.

    So the time between two can be read off. Where no unit makes them fit, the leading digits
    give way to an ellipsis. A label that would repeat an earlier one is empty.
    """
    gaps = [later - earlier for earlier, later in pairwise(sorted(set(times)))]
    smallest_gap = min(gaps, default=10)
    last_place = math.floor(math.log10(max(smallest_gap, 0.01) / 10) + 1e-9)
    last_place = min(max(last_place, -2), 12)
    if smallest_gap >= 4:
        last_place = max(last_place, 0)

    labels = _rounded_labels(times, last_place, width)
    while not _can_be_told_apart(labels, times, width):  # as after a change of speed
        last_place += 1
        labels = _rounded_labels(times, last_place, width)
    labels = [_last_characters(label, width) for label in labels]
    return ["" if label in labels[:index] else label for index, label in enumerate(labels)]


def _rounded_labels(times: Sequence[float], last_place: int, width: int) -> list[str]:
    """In the first unit that fits. If none does, in the one that needs the fewest decimals."""

    def in_unit(power: int) -> list[str]:
        decimals = max(0, power - last_place)
        return [f"{time / 10**power:.{decimals}f}{_UNITS[power]}" for time in times]

    for power in _UNITS:
        if all(len(label) <= width for label in in_unit(power)):
            return in_unit(power)
    return in_unit(max(power for power in _UNITS if power <= max(last_place, 0)))


def _can_be_told_apart(labels: list[str], times: Sequence[float], width: int) -> bool:
    """Whether the digits that an ellipsis leaves still show the time between any two labels."""
    longest = max(labels, key=len, default="")
    if len(longest) <= width or width < 3:
        return True
    whole_digits = len(f"{max(times):.0f}")
    dropped_digits = len(longest) - width + 1
    is_in_the_largest_unit = "G" in longest  # so rounding further would not help
    return is_in_the_largest_unit or max(times) - min(times) < 10 ** (whole_digits - dropped_digits)


def _last_characters(label: str, width: int) -> str:
    return label if len(label) <= width else "…" + label[1 - width :]
