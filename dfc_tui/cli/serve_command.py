"""The command that opens a classroom."""

import os
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from dfc_model import InputError
from dfc_model.model.errors import blaming
from dfc_model.model.extras import require_extra
from dfc_model.model.ranges import Range
from dfc_model.storage.files import read_text
from dfc_tui.classroom.caps import CLASS_FPS, IDLE_MINUTES, LARGEST_WINDOW, LIMITS, STUDENTS, Caps
from dfc_tui.cli.commands import command
from dfc_tui.cli.live_commands import warn_of_problems
from dfc_tui.cli.messages import say
from dfc_tui.cli.options import number, option, path
from dfc_tui.cli.request import THEME_OPTIONS, Request
from dfc_tui.cli.shared_options import live_app
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import find_lesson, lesson_names, with_shipped

if TYPE_CHECKING:
    from dfc_tui.classroom.credentials import Credentials

PASSWORD_VARIABLE = "DFC_TUI_PASSWORD"
_HOST, _PORT = "127.0.0.1", 2222
_HOST_KEY = "dfc-tui/host_key"


@command(
    "Watch and teach",
    option("lesson", "A lesson or a .toml file. Repeat it for more; students start in the first",
           kind=list[str], metavar="NAME", autocompletion=lesson_names),
    path("record", "A new .csv file for joins, answers and goals"),
    option("host", "Listen here; 0.0.0.0 opens the class to the network", _HOST, metavar="ADDRESS"),
    number("port", Range(0, 65535, whole=True), "Port, where 0 picks a free one", _PORT),
    path("password_file", "Holds the class password", f"${PASSWORD_VARIABLE}, or random"),
    path("authorized_keys", "Public keys to let in, in place of a random password"),
    path("host_key", "The server's key, made if missing", f"~/.config/{_HOST_KEY}"),
    number("max_students", STUDENTS, "Students at one time", Caps().max_students),
    number("idle_minutes", IDLE_MINUTES, "Close a seat without keys after", Caps().idle_minutes),
    *live_app(CLASS_FPS),
    examples=["serve --host 0.0.0.0 --lesson phases --record class.csv"],
)  # fmt: skip
def serve(request: Request) -> int:
    """Give each student an app of their own over SSH.

    Students need only an SSH client, and get the app and nothing else.
    On a terminal you get a console, to watch, poll and steer the class.
    """
    given = request.given
    chosen = [find_lesson(name) for name in given.get("lesson", ())]
    limits = LIMITS._replace(place="in a classroom")
    own = [request.lesson(limits, chosen[0] if chosen else None), *chosen[1:]]
    for one in own:
        with blaming(one.source or one.name):
            limits.check(one.scene)
        one.check(limits)
    if not (address := given.get("host", _HOST).strip()):
        raise InputError("`host` must name an address, such as 127.0.0.1")
    if sys.platform == "win32":
        raise InputError("serve needs Linux, macOS or WSL")
    require_extra("asyncssh", "classroom", "serve")
    warnings.filterwarnings("ignore", module="asyncssh")  # of ciphers that it merely knows
    import asyncio

    from dfc_tui.classroom.credentials import load_host_key
    from dfc_tui.classroom.hosting import hold_class
    from dfc_tui.classroom.logins import Logins
    from dfc_tui.classroom.room import Classroom

    credentials = _credentials(request)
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
    caps = Caps(**request.pick(*Caps._fields))
    room = Classroom(with_shipped(own), settings, themes, caps, Logins(credentials))
    room.events += (text for one in own if one.source for text in warn_of_problems(one))
    console = None
    if sys.stdin.isatty() and sys.stdout.isatty() and os.environ.get("TERM") != "dumb":
        console = AppSettings(request.theme, limits=LIMITS, is_own_machine=False)
    else:
        room.log = say
    return asyncio.run(
        hold_class(room, address, given.get("port", _PORT), key, console, given.get("record"))
    )


def _credentials(request: Request) -> "Credentials":
    from dfc_tui.classroom import credentials

    keys_path, password_path = (request.given.get(n) for n in ("authorized_keys", "password_file"))
    keys = keys_path and credentials.read_authorized_keys(keys_path)
    if password_path is not None:
        password = credentials.checked_password(read_text(password_path, 1024), "`password_file`")
    elif PASSWORD_VARIABLE in os.environ:
        password = credentials.checked_password(os.environ[PASSWORD_VARIABLE], PASSWORD_VARIABLE)
    else:
        return credentials.Credentials(None if keys else credentials.draw_password(), keys)
    return credentials.Credentials(password, keys)
