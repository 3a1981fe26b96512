"""One page's WebSocket, as the Viewer of a seat.

The page sends JSON. It gets JSON too, and the app's output as bytes. Its first message is a login.
"""

import asyncio
import dataclasses
import json
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from aiohttp import WSCloseCode, WSMsgType, web

from dfc_tui.classroom.names import Login
from dfc_tui.classroom.server.room import Classroom, Ending, Farewell
from dfc_tui.classroom.server.seat import Seat
from dfc_tui.classroom.web.tokens import Tokens
from dfc_tui.control.settings import AppSettings

T = TypeVar("T")

LONGEST_MESSAGE = 4096
_LOGIN_SECONDS = 10.0
_MESSAGES_PER_SECOND = 60  # twice what a held key or a dragged mouse makes
_BURST_SECONDS = 5
_MOST_UNSENT = 64 * 1024
_PARTING_SECONDS = 2.0
_WRONG_PASSWORD = Farewell(Ending.REFUSED, "That is not the password of this class.")
_UNKNOWN_TOKEN = Farewell(Ending.REFUSED, "Your earlier seat is closed, or was in another class.")


class _BadMessageError(Exception):
    """Our page never sends such a thing."""


class PageSession:
    terminal = "xterm-256color"

    def __init__(self, room: Classroom, tokens: Tokens, socket: web.WebSocketResponse) -> None:
        self.size = (80, 24)
        self._room = room
        self._tokens = tokens
        self._socket = socket
        self._seat = Seat(room, self)
        self._has_keys = True
        self._token = ""
        self._paid_until = 0.0
        # What waits to be sent. Of each kind of note, only the latest matters.
        self._output = bytearray()
        self._notes: dict[str, Mapping[str, Any]] = {}
        self._has_news = asyncio.Event()

    async def run(self, address: str, on_seated: Callable[[], None]) -> None:
        """Until either side ends it."""
        sending = asyncio.create_task(self._keep_sending())
        try:
            if await self._log_in(address):
                on_seated()
                self._send_token_if_new()
                while (message := await self._next_message()) is not None:
                    self._take(message)
            else:
                await asyncio.wait([sending], timeout=_PARTING_SECONDS)
        except (_BadMessageError, TimeoutError) as error:
            self._room.note(f"Closed a page at {address}: {error or 'it gave no login'}.")
            await self._socket.close(code=WSCloseCode.POLICY_VIOLATION)
        finally:
            self._seat.hang_up()
            sending.cancel()

    # What the seat asks of its viewer

    def fit(self, settings: AppSettings) -> AppSettings:
        return dataclasses.replace(settings, draws_card=False, has_keys=self._has_keys)

    def show(self, data: bytes) -> None:
        self._output += data
        self._has_news.set()
        if len(self._output) > _MOST_UNSENT:
            self._seat.hold_output(True)

    def show_card(self, card: Mapping[str, Any]) -> None:
        self._send_token_if_new()
        self._note("card", card)

    def close(self, farewell: Farewell, code: str = "") -> None:
        self._note("closed", farewell._asdict())

    # From the page

    async def _log_in(self, address: str) -> bool:
        """A token cannot be guessed, so it neither waits for the throttle nor counts towards it."""
        login = await self._next_message(_LOGIN_SECONDS)
        if login is None:
            return False
        self.size = _size_in(login)
        self._has_keys = _value(login, "has_keys", bool)
        if "token" in login:
            student = self._tokens.owner_of(_value(login, "token", str))
            if student is None:
                self.close(_UNKNOWN_TOKEN)
            return student is not None and self._seat.take(Login.of(""), student)
        if not await self._room.logins.check(address, _value(login, "password", str).strip()):
            self._room.note(f"Wrong password from {address}.")
            self.close(_WRONG_PASSWORD)
            return False
        return await self._seat.admit(Login.of(_value(login, "name", str)), address)

    async def _next_message(self, timeout: float | None = None) -> dict[str, Any] | None:
        """None once the page has gone."""
        async with asyncio.timeout(timeout):
            received = await self._socket.receive()
        if received.type not in (WSMsgType.TEXT, WSMsgType.BINARY):
            return None
        now = time.monotonic()
        self._paid_until = max(self._paid_until, now - _BURST_SECONDS) + 1 / _MESSAGES_PER_SECOND
        if self._paid_until > now:
            raise _BadMessageError("it sent too fast")
        with suppress(ValueError, RecursionError):
            if isinstance(message := json.loads(received.data), dict):
                return message
        raise _BadMessageError("it sent what is no message")

    def _take(self, message: dict[str, Any]) -> None:
        match message.get("kind"):
            case "keys":
                self._seat.type(_value(message, "text", str).encode(errors="replace"))
            case "act":
                self._seat.act(_value(message, "name", str), _value(message, "text", str))
            case "size":
                self._seat.resize(*_size_in(message))
            case "hidden":
                self._seat.hide(_value(message, "is_hidden", bool))
            case "ping":
                self._note("pong", {})
            case _:
                raise _BadMessageError("it sent a message of no known kind")

    # To the page

    def _send_token_if_new(self) -> None:
        """It changes when its student gives the code of an earlier seat."""
        student = self._room.student_on(self._seat)
        if student is not None and self._token != self._tokens.of(student):
            self._token = self._tokens.of(student)
            self._note("seated", {"token": self._token})

    def _note(self, kind: str, content: Mapping[str, Any]) -> None:
        self._notes[kind] = content
        self._has_news.set()

    async def _keep_sending(self) -> None:
        with suppress(ConnectionError):
            while True:
                await self._has_news.wait()
                self._has_news.clear()
                output = bytes(self._output)
                notes = self._notes
                self._output.clear()
                self._notes = {}
                for kind, content in notes.items():
                    await self._socket.send_json({**content, "kind": kind})
                if "closed" in notes:
                    await self._socket.close()
                    return
                if output:
                    await self._socket.send_bytes(output)
                if len(output) > _MOST_UNSENT:
                    self._seat.hold_output(False)


def _value(message: dict[str, Any], name: str, kind: type[T]) -> T:
    value = message.get(name)
    if not isinstance(value, kind):
        raise _BadMessageError(f"its {name} is missing, or of the wrong type")
    return value


def _size_in(message: dict[str, Any]) -> tuple[int, int]:
    return max(_value(message, "columns", int), 1), max(_value(message, "lines", int), 1)
