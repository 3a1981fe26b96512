"""Holding a class from its invitation to its end, with the console or with a log."""

import asyncio
import ipaddress
import signal
import socket
import sys
import time
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import asyncssh
import psutil

from dfc_model.storage.files import check_writable
from dfc_model.storage.locks import sole_writer
from dfc_tui.app.launch import prepare_terminal
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server.listening import close_seats, listen
from dfc_tui.classroom.server.record import Record
from dfc_tui.classroom.server.resuming import Secrets, SecretsWriter, restore
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.summary import students_summary, unsaved_summary
from dfc_tui.control.settings import AppSettings
from dfc_tui.text.transliteration import printable

_MOST_ADDRESSES = 3
_BRIDGES = ("docker", "br", "veth", "virbr", "vmnet")
_SAVING_SECONDS = 1.0
_QUICK_FAULT_SECONDS = 5.0
_MOST_QUICK_FAULTS = 3


@dataclass(frozen=True, kw_only=True)
class Hosting:
    """How a class is held.

    Attributes:
        console: The settings of the teacher's console, or None for a log in its place.
        resumed: The secrets of the class to carry on, which may be empty. None for a new class.
        opening: A step to begin at, in place of that of the resumed class.
        options: The command's options, which the secrets keep for `--resume`.
    """

    host: str
    port: int
    key: asyncssh.SSHKey
    console: AppSettings | None
    record: Path | None
    resumed: Secrets | None
    opening: StepId | None
    options: dict[str, Any]


async def hold_class(room: Classroom, hosting: Hosting) -> int:
    """Returns the exit code. The record is made last, so that a refusal leaves none behind."""
    driver = prepare_terminal(hosting.console) if hosting.console else None
    acceptor = await listen(room, hosting.host, hosting.port, hosting.key)
    port = acceptor.get_port()
    lines = invitation(
        host=hosting.host,
        port=port,
        user="yourname" if hosting.console else "student",
        fingerprint=hosting.key.get_fingerprint(),
        password=room.logins.credentials.password,
    )
    with ExitStack() as stack:
        try:
            if hosting.record is not None:
                check_writable("record", hosting.record)
                stack.enter_context(sole_writer(hosting.record, "class", "record"))
                _open_record(room, hosting, hosting.record, port)
                stack.callback(asyncio.create_task(_keep_saving(room)).cancel)
            if hosting.console is None:
                return await _run_with_a_log(room, lines)
            return await _run_with_the_console(room, lines, hosting.console, driver)
        finally:
            acceptor.close()
            await close_seats(room)
            room.save_record(can_wait=False)
            _print(unsaved_summary(room))


def _open_record(room: Classroom, hosting: Hosting, path: Path, port: int) -> None:
    """Begin the record or carry it on, and keep the secrets beside it from now on."""
    room.record = Record(path, resume=hosting.resumed is not None)
    if hosting.resumed is not None:
        restore(room, path, hosting.resumed)
        room.opening = hosting.opening or room.opening
    server = {
        "host": hosting.host,
        "port": port,
        "password": room.logins.credentials.password,
        "options": hosting.options,
    }
    room.save_secrets = SecretsWriter(room, path, server).save
    room.save_secrets()


async def _keep_saving(room: Classroom) -> None:
    """A disk may have room again, or an editor may replace the record, while no event happens."""
    while True:
        await asyncio.sleep(_SAVING_SECONDS)
        room.save_record()
        room.save_secrets()


async def _run_with_the_console(
    room: Classroom, lines: list[str], settings: AppSettings, driver: Any
) -> int:
    """A fault starts a new console, and the seats go on. If it keeps failing, a log takes over."""
    from dfc_tui.app.app import FAILED
    from dfc_tui.classroom.console.app import TeacherApp

    quick_faults = 0
    while quick_faults < _MOST_QUICK_FAULTS:
        began = time.monotonic()
        try:
            app = TeacherApp(room, lines, settings, driver)
            await app.run_async(size=settings.window())
        except Exception as error:
            fault = f"{type(error).__name__}: {error}"
        else:
            if app.return_code != FAILED:
                _print(students_summary(room, app.teacher.shows_scores))
                return app.return_code or 0
            fault = app.fault or "a fault"
        is_quick = time.monotonic() - began < _QUICK_FAULT_SECONDS
        quick_faults = quick_faults + 1 if is_quick else 0
        room.note(printable(f"The console stopped with {fault}. The class goes on."))
        room.is_presenting = False
        room.watched = None
        room.update_seats()

    # Nobody could lift these holds any more.
    room.is_paused = False
    room.closed_step = None
    room.close_poll()
    room.update_seats()
    return await _run_with_a_log(room, [room.news[-1], *lines])


async def _run_with_a_log(room: Classroom, lines: list[str]) -> int:
    """Serve until a signal comes, and return its exit code."""
    signals: asyncio.Queue[int] = asyncio.Queue()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        is_under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
        if not is_under_nohup:
            asyncio.get_running_loop().add_signal_handler(number, signals.put_nowait, number)
    room.log = log
    _print([*lines, "Ctrl+C ends the class."])
    return 128 + await signals.get()


def log(line: str) -> None:
    with suppress(OSError):  # a lost terminal must not cost a student's seat
        print(printable(line), file=sys.stderr)


def _print(lines: Iterable[str]) -> None:
    with suppress(OSError):  # the terminal may be gone
        for line in lines:
            print(printable(line), flush=True)


def invitation(
    host: str, port: int, user: str, fingerprint: str, password: str | None
) -> list[str]:
    """The lines that tell students how to connect."""
    is_local = host == "localhost"
    hosts = [host]
    with suppress(ValueError):  # it is a name, and no address
        address = ipaddress.ip_address(host)
        is_local = address.is_loopback
        if address.is_unspecified:
            hosts = _own_addresses(address.version) or [socket.gethostname()]
    first, *others = hosts[:_MOST_ADDRESSES]
    command = f"ssh -C -p {port} {user}@{first}"
    if others:
        command += f"  (or @{', @'.join(others)})"
    lines = [
        f"Connect with  {command}",
        f"Host key      {fingerprint}",
        f"Password      {password or 'none: only the authorized keys get in'}",
    ]
    if is_local:
        lines.append("Only this machine can connect; --host 0.0.0.0 opens the class to others.")
    return lines


def _own_addresses(version: int) -> list[str]:
    """Those that another machine could use, with bridges for containers and the like last."""
    family = socket.AF_INET if version == 4 else socket.AF_INET6
    stats = psutil.net_if_stats()
    interfaces = psutil.net_if_addrs()
    found = []
    for name in sorted(interfaces, key=lambda name: name.startswith(_BRIDGES)):
        if name in stats and not stats[name].isup:
            continue
        for entry in interfaces[name]:
            if entry.family == family:
                found.append(ipaddress.ip_address(entry.address.partition("%")[0]))
    return [str(each) for each in found if not (each.is_loopback or each.is_link_local)]
