"""The classroom: it listens, lets students in, and closes every seat at the end."""

import asyncio
import os

import asyncssh
import asyncssh.connection
from asyncssh.saslprep import SASLPrepError, saslprep

from dfc_model import InputError
from dfc_model.basics.errors import quoted
from dfc_model.basics.message import Message
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.seat import Seat

_LOGIN_SECONDS = 120
_KEEPALIVE_SECONDS = 5  # three that go unanswered end a connection


async def close_seats(room: Classroom) -> None:
    room.is_over = True
    while room.processes:
        for seat in room.processes:
            seat.dismiss("The class has ended. Thank you for coming.")
        await asyncio.wait([seat.ended for seat in room.processes])
    await asyncio.sleep(0.2)  # for the farewells to leave


async def listen(
    room: Classroom, host: str, port: int, key: asyncssh.SSHKey
) -> asyncssh.SSHAcceptor:
    """With `port` 0, a name that has several addresses still gets one port for them all."""
    _allow_any_script_in_user_names()
    server = await _listen(room, host, port, key)
    ports = [address[1] for address in server.get_addresses()]
    if len(set(ports)) > 1:
        server.close()
        await server.wait_closed()
        server = await _listen(room, host, ports[0], key)
    return server


def _allow_any_script_in_user_names() -> None:
    """AsyncSSH holds a user name to SASLprep, which knows only Unicode 3.2, and has no option.

    A name here is no credential, and `clean_name` makes it safe. Passwords are not affected.
    """

    def prepared_if_possible(name: str) -> str:
        try:
            return saslprep(name)
        except SASLPrepError:
            return name

    asyncssh.connection.saslprep = prepared_if_possible  # type: ignore[attr-defined, assignment]


async def _listen(
    room: Classroom, host: str, port: int, key: asyncssh.SSHKey
) -> asyncssh.SSHAcceptor:
    try:
        return await asyncssh.listen(
            host,
            port,
            server_factory=lambda: _Connection(room),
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
            Message("cannot listen on `host` {}, `port` {}: {}", quoted(host), port, cause)
        ) from None


class _Connection(asyncssh.SSHServer):
    """One connection. AsyncSSH refuses whatever is not allowed here, forwarding included."""

    def __init__(self, room: Classroom) -> None:
        self._room = room
        self._is_waiting = True
        self._has_session = False
        self._is_logging_in = False
        self._has_failed = False

    def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
        peer = conn.get_extra_info("peername")
        self._address = peer[0] if peer else ""
        self._connection = conn
        if not self._room.logins.arrive(self._address):
            self._room.note(f"Refused {self._address}: too many connections wait to log in.")
            conn.abort()

    def begin_auth(self, username: str) -> bool:
        self._is_logging_in = True
        return True

    def connection_lost(self, exc: Exception | None) -> None:
        if isinstance(exc, asyncssh.IllegalUserName):
            self._room.complain(f"SSH refused a user name from {self._address}: it is not UTF-8.")
        elif self._is_logging_in and not self._has_failed:
            self._room.logins.failures += 1
            self._room.note(
                f"No login from {self._address}: no key that is allowed, or it gave up."
            )
        self._stop_waiting()

    def password_auth_supported(self) -> bool:
        return self._room.logins.credentials.password is not None

    async def validate_password(self, username: str, password: str) -> bool:
        is_right = await self._room.logins.check(self._address, password)
        if not is_right:
            self._room.note(f"Wrong password from {self._address}.")
        self._has_failed = not is_right
        return is_right

    def auth_completed(self) -> None:
        self._is_logging_in = False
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
