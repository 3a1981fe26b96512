"""The command that opens a classroom."""

import dataclasses
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dfc_model import InputError
from dfc_model.basics.errors import located_in
from dfc_model.basics.extras import require_extra
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range
from dfc_model.storage.files import check_writable, read_text
from dfc_tui.classroom.limits import (
    CLASS_FPS,
    IDLE_MINUTES,
    LARGEST_WINDOW,
    LIMITS,
    STUDENTS,
    ClassLimits,
)
from dfc_tui.cli.commands import command
from dfc_tui.cli.messages import say
from dfc_tui.cli.options import number, option, path, switch
from dfc_tui.cli.request import THEME_OPTIONS, Request
from dfc_tui.cli.shared_options import live_app
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import find_lesson, lesson_names, with_shipped
from dfc_tui.lessons.files import STEP_NUMBER
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.review import problems
from dfc_tui.text.transliteration import printable
from dfc_tui.text.wording import counted

if TYPE_CHECKING:
    from asyncssh import SSHKey

    from dfc_tui.classroom.server.credentials import Credentials
    from dfc_tui.classroom.server.room import Classroom
    from dfc_tui.classroom.stored_class import StoredClass

Warn = Callable[[str], None]

PASSWORD_VARIABLE = "DFC_TUI_PASSWORD"
_HOST = "127.0.0.1"
_PORT = 2222
_FILES = ("from", "authorized_keys", "host_key", "students")
_NOT_REPEATED = ("record", "resume", "step", "port", "password_file")
_USUAL = ClassLimits()
_HOST_KEY = "dfc-tui/host_key"


@command(
    "Watch and teach",
    option(
        "lesson",
        "A lesson or a .toml file. Repeat it for more; students start in the first",
        kind=list[str],
        metavar="NAME",
        autocompletion=lesson_names,
    ),
    number("step", STEP_NUMBER, "Students begin at this step of the first lesson", 1),
    path("record", "A new .csv file for joins, answers and goals"),
    path("students", "A class list: only those on it get in, each by a personal code"),
    option(
        "name_column",
        "A column of that list with the name. Repeat it for more",
        kind=list[str],
        metavar="HEADING",
    ),
    switch("resume", "Carry on the class of --record, with its port, password and codes"),
    option("host", "Listen here; 0.0.0.0 opens the class to the network", _HOST, metavar="ADDRESS"),
    number("port", Range(0, 65535, whole=True), "Port, where 0 picks a free one", _PORT),
    path("password_file", "Holds the class password", f"${PASSWORD_VARIABLE}, or random"),
    path("authorized_keys", "Public keys to let in, in place of a random password"),
    path("host_key", "The server's key, made if missing", f"~/.config/{_HOST_KEY}"),
    number("max_students", STUDENTS, "Students at one time", _USUAL.max_students),
    number("idle_minutes", IDLE_MINUTES, "Close a seat without keys after", _USUAL.idle_minutes),
    *live_app(CLASS_FPS),
    examples=["serve --host 0.0.0.0 --lesson phases --record class.csv"],
)
def serve(request: Request) -> int:
    """Give each student an app of their own over SSH.

    Students need only an SSH client, and get the app and nothing else.
    On a terminal you get a console, to watch, poll and steer the class.
    """
    _require_a_server()
    with _stored_class(request) as stored:
        return _serve(request, stored)


def _serve(request: Request, stored: "StoredClass | None") -> int:
    import asyncio

    from dfc_tui.classroom.hosting import Hosting, hold_class

    earlier = stored.server if stored else {}
    doubts: list[str] = list(stored.notes) if stored else []
    request = _with_earlier_options(request, earlier.get("options", {}), doubts.append)
    given = request.given
    host = given.get("host", _HOST).strip()
    if not host:
        raise InputError(Message("`host` must name an address, such as 127.0.0.1"))
    find = stored.lesson if stored else find_lesson
    chosen = [find(name) for name in given.get("lesson", ())]

    room = _classroom(request, chosen, stored, doubts.append)
    _take_the_list(request, room, doubts.append)
    hosting = Hosting(
        host=host,
        port=_port(given.get("port"), earlier.get("port")),
        key=_host_key(request),
        console=_console_settings(request),
        options=_repeatable(given, chosen),
    )
    for doubt in doubts:
        say(doubt)
        room.news.append(printable(doubt))  # the console hides what was printed before it
    return asyncio.run(hold_class(room, hosting))


def _require_a_server() -> None:
    """The functions below import the server late, since it needs an extra."""
    if sys.platform == "win32":
        raise InputError("serve needs Linux, macOS or WSL")
    for module in ("asyncssh", "charset_normalizer", "psutil"):
        require_extra(module, "classroom", "serve")
    warnings.filterwarnings("ignore", module="asyncssh")  # of ciphers that it merely knows


@contextmanager
def _stored_class(request: Request) -> Iterator["StoredClass | None"]:
    """That of `--record`, which no other server can have meanwhile."""
    from dfc_tui.classroom.stored_class import held_by_one_server

    if "record" in request.given:
        with held_by_one_server(request.given["record"], "resume" in request.given) as stored:
            yield stored
    elif "resume" in request.given:
        raise InputError(Message("`resume` needs the `record` of the class to carry on"))
    else:
        yield None


def _with_earlier_options(request: Request, earlier: Mapping[str, Any], warn: Warn) -> Request:
    options = {name: Path(value) if name in _FILES else value for name, value in earlier.items()}
    if "students" in request.given:
        options.pop("name_column", None)  # which may be another list's
    elif "students" in options and not options["students"].exists():
        warn(
            f"Warning: {options.pop('students')} has gone, so the class keeps the list that it had."
        )
        options.pop("name_column", None)
    return request.with_defaults(options)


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


def _classroom(
    request: Request, chosen: list[Lesson], stored: "StoredClass | None", say: Warn
) -> "Classroom":
    """The class with its lessons, and with the students that it had."""
    from dfc_tui.classroom.server.logins import Logins
    from dfc_tui.classroom.server.room import Classroom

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


def _open_the_lessons(request: Request, room: "Classroom", own: list[Lesson]) -> None:
    """They count for the marks. A class that is resumed with a new first one begins there."""
    from dfc_tui.classroom.record import events
    from dfc_tui.classroom.record.ledger import assigning

    first = own[0]
    steps = Range(1, max(len(first.steps), 1), whole=True)
    step = int(steps.check("step", request.given.get("step", 1)))
    ledger = room.ledger
    is_new = bool(ledger.server and first.steps and first.name not in ledger.assigned)
    for lesson in own:
        room.write(*assigning(lesson, ledger))
    if "step" in request.given or is_new:
        room.write(events.Sent(first.name, step, everyone=False))


def _take_the_list(request: Request, room: "Classroom", say: Warn) -> None:
    from dfc_tui.classroom.record.class_list import read_class_list
    from dfc_tui.classroom.record.enrolment import CodesFile, enrolment

    path = request.given.get("students")
    name_columns = request.given.get("name_column", ())
    if path is None:
        if name_columns:
            raise InputError(Message("`name_column` needs the list of `students`"))
        return
    listed = read_class_list(path, name_columns)
    codes = CodesFile(path, name_columns)
    check_writable("students", codes.path)
    for event in enrolment(room.ledger, listed, codes):
        room.write(event)
    room.take_in_accounts()
    room.save_codes = partial(codes.write, room.ledger)
    say(" ".join([f"{path.name} lists {counted(len(listed.people), 'student')}.", *listed.notes]))
    say(f"Hand each their personal code from {codes.path}.")


def _port(asked: int | None, earlier: int | None) -> int:
    """A resumed class keeps its port, even if 0 asks for any free one."""
    if asked:
        return asked
    if earlier:
        return earlier
    return _PORT if asked is None else asked


def _console_settings(request: Request) -> AppSettings | None:
    if sys.stdin.isatty() and sys.stdout.isatty() and os.environ.get("TERM") != "dumb":
        return AppSettings(request.theme, limits=LIMITS, is_own_machine=False)
    return None


def _host_key(request: Request) -> "SSHKey":
    from dfc_tui.classroom.server.credentials import load_host_key

    folder = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    return load_host_key(request.given.get("host_key", folder / _HOST_KEY))


def _repeatable(given: Mapping[str, Any], lessons: list[Lesson]) -> dict[str, Any]:
    """The options that `resume` takes over, with files named so that any folder will do."""
    options = {name: value for name, value in given.items() if name not in _NOT_REPEATED}
    options |= {name: str(options[name].resolve()) for name in _FILES if name in options}
    names = [str(Path(one.source).resolve()) if one.source else one.name for one in lessons]
    return options | {"lesson": names}


def _credentials(request: Request, earlier_password: str | None, warn: Warn) -> "Credentials":
    """The password comes from a file, the environment or the resumed class, or else is drawn."""
    from dfc_tui.classroom.server import credentials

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
