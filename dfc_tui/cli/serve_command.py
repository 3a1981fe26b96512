"""The command that opens a classroom."""

import os
import sys
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dfc_model import InputError
from dfc_model.basics.errors import located_in
from dfc_model.basics.extras import require_extra
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range
from dfc_model.storage.files import read_text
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

if TYPE_CHECKING:
    from asyncssh import SSHKey

    from dfc_tui.classroom.server.credentials import Credentials
    from dfc_tui.classroom.server.room import Classroom

PASSWORD_VARIABLE = "DFC_TUI_PASSWORD"
_HOST = "127.0.0.1"
_PORT = 2222
_FILES = ("from", "authorized_keys", "host_key")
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
    import asyncio

    from dfc_tui.classroom.hosting import Hosting, hold_class
    from dfc_tui.classroom.messages import StepId

    resumed = _resumed_secrets(request)
    earlier = resumed.get("server", {}) if resumed else {}
    options = earlier.get("options", {}).items()
    request = request.with_defaults({k: Path(v) if k in _FILES else v for k, v in options})
    given = request.given
    chosen = [find_lesson(name) for name in given.get("lesson", ())]
    own = _own_lessons(request, chosen)
    host = given.get("host", _HOST).strip()
    if not host:
        raise InputError(Message("`host` must name an address, such as 127.0.0.1"))
    steps = Range(1, max(len(own[0].steps), 1), whole=True)
    opening = StepId(lesson=0, step=int(steps.check("step", given.get("step", 1))) - 1)

    room = _classroom(request, own, earlier.get("password"))
    room.opening = opening
    hosting = Hosting(
        host=host,
        port=_port(given.get("port"), earlier.get("port")),
        key=_host_key(request),
        console=_console_settings(request),
        record=given.get("record"),
        resumed=resumed,
        opening=opening if "step" in given else None,
        options=_repeatable(given, chosen),
    )
    if hosting.console is None:
        room.log = say
    return asyncio.run(hold_class(room, hosting))


def _require_a_server() -> None:
    """The functions below import the server late, since it needs an extra."""
    if sys.platform == "win32":
        raise InputError("serve needs Linux, macOS or WSL")
    for module in ("asyncssh", "psutil"):
        require_extra(module, "classroom", "serve")
    warnings.filterwarnings("ignore", module="asyncssh")  # of ciphers that it merely knows


def _resumed_secrets(request: Request) -> dict[str, Any] | None:
    """None for a new class."""
    from dfc_tui.classroom.server.resuming import read_secrets

    if "resume" not in request.given:
        return None
    if "record" not in request.given:
        raise InputError(Message("`resume` needs the `record` of the class to carry on"))
    return read_secrets(request.given["record"])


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


def _classroom(request: Request, own: list[Lesson], earlier_password: str | None) -> "Classroom":
    """The class, still empty. Doubts about its keys and lessons are said, and kept as news."""
    from dfc_tui.classroom.server.logins import Logins
    from dfc_tui.classroom.server.room import Classroom

    doubts: list[str] = []
    room = Classroom(
        lessons=with_shipped(own),
        settings=AppSettings(
            is_remote=True,
            limits=LIMITS,
            is_own_machine=False,
            largest_window=LARGEST_WINDOW,
            fps=request.given.get("fps", CLASS_FPS),
            low_bandwidth="low_bandwidth" in request.given,
        ),
        theme_options=request.pick(*THEME_OPTIONS),
        limits=ClassLimits(**request.pick(*ClassLimits._fields)),
        logins=Logins(_credentials(request, earlier_password, warn=doubts.append)),
    )
    doubts += [problem for lesson in own if lesson.source for problem in problems(lesson)]
    for doubt in doubts:
        say(f"Warning: {doubt}")
        room.news.append(printable(doubt))  # the console hides what was printed before it
    return room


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


def _credentials(
    request: Request, earlier_password: str | None, warn: Callable[[str], None]
) -> "Credentials":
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
