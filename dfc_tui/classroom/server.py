"""The classroom: it listens, lets students in, and closes every seat at the end."""

import asyncio
import os
import signal
from collections.abc import Callable

import asyncssh

from dfc_model import InputError
from dfc_model.model.errors import quoted
from dfc_tui.classroom.room import Classroom
from dfc_tui.classroom.seat import Seat

_LOGIN_SECONDS = 120
_KEEPALIVE_SECONDS = 15  # three that go unanswered end a connection


async def serve(
    room: Classroom, host: str, port: int, key: asyncssh.SSHKey, on_listening: Callable[[int], None]
) -> int:
    """Run until Ctrl+C, SIGTERM or a hang-up, and return that signal."""
    signals: asyncio.Queue[int] = asyncio.Queue()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            asyncio.get_running_loop().add_signal_handler(number, signals.put_nowait, number)
    server = await _listen(room, host, port, key)
    on_listening(server.get_port())
    ending = await signals.get()
    server.close()
    while room.seats:
        for seat in room.seats:
            seat.dismiss("The class has ended. Thank you for coming.")
        await asyncio.wait([seat.ended for seat in room.seats])
    await asyncio.sleep(0.2)  # for the farewells to leave
    return ending


async def _listen(
    room: Classroom, host: str, port: int, key: asyncssh.SSHKey
) -> asyncssh.SSHAcceptor:
    try:
        return await asyncssh.listen(
            host,
            port,
            server_factory=lambda: _Door(room),
            server_host_keys=[key],
            authorized_client_keys=room.logins.credentials.keys,
            config=None,
            encoding=None,
            line_editor=False,
            agent_forwarding=False,
            x11_forwarding=False,
            allow_scp=False,
            gss_host=None,
            kbdint_auth=False,
            login_timeout=_LOGIN_SECONDS,
            keepalive_interval=_KEEPALIVE_SECONDS,
        )
    except (OSError, ValueError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else "no such address"
        raise InputError(
            f"cannot listen on `host` {quoted(host)}, `port` {port}: {cause}"
        ) from None


class _Door(asyncssh.SSHServer):
    """One connection. AsyncSSH refuses whatever is not allowed here, forwarding included."""

    def __init__(self, room: Classroom) -> None:
        self._room = room
        self._is_waiting, self._has_session = True, False

    def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
        self._address = (conn.get_extra_info("peername") or ("",))[0]
        self._connection = conn
        if not self._room.logins.arrive(self._address):
            conn.abort()

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_waiting()

    def password_auth_supported(self) -> bool:
        return self._room.logins.credentials.password is not None

    async def validate_password(self, username: str, password: str) -> bool:
        return await self._room.logins.check(self._address, password)

    def auth_completed(self) -> None:
        asyncio.get_running_loop().call_later(_LOGIN_SECONDS, self._close_if_unseated)

    def session_requested(self) -> Seat | bool:
        if self._has_session:
            return False
        self._has_session = True
        return Seat(self._room, on_seated=self._stop_waiting, on_closed=self._connection.close)

    def _stop_waiting(self) -> None:
        if self._is_waiting:
            self._is_waiting = False
            self._room.logins.depart(self._address)

    def _close_if_unseated(self) -> None:
        if self._is_waiting:
            self._connection.close()
