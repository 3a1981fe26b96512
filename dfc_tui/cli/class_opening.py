"""The class that `serve` was asked for: its lessons, its credentials and its list of students."""

import dataclasses
import os
from functools import partial

from dfc_model.basics.errors import InputError, located_in
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range
from dfc_model.storage.files import check_writable, read_text
from dfc_tui.classroom.limits import (
    CLASS_FPS,
    LARGEST_WINDOW,
    LIMITS,
    PASSWORD_VARIABLE,
    ClassLimits,
)
from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.class_list import read_class_list
from dfc_tui.classroom.record.enrolment import CodesFile, enrolment
from dfc_tui.classroom.record.ledger import assigning
from dfc_tui.classroom.server import credentials
from dfc_tui.classroom.server.credentials import Credentials
from dfc_tui.classroom.server.logins import Logins
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.stored_class import StoredClass, Warn
from dfc_tui.cli.request import THEME_OPTIONS, Request
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import with_shipped
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.review import problems
from dfc_tui.text.wording import counted


def _own_lessons(request: Request, chosen: list[Lesson]) -> list[Lesson]:
    """The first has the request's options in its scene. Without any, it is free play."""
    limits = LIMITS._replace(place="in a classroom")
    first = request.lesson(limits, chosen[0] if chosen else None)
    lessons = [first, *chosen[1:]]
    for lesson in lessons:
        with located_in(lesson.source or lesson.name):
            limits.check(lesson.scene)
        lesson.check(limits)
    return lessons


def classroom_for(
    request: Request, chosen: list[Lesson], stored: StoredClass | None, say: Warn
) -> Classroom:
    """The class with its lessons, and with the students that it had."""

    def warn(doubt: str) -> None:
        say(f"Warning: {doubt}")

    own = _own_lessons(request, chosen)
    lessons = with_shipped(own)
    if stored is not None:
        stored.migrate(lessons, warn)
        lessons = stored.as_asked(lessons, warn)
        if lessons[0].text != own[0].text:
            lessons[0] = _with_the_scene_asked_for(request, lessons[0])
    for lesson in lessons:
        for problem in problems(lesson) if lesson.source else ():
            warn(problem)
    limits = ClassLimits(**request.pick(*ClassLimits._fields))
    password = stored.server.get("password") if stored else None
    room = Classroom(
        lessons=lessons,
        settings=_seat_settings(request),
        theme_options=request.pick(*THEME_OPTIONS),
        limits=limits,
        logins=Logins(_credentials(request, password, warn), limits.max_students),
        recorder=stored.recorder if stored else None,
    )
    _open_the_lessons(request, room, lessons[: len(own)])
    return room


def _with_the_scene_asked_for(request: Request, lesson: Lesson) -> Lesson:
    return dataclasses.replace(request, source=None).lesson(LIMITS, lesson)


def _seat_settings(request: Request) -> AppSettings:
    return AppSettings(
        is_remote=True,
        limits=LIMITS,
        is_own_machine=False,
        largest_window=LARGEST_WINDOW,
        fps=request.given.get("fps", CLASS_FPS),
        low_bandwidth="low_bandwidth" in request.given,
    )


def _open_the_lessons(request: Request, room: Classroom, own: list[Lesson]) -> None:
    """Assign the lessons. A class that is resumed with a new first one begins there."""

    first = own[0]
    steps = Range(1, max(len(first.steps), 1), whole=True)
    step = int(steps.check("step", request.given.get("step", 1)))
    ledger = room.ledger
    is_new = bool(ledger.server and first.steps and first.name not in ledger.assigned)
    for lesson in own:
        room.write(*assigning(lesson, ledger))
    if "step" in request.given or is_new:
        room.write(events.Sent(first.name, step, everyone=False))


def take_the_list(request: Request, room: Classroom, say: Warn) -> None:
    """Enrol the students of --students, and tell the teacher how the list was read."""

    path = request.given.get("students")
    name_columns = request.given.get("name_column", ())
    if path is None:
        if name_columns:
            raise InputError(Message("`name_column` needs the list of `students`"))
        return
    listed = read_class_list(path, name_columns)
    codes = CodesFile(path, name_columns)
    check_writable("students", codes.path)
    happened, changes = enrolment(room.ledger, listed, codes)
    room.write(*happened)
    room.take_in_accounts()
    room.save_codes = partial(codes.write, room.ledger)
    say(" ".join([f"{path.name} lists {counted(len(listed.people), 'student')}.", *listed.notes]))
    if changes:
        say(f"The list has changed. {changes}")
    if codes.origin != codes.path:
        say(f"These students keep the codes that they have in {codes.origin.name}.")
    elif not (codes.people or room.ledger.server):
        say(
            "All codes are new, so marks will join this class to no earlier one. To keep earlier "
            f"codes, stop, and copy their file over {codes.path.name}."
        )
    say(f"Hand each their personal code from {codes.path}.")


def _credentials(request: Request, earlier_password: str | None, warn: Warn) -> Credentials:
    """The password comes from a file, the environment or the resumed class, or else is drawn."""

    keys = None
    if "authorized_keys" in request.given:
        keys = credentials.read_authorized_keys(request.given["authorized_keys"], warn)
    password: str | None
    if "password_file" in request.given:
        text = read_text(request.given["password_file"], 1024)
        password = credentials.checked_password(text, Message("`password_file`"))
    elif PASSWORD_VARIABLE in os.environ:
        password = credentials.checked_password(os.environ[PASSWORD_VARIABLE], PASSWORD_VARIABLE)
    elif earlier_password or keys:
        password = earlier_password
    else:
        password = credentials.draw_password()
    return credentials.Credentials(password, keys)
