"""The command that opens a classroom."""

import ipaddress
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from dfc_model import InputError
from dfc_model.basics.errors import quoted
from dfc_model.basics.extras import require_extra
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range
from dfc_tui.classroom.limits import (
    CLASS_FPS,
    IDLE_MINUTES,
    LIMITS,
    PASSWORD_VARIABLE,
    STUDENTS,
    ClassLimits,
)
from dfc_tui.classroom.record.events import CLASS_ID
from dfc_tui.cli.commands import command
from dfc_tui.cli.messages import say
from dfc_tui.cli.options import number, option, path, switch
from dfc_tui.cli.request import Request
from dfc_tui.cli.shared_options import live_app
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import find_lesson, lesson_names
from dfc_tui.lessons.files import STEP_NUMBER
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.text.transliteration import printable

if TYPE_CHECKING:
    import ssl

    from asyncssh import SSHKey

    from dfc_tui.classroom.server.room import Classroom
    from dfc_tui.classroom.stored_class import StoredClass
    from dfc_tui.classroom.web.door import WebOptions


_HOST = "127.0.0.1"
_PORT = 2222
_WEB_PORT = 8080
_PORTS = Range(0, 65535, whole=True)
_FILES = ("from", "authorized_keys", "host_key", "students", "certificate", "key")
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
    path("record", "A new .csv file for joins, answers and goals", "a new, dated name"),
    switch("no_record", "Keep nothing of the class"),
    path("students", "A class list: only those on it get in, each by a personal code"),
    option(
        "name_column",
        "A column of that list with the name. Repeat it for more",
        kind=list[str],
        metavar="HEADING",
    ),
    switch("resume", "Carry on the class of --record, with its port, password and codes"),
    option("host", "Listen here; 0.0.0.0 opens the class to the network", _HOST, metavar="ADDRESS"),
    number("port", _PORTS, "Port, where 0 picks a free one", _PORT),
    switch("web", "Also serve a page, for browsers and phones"),
    number("web_port", _PORTS, "Port of that page", _WEB_PORT),
    path("certificate", "Serve the page by HTTPS, with this PEM certificate chain"),
    path("key", "The private key of that certificate"),
    switch("plain_http", "Serve the page beyond this machine without encryption"),
    option("public_url", "Where students reach the page, behind a proxy", metavar="URL"),
    option("proxy", "Trust this proxy for the students' addresses", metavar="ADDRESS"),
    path("password_file", "Holds the class password", f"${PASSWORD_VARIABLE}, or random"),
    path("authorized_keys", "Public keys to let in, in place of a random password"),
    path("host_key", "The server's key, made if missing", f"~/.config/{_HOST_KEY}"),
    number("max_students", STUDENTS, "Students at one time", _USUAL.max_students),
    number("idle_minutes", IDLE_MINUTES, "Close a seat without keys after", _USUAL.idle_minutes),
    *live_app(CLASS_FPS),
    examples=["serve --web --host 0.0.0.0 --certificate chain.pem --key key.pem --lesson phases"],
)
def serve(request: Request) -> int:
    """Give each student an app of their own, over SSH or in a browser.

    Students need only an SSH client, or with --web a link, and get the app and nothing else.
    On a terminal you get a console, to watch, poll and steer the class.
    """
    _require_a_server()
    with _stored_class(request) as stored:
        return _serve(request, stored)


def _serve(request: Request, stored: "StoredClass | None") -> int:
    """Open the class, new or as it was stored, and hold it until it ends."""
    import asyncio

    from dfc_tui.classroom.hosting import Hosting, hold_class
    from dfc_tui.cli.class_opening import classroom_for, take_the_list

    earlier = stored.server if stored else {}
    doubts: list[str] = list(stored.notes) if stored else []
    request = _with_earlier_options(request, earlier.get("options", {}), doubts.append)
    given = request.given
    host = given.get("host", _HOST).strip()
    if not host:
        raise InputError(Message("`host` must name an address, such as 127.0.0.1"))
    find = stored.lesson if stored else find_lesson
    chosen = [find(name) for name in given.get("lesson", ())]

    room = classroom_for(request, chosen, stored, doubts.append)
    take_the_list(request, room, doubts.append)
    hosting = Hosting(
        host=host,
        port=_port(given.get("port"), earlier.get("port"), _PORT),
        key=_host_key(request),
        console=_console_settings(request),
        web=_web_options(request, room, host, earlier.get("options", {}).get("web_port")),
        options=_repeatable(given, chosen),
    )
    if stored is not None and "record" not in given:
        room.news.append(f"The class is kept in {stored.recorder.path}.")
    for doubt in doubts:
        say(doubt)
        room.news.append(printable(doubt))  # the console hides what was printed before it
    return asyncio.run(hold_class(room, hosting))


def _require_a_server() -> None:
    """The functions below import the server late, since it needs an extra."""
    if sys.platform == "win32":
        raise InputError("serve needs Linux, macOS or WSL")
    for module in ("aiohttp", "asyncssh", "chardet", "psutil", "segno"):
        require_extra(module, "classroom", "serve")
    warnings.filterwarnings("ignore", module="asyncssh")  # of ciphers that it merely knows


@contextmanager
def _stored_class(request: Request) -> Iterator["StoredClass | None"]:
    """The class of `--record`, which no other server can have meanwhile, or one with a new name."""
    from dfc_tui.classroom.record.journal import journal_path
    from dfc_tui.classroom.stored_class import dated_record, held_by_one_server

    given = request.given
    if "resume" in given and "record" not in given:
        raise InputError(Message("`resume` needs the `record` of the class to carry on"))
    if "no_record" in given:
        if "record" in given:
            raise InputError(Message("`no_record` contradicts `record`"))
        yield None
        return
    record = given.get("record") or dated_record()
    with held_by_one_server(record, "resume" in given) as stored:
        yield stored
        if "record" in given:
            return
        if any(account.has_come for account in stored.ledger.accounts.values()):
            say(f"The class is kept in {record}: dfc-tui marks {record}")
        else:
            for file in (record, journal_path(record)):
                file.unlink(missing_ok=True)


def _with_earlier_options(
    request: Request, earlier: Mapping[str, Any], warn: Callable[[str], None]
) -> Request:
    options = {name: Path(value) if name in _FILES else value for name, value in earlier.items()}
    options.pop(CLASS_ID, None)
    if "students" in request.given:
        options.pop("name_column", None)  # which may be another list's
    elif "students" in options and not options["students"].exists():
        warn(
            f"Warning: {options.pop('students')} has gone, so the class keeps the list that it had."
        )
        options.pop("name_column", None)
    return request.with_defaults(options)


def _port(asked: int | None, earlier: int | None, usual: int) -> int:
    """A resumed class keeps its port, even if 0 asks for any free one."""
    if asked:
        return asked
    if earlier:
        return earlier
    return usual if asked is None else asked


def _web_options(
    request: Request, room: "Classroom", host: str, earlier_port: int | None
) -> "WebOptions | None":
    """The page's options, or None without --web, which each of them needs."""
    from dfc_tui.classroom.web.door import WebOptions

    given = request.given
    if "web" not in given:
        for name in request.pick(
            "web_port", "public_url", "proxy", "certificate", "key", "plain_http"
        ):
            raise InputError(Message("`{}` is for the page of `web`", name))
        return None
    if room.logins.credentials.password is None:
        raise InputError(
            Message("a page has no keys, so `web` beside `authorized_keys` needs a `password_file`")
        )
    options = WebOptions(
        port=_port(given.get("web_port"), earlier_port, _WEB_PORT),
        public_url=_public_url(given["public_url"]) if "public_url" in given else None,
        proxy=_proxy(given["proxy"]) if "proxy" in given else None,
        tls=_tls(request),
    )
    _check_privacy(options, host, allows_plain="plain_http" in given)
    return options


def _tls(request: Request) -> "ssl.SSLContext | None":
    import ssl

    files = request.pick("certificate", "key")
    if not files:
        return None
    if len(files) == 1:
        raise InputError(Message("`certificate` and `key` go together"))
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(files["certificate"], files["key"], password="")
    except OSError as error:
        cause = "they are no PEM certificate with its own key, without a passphrase"
        cause = cause if isinstance(error, ssl.SSLError) else str(error.strerror)
        raise InputError(Message("cannot use `certificate` and `key`: {}", cause)) from None
    return context


def _check_privacy(options: "WebOptions", host: str, allows_plain: bool) -> None:
    """Refuse to send the password and the codes over a network in the clear, unless asked to."""
    from dfc_tui.classroom.server.invitation import is_loopback

    public = urlsplit(options.public_url or "")
    is_local = is_loopback(host) and is_loopback(public.hostname or host)
    is_encrypted = public.scheme == "https" or (options.tls is not None and not public.scheme)
    if not (is_local or is_encrypted or allows_plain):
        raise InputError(
            Message(
                "beyond this machine, the page would send the password and the codes unencrypted. "
                "Give `certificate` and `key`, or the https `public_url` of a proxy, or accept "
                "that with `plain_http`"
            )
        )


def _public_url(text: str) -> str:
    """With a slash at its end, since the page names its files relative to that."""
    if not re.fullmatch(r"https?://[\w.:\[\]-]+(/[\w./~%-]*)?", text, re.ASCII):
        raise InputError(
            Message("`public_url` must be like https://example.org/class/, not {}", quoted(text))
        )
    return text.removesuffix("/") + "/"


def _proxy(text: str) -> str:
    try:
        return str(ipaddress.ip_address(text))
    except ValueError:
        raise InputError(
            Message("`proxy` must be an address such as 127.0.0.1, not {}", quoted(text))
        ) from None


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
