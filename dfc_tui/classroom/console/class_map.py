"""The phase diagram that a class fills in: measured densities on the predicted map."""

from collections import defaultdict
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from dfc_model import Parameters
from dfc_model.theory.phase_sketch import PhaseSketch
from dfc_model.theory.prediction import prediction_if_any
from dfc_tui.classroom.room import Classroom
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas, wrap
from dfc_tui.drawing.palettes import BLACK, WHITE
from dfc_tui.drawing.regions import (
    cell_of,
    draw_plane_axes,
    draw_region_labels,
    draw_regions,
    plane_of,
)
from dfc_tui.text.wording import describe

_LEFT, _NOTES = 3, 24


def draw_class_map(canvas: Canvas, room: Classroom) -> None:
    """A map holds for one pair of entry rates: the pair that has the most points."""
    theme, groups = canvas.theme, defaultdict(list)
    for student in room.students.values():
        for road, density in student.points.items():
            groups[plane_of(road)].append((road, density))
    opening = plane_of(room.lessons[room.opening[0]].scene.parameters)
    rates = max([opening, *groups], key=lambda key: len(groups.get(key, ())))
    plane = canvas.part(
        _LEFT, 0, min(canvas.width - _LEFT - _NOTES, 4 * canvas.height), canvas.height - 1
    )
    if plane.width < 2 or plane.height < 2:
        return
    plane.bg[:] = theme.ground.road
    if prediction_if_any(rates) is not None:
        names = _names(rates, plane.width, plane.height * theme.rows_per_line)
        draw_regions(plane, names)
        draw_region_labels(plane, names)
    draw_plane_axes(canvas.part(0, 0, _LEFT + plane.width, canvas.height), _LEFT, plane.height)
    cells = defaultdict(list)
    for road, density in groups[rates]:
        cells[cell_of(plane, road)].append(density)
    for (row, column), densities in cells.items():
        digit = str(min(round(10 * float(np.mean(densities))), 9))
        plane.text(column, row, digit, WHITE.get(theme.colors), BOLD if theme.colors else REVERSE)
        plane.bg[row, column] = BLACK.get(theme.colors, plane.bg[row, column])
    notes = _notes(rates, groups[rates], sum(map(len, groups.values())))
    for y, line in enumerate(wrap(notes, _NOTES - 3, theme)):
        canvas.text(_LEFT + plane.width + 2, y, line)


@lru_cache(maxsize=4)
def _names(rates: Parameters, columns: int, rows: int) -> NDArray[np.str_]:
    sketch = PhaseSketch(rates, columns, rows)
    sketch.work()
    return sketch.names[::-1]


def _notes(rates: Parameters, points: list[tuple[Parameters, float]], total: int) -> str:
    predicted = (
        (getattr(prediction_if_any(road), "density", None), found) for road, found in points
    )
    gaps = [abs(found - expected) for expected, found in predicted if expected is not None]
    notes = [
        describe(rates, ("beta", "rho_star", "length")),
        "Each digit is a student's measured density, in tenths.",
        f"Points: {len(points)}"
        + f", and {total - len(points)} at other rates" * (total > len(points))
        + ".",
    ]
    return "\n\n".join(
        notes + [f"Mean gap from the theory: {np.mean(gaps or [0]):.3f}."] * bool(gaps)
    )
