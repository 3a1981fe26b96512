"""The command that opens a classroom."""

import os
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dfc_model import InputError
from dfc_model.model.errors import located_in
from dfc_model.model.extras import require_extra
from dfc_model.model.ranges import Range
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
from dfc_tui.cli.live_commands import warn_of_problems
from dfc_tui.cli.messages import say
from dfc_tui.cli.options import number, option, path, switch
from dfc_tui.cli.request import THEME_OPTIONS, Request
from dfc_tui.cli.shared_options import live_app
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import find_lesson, lesson_names, with_shipped
from dfc_tui.lessons.files import STEP_NUMBER
from dfc_tui.lessons.lesson import Lesson

if TYPE_CHECKING:
    from dfc_tui.classroom.server.credentials import Credentials

PASSWORD_VARIABLE = "DFC_TUI_PASSWORD"
_HOST, _PORT = "127.0.0.1", 2222
_FILES = ("from", "authorized_keys", "host_key")
_NOT_REPEATED = ("record", "resume", "step", "port", "password_file")
_USUAL = ClassLimits()
_HOST_KEY = "dfc-tui/host_key"


@command(
    "Watch and teach",
    option("lesson", "A lesson or a .toml file. Repeat it for more; students start in the first",
           kind=list[str], metavar="NAME", autocompletion=lesson_names),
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
)  # fmt: skip
def serve(request: Request) -> int:
    """Give each student an app of their own over SSH.

    Students need only an SSH client, and get the app and nothing else.
    On a terminal you get a console, to watch, poll and steer the class.
    """
    given, record = request.given, request.given.get("record")
    if (resumes := "resume" in given) and record is None:
        raise InputError("`resume` needs the `record` of the class to carry on")
    if sys.platform == "win32":
        raise InputError("serve needs Linux, macOS or WSL")
    for module in ("asyncssh", "psutil"):
        require_extra(module, "classroom", "serve")
    warnings.filterwarnings("ignore", module="asyncssh")  # of ciphers that it merely knows
    import asyncio

    from dfc_tui.classroom.hosting import hold_class
    from dfc_tui.classroom.server.credentials import load_host_key
    from dfc_tui.classroom.server.logins import Logins
    from dfc_tui.classroom.server.resuming import read_state, restore
    from dfc_tui.classroom.server.room import Classroom

    state = read_state(record) if record and resumes else {}
    earlier = state.get("server", {})
    for name, value in earlier.get("options", {}).items():
        given.setdefault(name, Path(value) if name in _FILES else value)
    chosen = [find_lesson(name) for name in given.get("lesson", ())]
    limits = LIMITS._replace(place="in a classroom")
    own = [request.lesson(limits, chosen[0] if chosen else None), *chosen[1:]]
    for one in own:
        with located_in(one.source or one.name):
            limits.check(one.scene)
        one.check(limits)
    if not (address := given.get("host", _HOST).strip()):
        raise InputError("`host` must name an address, such as 127.0.0.1")
    step = int(Range(1, max(len(own[0].steps), 1), whole=True).check("step", given.get("step", 1)))
    credentials = _credentials(request, earlier.get("password"))
    folder = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    key = load_host_key(given.get("host_key", folder / _HOST_KEY))
    settings = AppSettings(
        is_remote=True,
        limits=LIMITS,
        is_own_machine=False,
        largest_window=LARGEST_WINDOW,
        fps=given.get("fps", CLASS_FPS),
        low_bandwidth="low_bandwidth" in given,
    )
    themes = request.pick(*THEME_OPTIONS)
    class_limits = ClassLimits(**request.pick(*ClassLimits._fields))
    room = Classroom(with_shipped(own), settings, themes, class_limits, Logins(credentials))
    room.events += (text for one in own if one.source for text in warn_of_problems(one))
    console = None
    if sys.stdin.isatty() and sys.stdout.isatty() and os.environ.get("TERM") != "dumb":
        console = AppSettings(request.theme, limits=LIMITS, is_own_machine=False)
    else:
        room.log = say
    room.opening = 0, step - 1
    if record and resumes:
        restore(room, record, state)
        if "step" in given:
            room.opening = 0, step - 1
    port = given.get("port") or earlier.get("port") or given.get("port", _PORT)
    server = {"host": address, "port": port, "options": _repeatable(given, chosen)}
    return asyncio.run(hold_class(room, server, key, console, record, resumes))


def _repeatable(given: dict[str, Any], lessons: list[Lesson]) -> dict[str, Any]:
    """The options that `resume` takes over, with files named so that any folder will do."""
    options = {name: value for name, value in given.items() if name not in _NOT_REPEATED}
    options |= {name: str(options[name].resolve()) for name in _FILES if name in options}
    names = [str(Path(one.source).resolve()) if one.source else one.name for one in lessons]
    return options | {"lesson": names}


def _credentials(request: Request, earlier: str | None) -> "Credentials":
    from dfc_tui.classroom.server import credentials

    keys_path, password_path = (request.given.get(n) for n in ("authorized_keys", "password_file"))
    keys = keys_path and credentials.read_authorized_keys(keys_path)
    if password_path is not None:
        password = credentials.checked_password(read_text(password_path, 1024), "`password_file`")
    elif PASSWORD_VARIABLE in os.environ:
        password = credentials.checked_password(os.environ[PASSWORD_VARIABLE], PASSWORD_VARIABLE)
    else:
        return credentials.Credentials(
            earlier or (None if keys else credentials.draw_password()), keys
        )
    return credentials.Credentials(password, keys)
