"""Acting on what a seat reports. A student controls that process's input, so nothing is trusted."""

import base64
import time
from contextlib import suppress
from typing import Any

import numpy as np

from dfc_model import Parameters
from dfc_model.model.ranges import UNIT, Range
from dfc_tui.classroom.messages import GLIMPSE_ROWS, GLIMPSE_SITES
from dfc_tui.classroom.server.names import Login
from dfc_tui.classroom.server.room import Classroom, TakenSeat
from dfc_tui.classroom.server.students import Glimpse, Student
from dfc_tui.drawing.cars_view import FOLLOWED
from dfc_tui.lessons.toml_table import one_line

_MOST_POINTS = 100
_GUESS_SECONDS = 2.0


def handle_report(room: Classroom, seat: TakenSeat, report: Any) -> None:
    """A report that is malformed in any way is dropped."""
    if (student := room.student_on(seat)) is None:
        return
    with suppress(ValueError, TypeError, LookupError, AttributeError):
        _HANDLERS[report["kind"]](room, student, report)
        room.update_seats()


def _index(value: object, count: int) -> int:
    return int(Range(0, count - 1, whole=True).check("index", value))


def _place(room: Classroom, student: Student, report: Any) -> None:
    """The report names one lesson's answers and goals; the rest are known from before."""
    parameters = Parameters(**report["parameters"])
    Range(1, room.settings.limits.length).check("length", parameters.length)
    before = student.place
    ring = None if report.get("ring") is None else UNIT.check("ring", report["ring"])
    place = before._replace(lesson=None, step=0, parameters=report["parameters"], ring=ring)
    if report["lesson"] is not None:
        number = _index(report["lesson"], len(room.lessons))
        lesson = room.lessons[number]
        steps, step = lesson.steps, _index(report["step"], len(lesson.steps))
        known = before.answers.get(number, {})
        answers = {}
        for index, choice in report["answers"]:
            index = _index(index, len(steps))
            if index not in known and (number, index) != room.closed_step:
                answers[index] = _index(choice - 1, len(steps[index].choices)) + 1
        met = {index for value in report["met"] if steps[index := _index(value, len(steps))].goal}
        shared = {"lesson": lesson.name, "seconds": round(room.clock - student.since, 1)}
        for index in answers.keys() - known.keys():
            answer, choice = steps[index].answer, answers[index]
            outcome: dict[str, Any] = {"choice": choice, "correct": answer and choice == answer}
            outcome["words"] = steps[index].choices[choice - 1]
            room.write(
                student, "answer", step=index + 1, question=steps[index].text, **outcome, **shared
            )
        for index in met - before.met.get(number, set()):
            room.write(student, "goal", step=index + 1, **shared)
        answered, reached = before.answers | {number: known | answers}, before.met | {number: met}
        place = place._replace(lesson=number, step=step, answers=answered, met=reached)
    if (place.lesson, place.step) != (before.lesson, before.step):
        student.since = room.clock
    student.place = place


def _point(room: Classroom, student: Student, report: Any) -> None:
    if student.place.ring is not None:
        return
    road, density = Parameters(**student.place.parameters), UNIT.check("density", report["density"])
    student.points[road] = density
    if len(student.points) > _MOST_POINTS:
        del student.points[next(iter(student.points))]


def _vote(room: Classroom, student: Student, report: Any) -> None:
    poll = room.poll
    if poll is None or poll.serial != report["serial"] or poll.shows_tally:
        return
    choice = _index(report["choice"] - 1, len(poll.step.choices)) + 1
    if poll.votes.get(student.number) != choice:
        poll.votes[student.number] = choice
        outcome = {"choice": choice, "correct": poll.step.answer and choice == poll.step.answer}
        room.write(student, "answer", **poll.cells, **outcome, words=poll.step.choices[choice - 1])


def _name(room: Classroom, student: Student, report: Any) -> None:
    """Style words count here too, since SSH refuses them beside a right-to-left name."""
    name, _, style = Login.of(report["name"])
    student.style = tuple(dict.fromkeys((*student.style, *style)))
    if not (name or style):
        room.tell(student, "A name needs a letter, and may not look like a code.")
    elif name and name != student.name:
        student.name = name
        room.write(student, "rename")
        room.point_out_namesakes(student)


def _hand(room: Classroom, student: Student, report: Any) -> None:
    student.has_hand_up = report["is_up"] is True


def _glimpse(room: Classroom, student: Student, report: Any) -> None:
    has_cars, width = report["has_cars"] is True, _index(report["width"] - 1, GLIMPSE_SITES) + 1
    rows = np.frombuffer(base64.b64decode(report["rows"]), np.uint8)
    rows = rows.reshape(-1, 1 if has_cars else 2, width)[-GLIMPSE_ROWS:]
    if student is room.watched:
        rows = rows.clip(0, FOLLOWED) if has_cars else rows
        student.glimpse = Glimpse(rows, has_cars, one_line(report["status"][:200]))


def _code(room: Classroom, student: Student, report: Any) -> None:
    if time.monotonic() < student.next_guess:
        room.tell(student, "Wait a moment, and then try the code again.")
        return
    student.next_guess = time.monotonic() + _GUESS_SECONDS
    owner = room.students.get(report["code"].strip().lower())
    if owner is None:
        room.note(f"{student.name} gave a code that nobody has.")
        room.tell(student, "Nobody in this class has that code.")
    elif owner is not student:
        seat = room.seats[student]
        owner.style = tuple(dict.fromkeys((*owner.style, *student.style)))
        room.forget(student)  # one person, one vote
        room.seat(owner, seat, is_back=True)


_HANDLERS = {
    "place": _place, "point": _point, "vote": _vote, "name": _name, "code": _code, "hand": _hand,
    "glimpse": _glimpse,
}  # fmt: skip
