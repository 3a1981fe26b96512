"""The door for SSH: it lets a student in, to the app and nothing else."""

import asyncio
import dataclasses
import signal
import socket
import time
from collections.abc import Callable, Mapping
from contextlib import suppress

import asyncssh
import asyncssh.connection
from asyncssh.saslprep import SASLPrepError, saslprep

from dfc_tui.app.terminal.decoder import Decoder
from dfc_tui.app.terminal.inputs import Reply
from dfc_tui.app.terminal.watchdog import RESTORE
from dfc_tui.classroom.limits import style_of
from dfc_tui.classroom.names import Login
from dfc_tui.classroom.server.child import StudentProcess
from dfc_tui.classroom.server.logins import cannot_listen
from dfc_tui.classroom.server.room import Classroom, Ending, Farewell
from dfc_tui.classroom.server.seat import Seat
from dfc_tui.classroom.server.students import Student
from dfc_tui.drawing.theme import detect_theme

_LOGIN_SECONDS = 120
_PARTING_SECONDS = 1.0  # ssh hangs up first, if it is given the time
_KEEPALIVE_SECONDS = 5  # three that go unanswered end a connection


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
    """Open the SSH port, with everything but a terminal switched off."""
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
            max_startups=None,  # `Logins` has the caps, and tells the teacher of each refusal
            login_timeout=_LOGIN_SECONDS,
            keepalive_interval=_KEEPALIVE_SECONDS,
        )
    except (OSError, ValueError) as error:
        raise cannot_listen(error, host, "port", port) from None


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
            self._room.note(f"SSH refused a user name from {self._address}: it is not UTF-8.")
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

    def session_requested(self) -> "_Session | bool":
        if self._has_session:
            return False
        self._has_session = True
        return _Session(self._room, self._address, self._stop_waiting, self._connection.close)

    def _stop_waiting(self) -> None:
        if self._is_waiting:
            self._is_waiting = False
            self._room.logins.depart(self._address)

    def _close_if_unseated(self) -> None:
        if self._is_waiting:
            self._connection.close()


class _Session(asyncssh.SSHServerSession[bytes]):
    """A terminal, as the Viewer of a seat. It has a process of its own."""

    is_a_page = False

    def __init__(
        self,
        room: Classroom,
        address: str,
        on_seated: Callable[[], None],
        on_closed: Callable[[], None],
    ) -> None:
        self._seat = Seat(room, self)
        self._room = room
        self._address = address
        self._on_seated = on_seated
        self._on_closed = on_closed
        self._child: StudentProcess | None = None
        self._decoder = Decoder()

    def start(
        self,
        line: socket.socket,
        login: Login,
        known: Student | None,
        on_end: Callable[[int], None],
    ) -> None:
        """Start this student's app, in the style that their terminal and their login ask for."""

        def ended(status: int) -> None:
            if status not in (0, 128 + signal.SIGTERM):  # the app had no chance to do this itself
                self.show(RESTORE.encode())
            on_end(status)

        room = self._room
        style = style_of((*(known.account.style if known else ()), *login.style))
        environment = {"TERM": self._channel.get_terminal_type() or ""}
        theme = detect_theme(environment, "utf-8", **{**room.theme_options, **style})
        self._child = StudentProcess(
            launcher=room.launcher,
            lessons=room.lessons,
            line=line,
            settings=dataclasses.replace(room.settings, theme=theme),
            size=self._channel.get_terminal_size(),
            on_output=self.show,
            on_end=ended,
        )

    def stop(self, at_once: bool) -> None:
        if self._child is not None and at_once:
            self._child.kill()
        elif self._child is not None:
            self._child.stop()

    def show(self, data: bytes) -> None:
        with suppress(BrokenPipeError):
            self._channel.write(data)

    def close(self, farewell: Farewell, code: str = "") -> None:
        lines = [farewell.text]
        if code:
            lines.append(f"To go on where you were, connect with the user name {code}.")
        if farewell.ending == Ending.REFUSED and self._room.ledger.class_list:
            lines.append("Give it as your user name, in front of the @.")
        self.show("".join(f"{line}\r\n" for line in lines if line).encode())
        self._channel.exit(int(farewell.ending in (Ending.FAILED, Ending.FULL, Ending.REFUSED)))

    def connection_made(self, chan: asyncssh.SSHServerChannel[bytes]) -> None:
        self._channel = chan

    def pty_requested(
        self, term_type: str, term_size: tuple[int, int, int, int], term_modes: Mapping[int, int]
    ) -> bool:
        return True

    def shell_requested(self) -> bool:
        return True

    def exec_requested(self, command: str) -> bool:
        """Accepted only so that the refusal can be explained."""
        return True

    def session_started(self) -> None:
        login = Login.of(self._channel.get_extra_info("username"))
        if self._channel.get_command() is not None:
            self._refuse(login, "this server runs no commands", "Connect without one")
        elif self._channel.get_terminal_type() is None:
            self._refuse(login, "dfc-tui needs a terminal", "Connect with ssh -t")
        else:
            self._admission = asyncio.create_task(self._admit(login))

    async def _admit(self, login: Login) -> None:
        if await self._seat.admit(login, self._address):
            self._on_seated()

    def _refuse(self, login: Login, reason: str, advice: str) -> None:
        self._room.note(f"Refused {login.name or self._address}: {reason}.")
        self.close(Farewell(Ending.FAILED, f"Sorry, {reason}. {advice}."))

    def data_received(self, data: bytes, datatype: asyncssh.DataType) -> None:
        """The terminal's own replies do not count as keys."""
        if self._child is None:
            return
        taken = self._child.type(data)
        if any(
            not isinstance(found, Reply) for found in self._decoder.feed(taken, time.monotonic())
        ):
            self._seat.note_an_act()

    def terminal_size_changed(self, width: int, height: int, pixwidth: int, pixheight: int) -> None:
        if self._child is not None:
            self._child.resize(width, height, pixwidth, pixheight)

    def pause_writing(self) -> None:
        if self._child is not None:
            self._child.pause_reading()

    def resume_writing(self) -> None:
        if self._child is not None:
            self._child.resume_reading()

    def eof_received(self) -> bool:
        self._seat.dismiss(Farewell(Ending.LEFT))
        return True

    def connection_lost(self, exc: Exception | None) -> None:
        self._seat.hang_up()
        asyncio.get_running_loop().call_later(_PARTING_SECONDS, self._on_closed)
