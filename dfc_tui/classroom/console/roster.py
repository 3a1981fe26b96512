"""The roster: where each student is, and for how long."""

import math
from collections import Counter

from rich.cells import set_cell_size

from dfc_tui.classroom.server.names import likeness
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student
from dfc_tui.drawing.canvas import BOLD, PLAIN, Canvas

_COLUMN = 40
_NAME = 13
_LESSON = 14
_STATE = 35  # the column at which a student's state begins


def draw_roster(canvas: Canvas, room: Classroom, first_line: int, with_scores: bool) -> int:
    """Those who need help come first, and those who are gone last. Returns the first line drawn."""
    base = canvas.theme.base
    students = sorted(room.students.values(), key=lambda student: _urgency(room, student))
    if not students:
        canvas.text(1, 1, "Nobody has joined yet.", base.muted)
        return 0
    as_drawn = {s: likeness(set_cell_size(canvas.theme.text(s.name), _NAME)) for s in students}
    drawn_alike = Counter(as_drawn.values())
    named_alike = Counter(likeness(student.name) for student in students)

    height = max(1, canvas.height - 1)
    columns = max(1, canvas.width // _COLUMN)
    lines = max(height, math.ceil(len(students) / columns))
    first_line = max(0, min(first_line, lines - height))
    last_heading = "score" if with_scores else " time"
    heading = f"name          lesson, step  {last_heading}"
    for column in range(math.ceil(len(students) / lines)):
        left = column * _COLUMN
        canvas.text(left + 1, 0, heading, base.muted)
        top = column * lines + first_line
        for y, student in enumerate(students[top : top + height], 1):
            tag = f" #{student.number}" if drawn_alike[as_drawn[student]] > 1 else ""
            state = _state(room, student, is_twice=named_alike[likeness(student.name)] > 1)
            _draw_student(canvas.part(left, y, _COLUMN, 1), room, student, tag, state, with_scores)
    if lines > height:
        canvas.text_right(canvas.width - 1, 0, "↑ ↓", base.accent)
    return first_line


def _urgency(room: Classroom, student: Student) -> tuple[bool, bool, bool, str]:
    is_gone = student not in room.seats
    return is_gone, not student.has_hand_up, not room.is_stuck(student), student.name.casefold()


def _state(room: Classroom, student: Student, is_twice: bool) -> str:
    """One word for the roster. To be done is to have finished the class's lesson."""
    states = {
        "gone": student not in room.seats,
        "hand": student.has_hand_up,
        "twice": is_twice,
        "stuck": room.is_stuck(student),
        "done": room.progress_of(student).has_finished(room.opening.lesson),
    }
    return next((name for name, holds in states.items() if holds), "")


def _draw_student(
    line: Canvas, room: Classroom, student: Student, tag: str, state: str, with_score: bool
) -> None:
    """`tag` tells apart names that look alike."""
    base = line.theme.base
    needs_help = state in ("hand", "stuck")
    color = {"hand": base.error, "stuck": base.error, "gone": base.muted}.get(state, base.text)
    progress = room.progress_of(student)

    name = line.part(1, 0, _NAME - len(tag), 1)
    end = name.text(0, 0, student.name, color, BOLD if needs_help else PLAIN)
    line.text(1 + min(end, name.width), 0, tag, base.accent)

    lesson_name, step = progress.whereabouts
    lesson = line.part(_NAME + 2, 0, _LESSON - len(step), 1)
    end = lesson.text(0, 0, lesson_name, color)
    line.text(_NAME + 2 + min(end, lesson.width), 0, step, color)

    if with_score:
        line.text_right(_STATE - 1, 0, f"{progress.score.right}/{progress.score.answered}", color)
    elif state != "gone":
        minutes, seconds = divmod(int(room.clock - student.since), 60)
        waited = f"{minutes}:{seconds:02}" if minutes < 10 else f"{minutes}m"
        line.text_right(_STATE - 1, 0, waited, color)
    line.text(_STATE, 0, state, color, BOLD)
