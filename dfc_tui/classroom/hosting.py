"""Holding a class from its invitation to its end, with the console or with a log."""

import asyncio
import ipaddress
import signal
import socket
from contextlib import suppress
from pathlib import Path

import asyncssh

from dfc_tui.app.launch import prepare_terminal
from dfc_tui.classroom.record import Record
from dfc_tui.classroom.room import Classroom
from dfc_tui.classroom.server import close_seats, listen
from dfc_tui.control.settings import AppSettings


async def hold_class(
    room: Classroom,
    host: str,
    port: int,
    key: asyncssh.SSHKey,
    console: AppSettings | None,
    record: Path | None,
) -> int:
    """Returns the exit code. The record is made last, so that a refusal leaves none behind."""
    driver = prepare_terminal(console) if console else None
    server = await listen(room, host, port, key)
    try:
        room.record = Record(record) if record else None
        user = "yourname" if console else "student"
        lines = _invitation(host, server.get_port(), user, key, room.logins.credentials.password)
        if console is None:
            return await _wait_for_a_signal(lines)
        from dfc_tui.classroom.console.app import TeacherApp

        app = TeacherApp(room, lines, console, driver)
        await app.run_async(size=console.window())
        return app.return_code or 0
    finally:
        server.close()
        await close_seats(room)


async def _wait_for_a_signal(invitation: list[str]) -> int:
    signals: asyncio.Queue[int] = asyncio.Queue()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            asyncio.get_running_loop().add_signal_handler(number, signals.put_nowait, number)
    print(*invitation, "Ctrl+C ends the class.", sep="\n", flush=True)
    return 128 + await signals.get()


def _invitation(
    host: str, port: int, user: str, key: asyncssh.SSHKey, password: str | None
) -> list[str]:
    is_local = host == "localhost"
    with suppress(ValueError):
        address = ipaddress.ip_address(host)
        is_local = address.is_loopback
        host = socket.gethostname() if address.is_unspecified else host
    return [
        f"Connect with  ssh -C -p {port} {user}@{host}",
        f"Host key      {key.get_fingerprint()}",
        f"Password      {password or 'none: only the authorized keys get in'}",
        *["Only this machine can connect; --host 0.0.0.0 opens the class to others."] * is_local,
    ]
