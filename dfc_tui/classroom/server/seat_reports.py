"""Acting on what a seat reports. A student controls that process's input, so nothing is trusted.

A handler refuses a report by raising InputError, before it has changed anything.
"""

import base64
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from dfc_model import InputError, Parameters
from dfc_model.basics.ranges import UNIT, Range
from dfc_model.model.parameters import RING
from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.names import Login, codes_within
from dfc_tui.classroom.record import events
from dfc_tui.classroom.server import attendance
from dfc_tui.classroom.server.room import Classroom, TakenSeat
from dfc_tui.classroom.server.students import Glimpse, Student
from dfc_tui.drawing.diagram_rows import FOLLOWED
from dfc_tui.text.prose import one_line

_MOST_POINTS = 100
_GUESS_SECONDS = 2.0
_THE_STUDENT_MUST_HEAR = (reports.Answered, reports.Voted, reports.Renamed)
_SEEN_BY_NO_SEAT = (reports.SetRoad, reports.Measured, reports.Glimpsed)


def handle_report(room: Classroom, seat: TakenSeat, line: bytes) -> None:
    """Act on one line from a seat, or log why not."""
    student = room.student_on(seat)
    report = None
    try:
        report = reports.decoded(line)
        if isinstance(report, reports.WorkReport):
            seat.work_heard += 1
        if isinstance(report, reports.WorkReport | reports.Voted):
            student = student or room.replaced.get(seat)
        if student is not None:
            _HANDLERS[type(report)](room, student, report)
        elif isinstance(report, reports.WorkReport | reports.Voted):
            raise InputError("that seat was closed")
    except (ValueError, TypeError) as refusal:  # an InputError, or a road that makes no sense
        reason = one_line(str(refusal).replace("`", ""))[:200]
        sender = student.name if student else "a student who has left"
        room.note(f"Refused a report from {sender}: {reason}.")
        if student is not None and isinstance(report, _THE_STUDENT_MUST_HEAR):
            room.tell(student, f"That did not count: {reason}.")
    if student is not None and not isinstance(report, _SEEN_BY_NO_SEAT):
        room.update_seats(room.student_on(seat) or student)


def _answered(room: Classroom, student: Student, report: reports.Answered) -> None:
    at = _checked_step(room, report.lesson, report.step)
    if at == room.closed_step:
        raise InputError("the question is closed until its vote")
    answers = room.work_of(student).answers
    if answers.get(at) == report.answer:  # It has come by way of two seats.
        return
    if at in answers:
        raise InputError("the question has been answered or revealed already")
    question = room.course.step(at).question
    if question is None:
        raise InputError("that step has no question")
    answer = question.checked(report.answer)
    room.write(events.Answered(student.number, room.task_at(at), answer, _seconds(room, student)))


def _met_goal(room: Classroom, student: Student, report: reports.MetGoal) -> None:
    at = _checked_step(room, report.lesson, report.step)
    if room.course.step(at).goal is None:
        raise InputError("that step has no goal")
    if at not in room.work_of(student).met:
        room.write(events.MetGoal(student.number, room.task_at(at), _seconds(room, student)))


def _voted(room: Classroom, student: Student, report: reports.Voted) -> None:
    poll = room.poll
    if poll is None or poll.serial != report.serial or poll.shows_tally:
        raise InputError("the vote had closed")
    answer = poll.question.checked(report.answer)
    earlier = poll.vote_of(student.number)
    if earlier is not None:
        _require_room_in_the_record(student)
    if earlier != answer:
        room.write(events.Voted(student.number, poll.task.id, answer, poll.round))


def _arrived(room: Classroom, student: Student, report: reports.Arrived) -> None:
    at = None if report.lesson is None else _checked_step(room, report.lesson, report.step)
    if at != student.place.at:
        student.since = room.clock
        student.place = student.place._replace(at=at)
        attendance.keep_place(room, student)


def _set_road(room: Classroom, student: Student, report: reports.SetRoad) -> None:
    parameters = Parameters(**report.parameters)
    Range(1, room.settings.limits.length).check("length", parameters.length)
    student.place = student.place._replace(parameters=report.parameters)


def _measured(room: Classroom, student: Student, report: reports.Measured) -> None:
    density = UNIT.check("density", report.density)
    # Since the seat sent it, the teacher may have moved the class to another road.
    if student.place.parameters and student.place.parameters.get(RING) is None:
        student.points[Parameters(**student.place.parameters)] = density
    if len(student.points) > _MOST_POINTS:
        del student.points[next(iter(student.points))]


def _renamed(room: Classroom, student: Student, report: reports.Renamed) -> None:
    name = Login.typed(report.name).name
    if student.account.is_listed:
        room.tell(student, "Your name comes from the class list, and stays as it is.")
    elif not name or codes_within(name):
        room.tell(student, "Your name, in letters and unlike a code:", asks_for_name=True)
    elif name != student.name and not _asks_whose_work(room, student, report):
        _require_room_in_the_record(student)
        if report.owns_the_work is False and student.account.has_work:
            attendance.give_way(room, student, attendance.enrol(room, name), is_back=False)
            return
        room.note(f"{student.name} is now {name}.")
        room.write(events.Renamed(student.number, name))
        attendance.point_out_namesakes(room, student)


def _gave_code(room: Classroom, student: Student, report: reports.GaveCode) -> None:
    if time.monotonic() < student.next_guess:
        room.tell(student, "Wait a moment, and then try the code again.")
        return
    owner = attendance.with_code(room, Login.typed(report.code).code)
    if owner is None:
        student.next_guess = time.monotonic() + _GUESS_SECONDS
        room.note(f"{student.name} gave a code that nobody has.")
        room.tell(student, "That code is not known in this class.")
    elif owner is student:
        room.tell(student, "That is the code of this seat.")
    elif student.account.is_listed or report.owns_the_work is False:
        attendance.give_way(room, student, owner, is_back=True)
    elif not _asks_whose_work(room, student, report):
        attendance.merge(room, student, owner)


def _asks_whose_work(
    room: Classroom, student: Student, report: reports.Renamed | reports.GaveCode
) -> bool:
    """At a shared computer, the next student may have found this seat open."""
    account = student.account
    must_ask = report.owns_the_work is None and account.has_work and account.has_a_name
    if must_ask:
        question = f"This seat holds the work of {student.name}. Is that your own work?"
        room.tell(student, question, pending=report)
    return must_ask


def _moved_hand(room: Classroom, student: Student, report: reports.MovedHand) -> None:
    student.has_hand_up = report.is_up


def _glimpsed(room: Classroom, student: Student, report: reports.Glimpsed) -> None:
    Range(1, reports.GLIMPSE_SITES).check("width", report.width)
    cells = np.frombuffer(base64.b64decode(report.rows), np.uint8)
    rows = cells.reshape(-1, report.width)[-reports.GLIMPSE_ROWS :]
    if report.has_cars:
        rows = rows.clip(0, FOLLOWED)
    student.glimpse = Glimpse(rows, report.has_cars, one_line(report.status[:200]))


def _failed(room: Classroom, student: Student, report: reports.Failed) -> None:
    room.note(f"The app of {student.name} stopped with {one_line(report.fault[:200])}.")


def _checked_step(room: Classroom, lesson: int, step: int) -> StepId:
    if not (0 <= lesson < len(room.lessons) and 0 <= step < len(room.lessons[lesson].steps)):
        raise InputError("no lesson has that step")
    return StepId(lesson, step)


def _seconds(room: Classroom, student: Student) -> float:
    """How long the student has been on their step."""
    return round(room.clock - student.since, 1)


def _require_room_in_the_record(student: Student) -> None:
    if student.events.left <= 0:
        raise InputError("the record has too many changes from this seat")


_HANDLERS: dict[type, Callable[[Classroom, Student, Any], None]] = {
    reports.Answered: _answered,
    reports.MetGoal: _met_goal,
    reports.Voted: _voted,
    reports.Arrived: _arrived,
    reports.SetRoad: _set_road,
    reports.Measured: _measured,
    reports.Renamed: _renamed,
    reports.GaveCode: _gave_code,
    reports.MovedHand: _moved_hand,
    reports.Glimpsed: _glimpsed,
    reports.Failed: _failed,
}
