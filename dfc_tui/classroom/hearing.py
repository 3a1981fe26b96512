"""Acting on what a seat reports. A student controls that process's input, so nothing is trusted."""

import time
from contextlib import suppress
from typing import Any

from dfc_model import Parameters
from dfc_model.model.ranges import UNIT, Range
from dfc_tui.classroom.orders import Place
from dfc_tui.classroom.room import Classroom, Occupied
from dfc_tui.classroom.students import Student, clean_name

_MOST_POINTS = 100
_GUESS_SECONDS = 2.0


def hear(room: Classroom, seat: Occupied, report: Any) -> None:
    """A report that is malformed in any way is dropped."""
    if (student := room.student_on(seat)) is None:
        return
    with suppress(ValueError, TypeError, LookupError, AttributeError):
        _HEARERS[report["kind"]](room, student, report)
        room.send_orders()


def _index(value: object, count: int) -> int:
    return int(Range(0, count - 1, whole=True).check("index", value))


def _place(room: Classroom, student: Student, report: Any) -> None:
    """The report names one lesson's answers and goals; the rest are known from before."""
    parameters = Parameters(**report["parameters"])
    Range(1, room.settings.limits.length).check("length", parameters.length)
    before = student.place
    place = before._replace(lesson=None, step=0, parameters=report["parameters"])
    student.is_done = True
    if report["lesson"] is not None:
        number = _index(report["lesson"], len(room.lessons))
        lesson = room.lessons[number]
        steps, step = lesson.steps, _index(report["step"], len(lesson.steps))
        known = before.answers.get(number, {})
        answers = {}
        for index, choice in report["answers"]:
            index = _index(index, len(steps))
            answers[index] = known.get(index) or _index(choice - 1, len(steps[index].choices)) + 1
        met = {index for value in report["met"] if steps[index := _index(value, len(steps))].goal}
        shared = {"lesson": lesson.name, "seconds": round(student.seconds_on_step, 1)}
        for index in answers.keys() - known.keys():
            answer, choice = steps[index].answer, answers[index]
            outcome = {"choice": choice, "correct": answer and choice == answer}
            room.write(
                student, "answer", step=index + 1, question=steps[index].text, **outcome, **shared
            )
        for index in met - before.met.get(number, set()):
            room.write(student, "goal", step=index + 1, **shared)
        answered, reached = before.answers | {number: known | answers}, before.met | {number: met}
        place = Place(number, step, answered, reached, report["parameters"])
        student.is_done = step in answered[number] or step in met
    if (place.lesson, place.step) != (before.lesson, before.step):
        student.since = time.monotonic()
    student.place = place


def _point(room: Classroom, student: Student, report: Any) -> None:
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
        asked = {"lesson": poll.lesson, "step": poll.step_number, "question": poll.step.text}
        is_correct = poll.step.answer and choice == poll.step.answer
        room.write(student, "answer", round=poll.round, choice=choice, correct=is_correct, **asked)


def _name(room: Classroom, student: Student, report: Any) -> None:
    if not (name := clean_name(report["name"])):
        room.tell(student, "A name needs a letter or a digit.")
    elif name != student.name:
        student.name = name
        room.write(student, "rename")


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
        room.unseat(seat)
        del room.students[student.code]
        if room.poll is not None:  # one person, one vote
            room.poll.votes.pop(student.number, None)
        room.seat(owner, seat, is_back=True)


_HEARERS = {"place": _place, "point": _point, "vote": _vote, "name": _name, "code": _code}
