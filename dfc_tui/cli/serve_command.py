"""The command that opens a classroom."""

import ipaddress
import os
import socket
import sys
import warnings
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from dfc_model import InputError
from dfc_model.model.errors import require_extra
from dfc_model.model.ranges import Range
from dfc_model.storage.files import read_text
from dfc_tui.app.settings import AppSettings
from dfc_tui.classroom.rules import CLASS_FPS, IDLE_MINUTES, LARGEST_WINDOW, LIMITS, STUDENTS, Rules
from dfc_tui.cli.live_commands import LIVE, fps_option
from dfc_tui.cli.messages import say
from dfc_tui.cli.options import Option
from dfc_tui.cli.registry import command
from dfc_tui.cli.request import Request
from dfc_tui.cli.shared_options import LOOK, MODEL
from dfc_tui.lessons.catalog import find_lesson

if TYPE_CHECKING:
    from dfc_tui.classroom.credentials import Credentials

PASSWORD_VARIABLE = "DFC_TUI_PASSWORD"
_HOST, _PORT = "127.0.0.1", 2222
_HOST_KEY = "dfc-tui/host_key"


@command(
    Option("lesson", str, "The lesson, or .toml file, that students start in"),
    Option("host", str, "Listen here; 0.0.0.0 opens the class to the network", _HOST, "ADDRESS"),
    Option("port", Range(0, 65535, whole=True), "Port, where 0 picks a free one", _PORT),
    Option("password_file", Path, "Holds the class password", f"${PASSWORD_VARIABLE}, or random"),
    Option("authorized_keys", Path, "Public keys to let in, in place of a random password"),
    Option("host_key", Path, "The server's key, made if missing", f"~/.config/{_HOST_KEY}"),
    Option("max_students", STUDENTS, "Students at one time", Rules().max_students),
    Option("idle_minutes", IDLE_MINUTES, "Close a seat without keys after", Rules().idle_minutes),
    *MODEL,
    *LIVE,
    fps_option(CLASS_FPS),
)
def serve(request: Request) -> int:
    """Give each student an app of their own over SSH.

    Students need only an SSH client, and get the app and nothing else. Ctrl+C ends the class.
    """
    given = request.given
    lesson = request.lesson(find_lesson(given["lesson"]) if "lesson" in given else None)
    lesson.check(LIMITS._replace(place="in a classroom"))
    if not (host := given.get("host", _HOST).strip()):
        raise InputError("`host` must name an address, such as 127.0.0.1")
    if sys.platform == "win32":
        raise InputError("serve needs Linux, macOS or WSL")
    require_extra("asyncssh", "classroom", "serve")
    warnings.filterwarnings("ignore", module="asyncssh")  # of ciphers that it merely knows
    import asyncio

    from dfc_tui.classroom.credentials import load_host_key
    from dfc_tui.classroom.logins import Logins
    from dfc_tui.classroom.server import Classroom

    credentials = _credentials(request)
    folder = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    key = load_host_key(given.get("host_key", folder / _HOST_KEY))
    settings = AppSettings(
        is_remote=True,
        limits=LIMITS,
        may_save=False,
        largest_window=LARGEST_WINDOW,
        fps=given.get("fps", CLASS_FPS),
        low_bandwidth="low_bandwidth" in given,
    )
    looks = request.pick(*(option.name for option in LOOK))
    rules = Rules(**request.pick(*Rules._fields))
    room = Classroom(lesson, settings, looks, rules, Logins(credentials), _log)

    def announce(port: int) -> None:
        print(_invitation(host, port, key.get_fingerprint(), credentials.password), flush=True)

    return 128 + asyncio.run(room.serve(host, given.get("port", _PORT), key, announce))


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


def _invitation(host: str, port: int, fingerprint: str, password: str | None) -> str:
    is_local = host == "localhost"
    with suppress(ValueError):
        address = ipaddress.ip_address(host)
        is_local, host = (
            address.is_loopback,
            socket.gethostname() if address.is_unspecified else host,
        )
    lines = [
        f"Connect with  ssh -C -p {port} student@{host}",
        f"Host key      {fingerprint}",
        f"Password      {password or 'none: only the authorized keys get in'}",
    ]
    if is_local:
        lines.append("Only this machine can connect; --host 0.0.0.0 opens the class to others.")
    return "\n".join([*lines, "Ctrl+C ends the class."])


def _log(message: str) -> None:
    with suppress(OSError):  # a teacher's lost terminal must not break a student's seat
        say(message)
