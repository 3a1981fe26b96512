"""The roster: where each student is, and for how long."""

from collections import Counter

from rich.cells import set_cell_size

from dfc_tui.classroom.server.names import likeness
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student
from dfc_tui.drawing.canvas import BOLD, PLAIN, Canvas

_COLUMN, _NAME = 40, 13


def draw_roster(canvas: Canvas, room: Classroom, first_line: int, with_scores: bool) -> int:
    """Those who need help come first, and those who are gone last. Returns the first line drawn."""
    base, columns = canvas.theme.base, max(1, canvas.width // _COLUMN)
    height = max(1, canvas.height - 1)

    def urgency(s: Student) -> tuple[bool, bool, bool, str]:
        return s not in room.seats, not s.has_hand_up, not room.is_stuck(s), s.name.casefold()

    students = sorted(room.students.values(), key=urgency)
    if not students:
        canvas.text(1, 1, "Nobody has joined yet.", base.muted)
        return 0
    shown = {s: likeness(set_cell_size(canvas.theme.text(s.name), _NAME)) for s in students}
    alike, twice = Counter(shown.values()), Counter(likeness(s.name) for s in students)
    lines = max(height, -(-len(students) // columns))
    first_line = max(0, min(first_line, lines - height))
    for column in range(min(columns, -(-len(students) // lines))):
        part = canvas.part(column * _COLUMN, 0, _COLUMN, canvas.height)
        part.text(
            1, 0, f"name          lesson, step  {'score' if with_scores else ' time'}", base.muted
        )
        top = column * lines + first_line
        for y, student in enumerate(students[top : top + height], 1):
            tag = f" #{student.number}" * (alike[shown[student]] > 1)
            state = _state(room, student, is_twice=twice[likeness(student.name)] > 1)
            _draw_student(part.part(0, y, _COLUMN, 1), room, student, tag, state, with_scores)
    if lines > height:
        canvas.text_right(canvas.width - 1, 0, "↑ ↓", base.accent)
    return first_line


def _state(room: Classroom, student: Student, is_twice: bool) -> str:
    """One word for the roster. To be done is to have finished the class's lesson."""
    states = {
        "gone": student not in room.seats,
        "hand": student.has_hand_up,
        "twice": is_twice,
        "stuck": room.is_stuck(student),
        "done": student.has_finished(room.lessons, room.opening[0]),
    }
    return next((name for name, holds in states.items() if holds), "")


def _draw_student(
    line: Canvas, room: Classroom, student: Student, tag: str, state: str, with_score: bool
) -> None:
    """`tag` tells apart names that look alike."""
    base, needs_help = line.theme.base, state in ("hand", "stuck")
    color = base.error if needs_help else base.muted if state == "gone" else base.text
    name = line.part(1, 0, _NAME - len(tag), 1)
    end = min(name.text(0, 0, student.name, color, BOLD if needs_help else PLAIN), name.width)
    line.text(1 + end, 0, tag, base.accent)
    lesson, step = student.whereabouts(room.lessons)
    end = line.part(15, 0, 14 - len(step), 1).text(0, 0, lesson, color)
    line.text(15 + min(end, 14 - len(step)), 0, step, color)
    if with_score:
        line.text_right(34, 0, "{}/{}".format(*student.score(room.lessons)), color)
    elif state != "gone":
        minutes, seconds = divmod(int(room.clock - student.since), 60)
        line.text_right(34, 0, f"{minutes}:{seconds:02}" if minutes < 10 else f"{minutes}m", color)
    line.text(35, 0, state, color, BOLD)
