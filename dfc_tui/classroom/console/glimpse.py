"""One student's own road, on the teacher's screen."""

import numpy as np

from dfc_model import Parameters
from dfc_model.model.parameters import ENDS
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.cars_view import draw_cars
from dfc_tui.drawing.density_view import draw_density
from dfc_tui.drawing.diagram_rows import LEVELS
from dfc_tui.text.wording import describe


def draw_glimpse(canvas: Canvas, room: Classroom, student: Student) -> None:
    theme, glimpse, place = canvas.theme, student.glimpse, student.place
    where = "".join(student.whereabouts(room.lessons))
    canvas.text(1, 0, f"The road of {student.name}: {where}", emphasis=BOLD)
    if glimpse is None or student not in room.seats:
        canvas.text(1, 1, "Waiting for it." if student in room.seats else "Gone.", theme.base.muted)
        return
    road, is_ring = Parameters(**place.parameters), place.ring is not None
    canvas.text(1, 1, f"ring at {place.ring}, " * is_ring + describe(road, ENDS if is_ring else ()))
    canvas.text(1, 2, glimpse.status, theme.base.muted)
    sites, per_line = glimpse.rows.shape[2], theme.rows_per_line
    width = min(
        canvas.width - 2, -(-sites // theme.sites_per_column) if sites > canvas.width - 2 else sites
    )
    lines = min(len(glimpse.rows) // per_line, canvas.height - 3)
    for y in range(lines if width > 0 else 0):
        rows = glimpse.rows[(y - lines) * per_line :][:per_line]
        line = canvas.part(1, 3 + y, width, 1)
        if glimpse.has_cars and sites <= width * theme.sites_per_column:
            draw_cars(line, rows[:, 0])
        elif glimpse.has_cars:
            draw_density(line, (rows[:, 0] > 0).astype(float), np.zeros((len(rows), sites)))
        else:
            draw_density(line, rows[:, 0] / LEVELS, rows[:, 1] / LEVELS)
