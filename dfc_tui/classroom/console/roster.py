"""The roster: where each student is, and for how long."""

from dfc_tui.classroom.room import Classroom
from dfc_tui.classroom.students import Student
from dfc_tui.drawing.canvas import BOLD, PLAIN, Canvas

_COLUMN = 40


def draw_roster(canvas: Canvas, room: Classroom, first_line: int) -> int:
    """Those who are stuck come first, and those who are gone last. Returns the first line drawn."""
    ground, columns, height = (
        canvas.theme.ground,
        max(1, canvas.width // _COLUMN),
        max(1, canvas.height - 1),
    )
    students = sorted(
        room.students.values(),
        key=lambda s: (s not in room.seats, not s.is_stuck, s.name.casefold()),
    )
    if not students:
        canvas.text(1, 1, "Nobody has joined yet.", ground.muted)
        return 0
    lines = max(height, -(-len(students) // columns))
    first_line = max(0, min(first_line, lines - height))
    for column in range(min(columns, -(-len(students) // lines))):
        part = canvas.part(column * _COLUMN, 0, _COLUMN, canvas.height)
        part.text(1, 0, "name          lesson, step   time", ground.muted)
        top = column * lines + first_line
        for y, student in enumerate(students[top : top + height], 1):
            _draw_student(part.part(0, y, _COLUMN, 1), room, student)
    if lines > height:
        canvas.text_right(canvas.width, 0, "↑ ↓", ground.accent)
    return first_line


def _draw_student(line: Canvas, room: Classroom, student: Student) -> None:
    ground, place, is_here = line.theme.ground, student.place, student in room.seats
    is_stuck = is_here and student.is_stuck
    color = ground.error if is_stuck else ground.text if is_here else ground.muted
    line.part(1, 0, 13, 1).text(0, 0, student.name, color, BOLD if is_stuck else PLAIN)
    lesson = None if place.lesson is None else room.lessons[place.lesson]
    if lesson and lesson.steps:
        step = f" {place.step + 1}/{len(lesson.steps)}"
        end = line.part(15, 0, 14 - len(step), 1).text(0, 0, lesson.name, color)
        line.text(15 + min(end, 14 - len(step)), 0, step, color)
    else:
        line.text(15, 0, "free play", ground.muted)
    if is_here:
        minutes, seconds = divmod(int(student.seconds_on_step), 60)
        line.text_right(34, 0, f"{minutes}:{seconds:02}" if minutes < 10 else f"{minutes}m", color)
    line.text(35, 0, "stuck" if is_stuck else "" if is_here else "gone", color, BOLD)
