"""Students who come, go, come back and are removed."""

from collections.abc import Iterable

from dfc_tui.classroom.messages import Place, StepId
from dfc_tui.classroom.names import CODE_LENGTH, PERSONAL_CODE_LENGTH, draw_code, likeness
from dfc_tui.classroom.record import events
from dfc_tui.classroom.server.room import Classroom, Ending, Farewell, TakenSeat
from dfc_tui.classroom.server.students import Student
from dfc_tui.frame.acts import Cue

_REMEMBERED_PER_SEAT = 10


def with_code(room: Classroom, code: str | None) -> Student | None:
    return next((each for each in room.students.values() if code and each.code == code), None)


def returning(room: Classroom, name: str, code: str | None) -> Student | None:
    """The student with this code. One who never got a code is known by name instead."""
    unclaimed = (s for s in room.students.values() if not s.code and s.name == name)
    return with_code(room, code) or next(unclaimed, None)


def enrol(room: Classroom, name: str) -> Student:
    """A new student. Of too many who have gone without doing anything, the oldest is dropped."""
    idle = [each for each in room.students.values() if _is_idle(room, each)]
    if len(idle) >= _REMEMBERED_PER_SEAT * room.limits.max_students:
        room.note(f"Too many have left: the code of {idle[0].name} no longer works.")
        _forget(room, idle[0], events.Removed(idle[0].number))
    number = room.ledger.enrolled + 1
    room.write(events.Joined(number, name or f"student {number}"))
    room.take_in_accounts()
    return room.students[number]


def _is_idle(room: Classroom, student: Student) -> bool:
    return student not in room.seats and not student.account.has_work


def seat(room: Classroom, student: Student, taken: TakenSeat, is_back: bool) -> None:
    """A student's earlier seat, whose link may be dead without anyone knowing, gives way."""
    earlier = room.seats.pop(student, None)
    if earlier is not None:
        room.replaced[earlier] = student
        earlier.dismiss(Farewell(Ending.REPLACED, "You have resumed somewhere else."))
    room.seats[student] = taken
    if not student.code:
        _give_a_code(room, student, CODE_LENGTH)
    if not student.account.has_come:  # from the list
        room.write(events.Joined(student.number, student.name))
        student.place = Place(room.opening, parameters={})
        is_back = False
    student.notice = None
    is_held_elsewhere = room.closed_step not in (None, student.place.at)
    room.move(student, Place(room.closed_step, {}) if is_held_elsewhere else student.place)
    if not is_back and room.opening == StepId(0, 0):  # where its app begins anyway
        student.move = None

    room.note(f"{student.name} {'is back' if is_back else 'joined'}: {len(room.seats)} here.")
    if is_back:
        _write_if_allowed(room, student, events.Resumed(student.number))
        keep_place(room, student)
    elif not student.account.is_listed:
        point_out_namesakes(room, student)
    room.update_seats(student)


def unseat(room: Classroom, taken: TakenSeat) -> None:
    if (student := room.student_on(taken)) is not None:
        del room.seats[student]
        room.note(f"{student.name} left: {len(room.seats)} here.")
        keep_place(room, student)
        _write_if_allowed(room, student, events.Left(student.number))


def keep_place(room: Classroom, student: Student) -> None:
    at, parameters = student.place
    lesson, step = room.course.name_of(at) if at else (None, 1)
    if (lesson, step, parameters) != student.account.place:
        _write_if_allowed(room, student, events.Moved(student.number, lesson, step, {**parameters}))


def add_style(room: Classroom, student: Student, words: Iterable[str]) -> None:
    """A later word overrides an earlier one, as light does dark."""
    new = list(words)
    style = [*(word for word in student.account.style if word not in new), *new]
    if tuple(style) != student.account.style:
        _write_if_allowed(room, student, events.Styled(student.number, style))


def merge(room: Classroom, second: Student, owner: Student) -> None:
    """One person has two seats. The `owner` of the earlier code gets the work and the seat."""
    taken = room.seats.pop(second)
    add_style(room, owner, second.account.style)
    owner.points |= second.points
    if second.account.first_answers or second.account.goals:
        owner.place = second.place  # they have worked there since
    _forget(room, second, events.Merged(second.number, heir=owner.number))
    seat(room, owner, taken, is_back=True)
    room.update_seats()  # since two votes may have become one


def give_way(room: Classroom, earlier: Student, newcomer: Student, is_back: bool) -> None:
    """Somebody else is at the screen of the `earlier` student, who keeps their work."""
    taken = room.seats[earlier]
    unseat(room, taken)
    seat(room, newcomer, taken, is_back)
    room.move(newcomer, newcomer.place)
    room.tell(newcomer, f"This is now your seat. The work of {earlier.name} stays theirs.")


def remove(room: Classroom, student: Student) -> None:
    """Their code stops working. One with work, or on the list, stays under a new code."""
    if student.number not in room.students:
        return
    if taken := room.seats.get(student):
        taken.dismiss(Farewell(Ending.REMOVED, "The teacher has closed this seat."))
        unseat(room, taken)
    room.write(events.Dismissed(student.number))
    if student.account.is_listed:
        _give_a_code(room, student, PERSONAL_CODE_LENGTH)
        room.save_codes()
    elif student.account.has_work:
        _give_a_code(room, student, CODE_LENGTH)
    else:
        _forget(room, student, events.Removed(student.number))


def sign_out(room: Classroom, student: Student) -> None:
    """End the student's tokens, and the seat of any page that still has one."""
    room.write(events.SignedOut(student.number))
    if (taken := room.seats.get(student)) and taken.is_a_page:
        taken.dismiss(Farewell(Ending.REFUSED, "You have signed out."))


def point_out_namesakes(room: Classroom, student: Student) -> None:
    """Tell of a name that is there twice, but not its code, which would give away the seat."""
    others = (likeness(s.name) for s in room.students.values() if s is not student)
    if likeness(student.name) in others:
        room.note(f"{student.name} is in the class twice.")
        room.tell(
            student,
            "This name is already in the class. If that was you, your code gets you your old seat. "
            "Your teacher can tell you the code.",
            cue=Cue("code", "asks for it"),
        )


def _give_a_code(room: Classroom, student: Student, length: int) -> None:
    code = draw_code(length)
    while with_code(room, code):
        code = draw_code(length)
    room.write(events.CodeGiven(student.number, code))


def _forget(room: Classroom, student: Student, event: events.Event) -> None:
    del room.students[student.number]
    room.write(event)
    if room.watched is student:
        room.watched = None


def _write_if_allowed(room: Classroom, student: Student, event: events.Event) -> None:
    if student.events.left > 0:
        room.write(event)
    else:
        room.note(f"Not recorded: the whereabouts of {student.name}, which change too often.")
