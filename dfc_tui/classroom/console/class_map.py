"""The phase diagram that a class fills in: measured densities on the predicted map."""

from collections import defaultdict
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from dfc_model import Parameters
from dfc_model.theory.phase_sketch import PhaseSketch
from dfc_model.theory.prediction import bulk_of, prediction_if_any
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.drawing import regions
from dfc_tui.drawing.canvas import Canvas, wrap
from dfc_tui.text.wording import describe

_LEFT, _NOTES = 3, 24
_AXES = ("beta", "rho_star", "length")


def draw_class_map(canvas: Canvas, room: Classroom) -> None:
    """A map holds for one plane: of those like the lesson's, the one that has the most points.

    Where the lesson leaves control off, students move in (α−, β), and otherwise in (ρ*, β).
    """
    theme, groups, lesson = canvas.theme, defaultdict(list), room.lessons[room.opening.lesson]
    uses_control = not lesson.steps or any("rho_star" in step.controls for step in lesson.steps)
    is_plain = lesson.scene.parameters.rho_star == 1 and not uses_control

    def plane_for(road: Parameters) -> Parameters:
        if is_plain and road.rho_star == 1 and not road.entry_rates:
            return regions.without_map_axes(road.without_feedback()).replace(
                alpha_minus=0, alpha_plus=0, rho_star=1
            )
        return regions.without_map_axes(road)

    for student in room.students.values():
        for road, density in student.points.items():
            groups[plane_for(road)].append((road, density))
    planes = [plane_for(lesson.scene.parameters), *groups]
    rates = max(planes, key=lambda key: (key.rho_star == is_plain, len(groups.get(key, ()))))
    is_plain = rates.rho_star == 1
    plane = canvas.part(
        _LEFT, 0, min(canvas.width - _LEFT - _NOTES, 4 * canvas.height), canvas.height - 1
    )
    if plane.width < 2 or plane.height < 2:
        return
    plane.bg[:] = theme.base.road
    if prediction_if_any(rates) is not None:
        names = _names(rates, plane.width, plane.height * theme.rows_per_line)
        regions.draw_regions(plane, names)
        regions.draw_region_labels(plane, names)
    framed = canvas.part(0, 0, _LEFT + plane.width, canvas.height)
    regions.draw_plane_axes(framed, _LEFT, plane.height, "α−" if is_plain else "ρ*")
    cells = defaultdict(list)
    for road, density in groups[rates]:
        placed = road.replace(rho_star=min(road.alpha_minus, 1)) if is_plain else road
        cells[regions.cell_of(plane, placed)].append(density)
    for cell, densities in cells.items():
        regions.draw_marker(plane, *cell, str(min(round(10 * float(np.mean(densities))), 9)))
    notes = _notes(rates, groups[rates], sum(map(len, groups.values())))
    for y, line in enumerate(wrap(notes, _NOTES - 3, theme)):
        canvas.text(_LEFT + plane.width + 2, y, line)


@lru_cache(maxsize=4)
def _names(rates: Parameters, columns: int, rows: int) -> NDArray[np.str_]:
    if rates.rho_star == 1:
        alphas, betas = ((np.arange(count) + 0.5) / count for count in (columns, rows))
        limits = [bulk_of(rates).outflow_limit(beta) for beta in betas[::-1].tolist()]
        return np.array(
            [[bulk.plain(x, beta, "-").phase for x in alphas.tolist()] for beta, bulk in limits]
        )
    sketch = PhaseSketch(rates, columns, rows)
    sketch.work()
    return sketch.names[::-1]


def _notes(rates: Parameters, points: list[tuple[Parameters, float]], total: int) -> str:
    predicted = (
        (getattr(prediction_if_any(road), "density", None), found) for road, found in points
    )
    gaps = [abs(found - expected) for expected, found in predicted if expected is not None]
    road = "Without control." if rates.rho_star == 1 else describe(rates, _AXES)
    others = f", and {total - len(points)} at other rates" * (total > len(points))
    notes = [road, "Each digit is a student's measured density, in tenths."]
    notes.append(f"Points: {len(points)}{others}.")
    if gaps:
        notes.append(f"Mean gap from the theory: {np.mean(gaps):.3f}.")
    return "\n\n".join(notes)
