"""What stands around a space-time diagram: its legend, its margin and its axis."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dfc_model import Parameters
from dfc_model.basics.arrays import Bools
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.cars_view import draw_cars_legend
from dfc_tui.drawing.curves import ticks
from dfc_tui.drawing.density_view import draw_density_legend
from dfc_tui.drawing.theme import Theme

_UNITS = {1: "", 10**3: "k", 10**6: "M", 10**9: "G"}
_LINES_PER_LABEL = 1.7  # at least
_LIGHTS = {0.0: "red", 1.0: "green"}
SEEN_COLOR = 1
"""Of the detector, and of what the controller sees."""
TWIN_COLOR = 3
PREDICTED_SHOCK = "predicted shock"
MARK_GLYPHS = {PREDICTED_SHOCK: "▲", "bottleneck": "◆", "red": "◆", "green": "○", "detector": "]"}


class Mark(NamedTuple):
    """One of MARK_GLYPHS, `distance` sites from the entrance. A detector reaches from `begin`."""

    name: str
    distance: float
    begin: float | None = None


def mark_color(name: str, theme: Theme) -> int:
    colors = {
        PREDICTED_SHOCK: theme.base.accent,
        "green": theme.line_color(2),
        "detector": theme.line_color(SEEN_COLOR),
    }
    return colors.get(name, theme.base.error)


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
    canvas: Canvas, roads: int | None, is_paired: bool, has_regimes: bool, has_path: bool = False
) -> None:
    """`roads` is how many are in the density that is shown, and None where cars are."""
    if roads is None:
        draw_cars_legend(canvas, is_paired, has_regimes)
    else:
        draw_density_legend(canvas, roads, has_path)


def bottleneck_mark(parameters: Parameters) -> Mark:
    return Mark(_LIGHTS.get(parameters.bottleneck, "bottleneck"), parameters.bottleneck_place)


def detector_marks(parameters: Parameters) -> list[Mark]:
    """The detector's mark, or no mark if it counts the whole road."""
    detector = parameters.ends.detector
    if detector.is_whole_road:
        return []
    return [Mark("detector", detector.last_bond - 0.5, detector.first_bond + 0.5)]


def draw_site_axis(
    canvas: Canvas,
    first: int,
    count: int,
    marks: Sequence[Mark],
    length: int = 0,
    is_ring: bool = False,
) -> None:
    """Label `count` sites from index `first`. Marks come first, then numbers, and then the
    marks' names. With the road's `length`, its ends are named where they are in view.
    """
    width = canvas.width
    canvas.rule(0, 0)
    taken = np.zeros(width + 1, bool)

    def column(distance: float) -> int:
        return min(max(int((distance - first) / count * width), 0), width - 1)

    by_column = {}
    for mark in marks:
        if mark.begin is not None and mark.begin <= first + count and mark.distance >= first:
            left = column(mark.begin)
            color = mark_color(mark.name, canvas.theme)
            canvas.text(left, 0, "━" * (column(mark.distance) + 1 - left), color)
            if mark.begin >= first:
                canvas.text(left, 0, "[", color)
                taken[left] = True
        if first <= mark.distance <= first + count:
            by_column[column(mark.distance)] = mark
    _draw_glyphs(canvas, by_column, taken)

    if length:
        _draw_label_if_free(canvas, 0, f"site {first + 1}", taken)
    if first + count == length:
        end = f"{length} → 1" if is_ring else f"{length} out"
        _draw_label_if_free(canvas, width, canvas.theme.text(end), taken)
    inner = (round(site) for site in ticks(first + 1, first + count, width // 9) if site % 1 == 0)
    for site in (first + 1, first + count, *inner):
        middle = int((site - 0.5 - first) / count * width)
        _draw_label_if_free(canvas, middle, str(site), taken)
    _draw_names(canvas, by_column, taken)


def _draw_glyphs(canvas: Canvas, by_column: dict[int, Mark], taken: Bools) -> None:
    """Draw each mark. A shock gets its site's number, and an obstacle its name."""
    for x, mark in by_column.items():
        canvas.text(x, 0, MARK_GLYPHS[mark.name], mark_color(mark.name, canvas.theme))
        taken[x] = True
    for x, mark in by_column.items():
        is_shock = mark.name == PREDICTED_SHOCK
        word, gap = (f"{mark.distance:.0f}", "") if is_shock else (mark.name, " ")
        _draw_beside(canvas, mark, [(x + 1, gap + word), (x - len(word + gap), word + gap)], taken)


def _draw_names(canvas: Canvas, by_column: dict[int, Mark], taken: Bools) -> None:
    """Name the shock, where the numbers have left room for that."""
    for x, mark in by_column.items():
        if mark.name == PREDICTED_SHOCK:
            after = x + 1 + len(f"{mark.distance:.0f}")
            places = [(after, f" {word} ") for word in (mark.name, "shock")]
            _draw_beside(canvas, mark, [*places, (x - len(" shock "), " shock ")], taken)


def _draw_beside(canvas: Canvas, mark: Mark, places: list[tuple[int, str]], taken: Bools) -> None:
    """Draw the first of these texts whose columns are free."""
    for left, text in places:
        if 0 <= left <= canvas.width - len(text) and not taken[left : left + len(text)].any():
            canvas.text(left, 0, text, mark_color(mark.name, canvas.theme))
            taken[left : left + len(text)] = True
            return


def _draw_label_if_free(canvas: Canvas, middle: int, label: str, taken: Bools) -> None:
    """Draw a label, if it has a free column on either side."""
    size = len(label)
    x = max(0, min(middle - size // 2, canvas.width - size))
    if not taken[max(x - 1, 0) : x + size + 1].any():
        canvas.text(x, 0, label, canvas.theme.base.muted)
        taken[x : x + size] = True


def time_labels(spans: Sequence[tuple[float, float]], width: int) -> list[str]:
    """For each line, a round and whole time that falls within it, or "" for most lines.

    A line spans the time after its first value, up to its second. Where no unit makes a label fit
    the `width`, its leading digits give way to an ellipsis.
    """
    labels: list[str] = []
    for begin, end in spans:
        step = _round_step(_LINES_PER_LABEL * (end - begin))
        time = math.floor(end / step + 1e-9) * step
        label = time_label(time, step, width) if time > begin + 1e-9 * step else ""
        labels.append("" if label in labels else label)
    return labels


def _round_step(least: float) -> int:
    """1, 2, 5, 10 and so on."""
    power: int = 10 ** math.floor(math.log10(max(least, 1)))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least * (1 - 1e-6))


def time_label(time: int, step: int, width: int) -> str:
    """A time that is a multiple of `step`, in at most `width` characters."""
    exact = [f"{time // size}{unit}" for size, unit in _UNITS.items() if step % size == 0]
    fitting = [label for label in exact if len(label) <= width]
    return fitting[0] if fitting else "…" + exact[-1][1 - width :]
