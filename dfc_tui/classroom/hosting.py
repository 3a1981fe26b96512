"""Holding a class from its invitation to its end, with the console or with a log."""

import asyncio
import ipaddress
import signal
import socket
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

import asyncssh
import psutil

from dfc_model.storage.files import check_writable
from dfc_model.storage.locks import sole_writer
from dfc_tui.app.launch import prepare_terminal
from dfc_tui.classroom.server.listening import close_seats, listen
from dfc_tui.classroom.server.record import Record
from dfc_tui.classroom.server.resuming import StateWriter
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.control.settings import AppSettings

_MOST_ADDRESSES = 3


async def hold_class(
    room: Classroom,
    server: dict[str, Any],
    key: asyncssh.SSHKey,
    console: AppSettings | None,
    record: Path | None,
    resume: bool,
) -> int:
    """Returns the exit code. `server` has the `host`, the `port` and all else that `resume` needs.

    The record is made last, so that a refusal leaves none behind.
    """
    driver = prepare_terminal(console) if console else None
    acceptor = await listen(room, server["host"], server["port"], key)
    try:
        if record:
            check_writable("record", record)
        with sole_writer(record, "class", "record") if record else nullcontext():
            server["port"], password = acceptor.get_port(), room.logins.credentials.password
            if record:
                room.record = Record(record, resume)
                room.save = StateWriter(room, record, server | {"password": password}).save
                room.save()
            user = "yourname" if console else "student"
            lines = invitation(
                server["host"], server["port"], user, key.get_fingerprint(), password
            )
            if console is None:
                return await _wait_for_a_signal(lines)
            from dfc_tui.classroom.console.app import TeacherApp

            app = TeacherApp(room, lines, console, driver)
            await app.run_async(size=console.window())
            with suppress(OSError):  # the terminal may be gone
                print(*app.teacher.summary(), sep="\n", flush=True)
            return app.return_code or 0
    finally:
        acceptor.close()
        await close_seats(room)


async def _wait_for_a_signal(lines: list[str]) -> int:
    signals: asyncio.Queue[int] = asyncio.Queue()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            asyncio.get_running_loop().add_signal_handler(number, signals.put_nowait, number)
    print(*lines, "Ctrl+C ends the class.", sep="\n", flush=True)
    return 128 + await signals.get()


def invitation(
    host: str, port: int, user: str, fingerprint: str, password: str | None
) -> list[str]:
    is_local, hosts = host == "localhost", [host]
    with suppress(ValueError):
        address = ipaddress.ip_address(host)
        is_local = address.is_loopback
        if address.is_unspecified:
            hosts = _own_addresses(address.version) or [socket.gethostname()]
    first, *others = hosts[:_MOST_ADDRESSES]
    return [
        f"Connect with  ssh -C -p {port} {user}@{first}"
        + f"  (or @{', @'.join(others)})" * bool(others),
        f"Host key      {fingerprint}",
        f"Password      {password or 'none: only the authorized keys get in'}",
        *["Only this machine can connect; --host 0.0.0.0 opens the class to others."] * is_local,
    ]


def _own_addresses(version: int) -> list[str]:
    """Those that another machine could use, with bridges for containers and the like last."""
    family, stats = socket.AF_INET if version == 4 else socket.AF_INET6, psutil.net_if_stats()
    found = [
        (name.startswith(("docker", "br", "veth", "virbr", "vmnet")), address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == family and (name not in stats or stats[name].isup)
        for address in [ipaddress.ip_address(entry.address.partition("%")[0])]
        if not (address.is_loopback or address.is_link_local)
    ]
    return [str(address) for _, address in sorted(found, key=lambda pair: pair[0])]
