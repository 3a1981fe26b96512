"""The roster: where each student is, and for how long."""

import math
from collections import Counter

from dfc_tui.classroom.names import likeness
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student
from dfc_tui.drawing.canvas import BOLD, PLAIN, Canvas
from dfc_tui.text.wording import elided

_SHORTEST_NAME = 13
_LESSON = 14
_STATE = 22  # the column after the name at which a student's state begins
_BESIDE_THE_NAME = 27


def draw_roster(canvas: Canvas, room: Classroom, first_line: int, with_scores: bool) -> int:
    """List the students, those who need help first. Returns the first line that is drawn."""
    base = canvas.theme.base
    students = sorted(room.students.values(), key=lambda student: _urgency(room, student))
    if not students:
        canvas.text(1, 1, "Nobody has joined yet.", base.muted)
        return 0
    height = max(1, canvas.height - 1)
    most_columns = max(1, canvas.width // (_SHORTEST_NAME + _BESIDE_THE_NAME))
    columns = min(most_columns, math.ceil(len(students) / height))
    longest = max(canvas.measure(student.name) + len(f" #{student.number}") for student in students)
    name_width = max(_SHORTEST_NAME, min(longest, canvas.width // columns - _BESIDE_THE_NAME))
    width = name_width + _BESIDE_THE_NAME

    as_drawn = {s: likeness(elided(canvas.theme.text(s.name), name_width)) for s in students}
    drawn_alike = Counter(as_drawn.values())
    named_alike = Counter(likeness(student.name) for student in students)

    lines = max(height, math.ceil(len(students) / columns))
    first_line = max(0, min(first_line, lines - height))
    last_heading = "score" if with_scores else " time"
    heading = f"{'name':{name_width}} lesson, step  {last_heading}"
    for column in range(math.ceil(len(students) / lines)):
        left = column * width
        canvas.text(left + 1, 0, heading, base.muted)
        top = column * lines + first_line
        for y, student in enumerate(students[top : top + height], 1):
            tag = f" #{student.number}" if drawn_alike[as_drawn[student]] > 1 else ""
            state = _state(room, student, is_twice=named_alike[likeness(student.name)] > 1)
            _draw_student(canvas.part(left, y, width, 1), room, student, tag, state, with_scores)
    if lines > height:
        canvas.text_right(canvas.width - 1, 0, "↑ ↓", base.accent)
    return first_line


def _urgency(room: Classroom, student: Student) -> tuple[bool, bool, bool, str]:
    is_gone = student not in room.seats
    return is_gone, not student.has_hand_up, not room.is_stuck(student), student.name.casefold()


def _state(room: Classroom, student: Student, is_twice: bool) -> str:
    """One word for the roster. To be done is to have finished the class's lesson."""
    states = {
        "away": not student.account.has_come,
        "gone": student not in room.seats,
        "hand": student.has_hand_up,
        "twice": is_twice and not student.account.is_listed,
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
    is_here = student in room.seats
    color = base.error if needs_help else base.text
    if not is_here:
        color = base.muted
    progress = room.progress_of(student)

    name_width = max(line.width - _BESIDE_THE_NAME, _SHORTEST_NAME)
    name = elided(line.theme.text(student.name), name_width - len(tag))
    end = line.text(1, 0, name, color, BOLD if needs_help else PLAIN)
    line.text(end, 0, tag, base.accent)
    line = line.part(name_width, 0, _BESIDE_THE_NAME, 1)

    lesson_name, step = progress.whereabouts
    lesson = line.part(2, 0, _LESSON - len(step), 1)
    end = lesson.text(0, 0, lesson_name, color)
    line.text(2 + min(end, lesson.width), 0, step, color)

    if with_score:
        right, answered = room.ledger.score_of(student.account)
        line.text_right(_STATE - 1, 0, f"{right}/{answered}", color)
    elif is_here:
        minutes, seconds = divmod(int(room.clock - student.since), 60)
        waited = f"{minutes}:{seconds:02}" if minutes < 10 else f"{minutes}m"
        line.text_right(_STATE - 1, 0, waited, color)
    line.text(_STATE, 0, state, color, BOLD)
