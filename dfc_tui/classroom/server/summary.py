"""What is printed when a class ends."""

from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student


def students_summary(room: Classroom, with_scores: bool) -> list[str]:
    """A line for each student. The screen may still be projected, so scores are optional."""
    students = sorted(room.students.values(), key=lambda student: student.name.casefold())
    return [_line_about(room, student, with_scores) for student in students]


def unsaved_summary(room: Classroom) -> list[str]:
    """The rows that the record lacks, so that they can still be copied from the screen."""
    record = room.record
    if record is None or not record.unsaved:
        return []
    return [
        f"{record.path} could not be written ({record.problem}), and lacks these rows:",
        *record.text_of(record.unsaved).splitlines(),
    ]


def _line_about(room: Classroom, student: Student, with_scores: bool) -> str:
    progress = room.progress_of(student)
    answers = [choice for choice in progress.work.answers.values() if choice is not None]
    parts = [
        "".join(progress.whereabouts),
        f"answers {len(answers)}",
        f"goals {len(progress.work.met)}",
    ]
    if with_scores:
        parts.append(f"right {progress.score.right}")
    for number, lesson in enumerate(room.lessons):
        if progress.has_finished(number):
            parts.append(f"finished {lesson.name}")
    return f"{student.name} (student {student.number}): {', '.join(parts)}"
