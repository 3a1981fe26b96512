"""What is printed when a class ends."""

from dfc_tui.classroom.record.journal import journal_path
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student


def students_summary(room: Classroom, with_scores: bool) -> list[str]:
    """A line for each student. The screen may still be projected, so scores are optional."""
    students = sorted(room.students.values(), key=lambda student: student.name.casefold())
    return [_line_about(room, student, with_scores) for student in students]


def unsaved_summary(room: Classroom) -> list[str]:
    """The rows that the record lacks, so that they can still be copied from the screen."""
    recorder = room.recorder
    if recorder is None or not recorder.unsaved:
        return []
    return [
        f"{journal_path(recorder.path)} could not be written ({recorder.problem}), and lacks this:",
        *recorder.unsaved_rows().splitlines(),
    ]


def _line_about(room: Classroom, student: Student, with_scores: bool) -> str:
    """Where a student has got to, and what they have done."""
    account = student.account
    if not account.has_come:
        return f"{student.name} (student {student.number}): never came"
    progress = room.progress_of(student)
    parts = [
        "".join(progress.whereabouts),
        f"answers {len(room.ledger.answers_of(account))}",
        f"goals {len(account.goals)}",
    ]
    if with_scores:
        parts.append(f"right {room.ledger.score_of(account).right}")
    for number, lesson in enumerate(room.lessons):
        if progress.has_finished(number):
            parts.append(f"finished {lesson.name}")
    return f"{student.name} (student {student.number}): {', '.join(parts)}"
