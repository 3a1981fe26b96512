"""The phase diagram that a class fills in: measured densities on the predicted map."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dfc_model import Parameters
from dfc_model.model.parameters import SETTABLE
from dfc_model.theory.phase_diagram import PHASE_DIAGRAM
from dfc_model.theory.phase_sketch import MapPlane
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.drawing import regions
from dfc_tui.drawing.canvas import Canvas, wrap
from dfc_tui.text.wording import describe

_LEFT = 3
_NOTES_WIDTH = 24
_AXES = ("beta", "rho_star", "length")


class _Point(NamedTuple):
    parameters: Parameters
    density: float


def draw_class_map(canvas: Canvas, room: Classroom) -> None:
    """A map holds for one plane: of those like the lesson's, the one that has the most points."""
    lesson = room.lessons[room.opening.lesson]
    moves_threshold = not lesson.steps or any("rho_star" in step.controls for step in lesson.steps)

    def plane_of(parameters: Parameters) -> MapPlane:
        """A threshold that stays at 1 leaves control off, too."""
        never_acts = parameters.rho_star == 1 and not moves_threshold and not parameters.entry_rates
        return MapPlane.of(parameters, is_plain=never_acts or not parameters.has_feedback)

    points: dict[MapPlane, list[_Point]] = defaultdict(list)
    for student in room.students.values():
        for parameters, density in student.points.items():
            points[plane_of(parameters)].append(_Point(parameters, density))
    total = sum(map(len, points.values()))
    own = plane_of(lesson.scene.parameters)
    alike = [plane for plane in (own, *points) if plane.is_plain == own.is_plain]
    plane = max(alike, key=lambda plane: len(points[plane]))

    width = min(canvas.width - _LEFT - _NOTES_WIDTH, 4 * canvas.height)
    if width < 2 or canvas.height < 3:
        return
    _draw_plane(canvas.part(0, 0, _LEFT + width, canvas.height), plane, points[plane])
    notes = _notes(plane, points[plane], total)
    for y, line in enumerate(wrap(notes, _NOTES_WIDTH - 3, canvas.theme)):
        canvas.text(_LEFT + width + 2, y, line)


def _draw_plane(framed: Canvas, plane: MapPlane, points: list[_Point]) -> None:
    canvas = framed.part(_LEFT, 0, framed.width - _LEFT, framed.height - 1)
    canvas.bg[:] = canvas.theme.base.road
    if PHASE_DIAGRAM.covers(plane.parameters):
        names = _names(plane, canvas.width, canvas.height * canvas.theme.rows_per_line)
        regions.draw_regions(canvas, names)
        regions.draw_region_labels(canvas, names)
    regions.draw_plane_axes(framed, _LEFT, canvas.height, SETTABLE[plane.across].symbol)
    cells = defaultdict(list)
    for parameters, density in points:
        cells[regions.cell_of(canvas, *plane.place_of(parameters))].append(density)
    for (row, column), densities in cells.items():
        tenths = min(round(10 * float(np.mean(densities))), 9)
        regions.draw_marker(canvas, row, column, str(tenths))


@lru_cache(maxsize=4)
def _names(plane: MapPlane, columns: int, rows: int) -> NDArray[np.str_]:
    sketch = plane.sketch(columns, rows)
    sketch.work()
    return sketch.names[::-1]


def _notes(plane: MapPlane, points: list[_Point], total: int) -> str:
    """What the class's map shows, and how far its points lie from the theory."""
    gaps = []
    for parameters, density in points:
        prediction = PHASE_THEORY.answer_if_any(parameters)
        if prediction is not None and prediction.density is not None:
            gaps.append(abs(density - prediction.density))
    elsewhere = total - len(points)
    others = f", and {elsewhere} at other rates" if elsewhere else ""
    notes = [
        "Without control." if plane.is_plain else describe(plane.parameters, _AXES),
        "Each digit is a student's measured density, in tenths.",
        f"Points: {len(points)}{others}.",
    ]
    if gaps:
        notes.append(f"Mean gap from the theory: {np.mean(gaps):.3f}.")
    return "\n\n".join(notes)
