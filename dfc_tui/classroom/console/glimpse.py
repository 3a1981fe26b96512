"""One student's own road, on the teacher's screen."""

import math

from dfc_model.model.keywords import read_fields
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Glimpse, Student
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.cars_view import draw_cars
from dfc_tui.drawing.density_view import draw_density
from dfc_tui.drawing.diagram_rows import LEVELS
from dfc_tui.text.wording import describe


def draw_glimpse(canvas: Canvas, room: Classroom, student: Student) -> None:
    """Where the student is, their road's parameters and readings, and its latest rows."""
    muted = canvas.theme.base.muted
    where = "".join(room.progress_of(student).whereabouts)
    canvas.text(1, 0, f"The road of {student.name}: {where}", emphasis=BOLD)
    if student not in room.seats:
        canvas.text(1, 1, "Gone.", muted)
        return
    if student.glimpse is None:
        canvas.text(1, 1, "Waiting for it.", muted)
        return
    canvas.text(1, 1, describe(read_fields(student.place.parameters)))
    canvas.text(1, 2, student.glimpse.status, muted)
    _draw_rows(canvas.part(1, 3, canvas.width - 2, canvas.height), student.glimpse)


def _draw_rows(canvas: Canvas, glimpse: Glimpse) -> None:
    """As many of the latest rows as fit."""
    theme = canvas.theme
    if not glimpse.rows.size:
        canvas.text(0, 0, "Their lesson hides it for now.", theme.base.muted)
        return
    sites = glimpse.rows.shape[1]
    columns = sites if sites <= canvas.width else math.ceil(sites / theme.sites_per_column)
    width = min(canvas.width, columns)
    if width == 0:
        return
    per_line = theme.rows_per_line
    lines = min(len(glimpse.rows) // per_line, canvas.height)
    first = len(glimpse.rows) - lines * per_line
    for y, rows in enumerate(glimpse.rows[first:].reshape(lines, per_line, sites)):
        line = canvas.part(0, y, width, 1)
        if not glimpse.has_cars:
            draw_density(line, rows / LEVELS)
        elif sites <= width * theme.sites_per_column:
            draw_cars(line, rows)
        else:
            draw_density(line, (rows > 0).astype(float))
