"""One page's WebSocket, as the Viewer of a seat. Both ways it carries JSON, first a login."""

import asyncio
import json
import socket
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from typing import Any

from aiohttp import WSCloseCode, WSMsgType, web

from dfc_model import InputError
from dfc_tui.allowance import Allowance
from dfc_tui.classroom.messages import Closed, Did, Had, Looks, Pressed, framed
from dfc_tui.classroom.names import Login
from dfc_tui.classroom.reports import checked
from dfc_tui.classroom.server import attendance
from dfc_tui.classroom.server.room import Classroom, Ending, Farewell
from dfc_tui.classroom.server.seat import Seat
from dfc_tui.classroom.server.students import Student
from dfc_tui.classroom.web.tokens import Tokens
from dfc_tui.classroom.web.workers import Worker, Workers
from dfc_tui.frame.acts import ANSWER, CONFIRM

LONGEST_MESSAGE = 4096
_LONGEST_FRAME = 2**21
_MOST_UNSENT = 2 * _LONGEST_FRAME
_JUST_NOW_SECONDS = 2.0
_LOGIN_SECONDS = 10.0
_MESSAGES_PER_SECOND = 60  # twice what a held key makes
_BURST = 300
_QUIET_SECONDS = 3.0  # after which a page is told that its link lives
_PARTING_SECONDS = 2.0
_LAST_REPORTS_SECONDS = 0.02  # they come by another socket than the frames do
_WRONG_PASSWORD = Farewell(
    Ending.REFUSED,
    "That is not the password of this class. It is in your teacher's link and on their screen.",
)
_NO_NAME = Farewell(Ending.REFUSED, "Please give your name, in letters, or your code.")
_UNKNOWN_TOKEN = Farewell(Ending.REFUSED, "Your earlier seat is closed, or was in another class.")


@dataclass(frozen=True)
class Join:
    name: str
    password: str


@dataclass(frozen=True)
class ComeBack:
    token: str


@dataclass(frozen=True)
class WhoIs:
    """On a new visit, the page asks its student before it takes a seat by this token."""

    token: str


@dataclass(frozen=True)
class SignOut:
    token: str


class PageSession:
    is_a_page = True

    def __init__(
        self,
        room: Classroom,
        tokens: Tokens,
        workers: Workers,
        page: web.WebSocketResponse,
        abort: Callable[[], None],
    ) -> None:
        self._room = room
        self._tokens = tokens
        self._workers = workers
        self._page = page
        self._seat = Seat(room, self)
        self._messages = Allowance(_MESSAGES_PER_SECOND, _BURST)
        self._worker: Worker | None = None
        self._hosting: asyncio.Task[None] | None = None
        self._seated_as: object = None
        self._abort = abort
        self._last_answer: tuple[float, Did] | None = None
        self._unsent_size = 0
        self._unsent: asyncio.Queue[str | None] = asyncio.Queue()

    async def run(self, address: str, on_seated: Callable[[], None]) -> None:
        """Until either side ends it."""
        sending = asyncio.create_task(self._keep_sending())
        try:
            if await self._log_in(address):
                on_seated()
                self._say_who_is_seated()
                while (text := await self._next_message()) is not None:
                    self._pass_on(checked(text, (Did, Pressed, Looks, Had)))
            else:
                await asyncio.wait([sending], timeout=_PARTING_SECONDS)
        except (InputError, TimeoutError) as error:
            self._room.note(f"Closed a page at {address}: {str(error) or 'it gave no login'}.")
            await self._page.close(code=WSCloseCode.POLICY_VIOLATION)
        finally:
            self._seat.hang_up()
            sending.cancel()

    # What the seat asks of its viewer

    def start(
        self,
        line: socket.socket,
        login: Login,
        known: Student | None,
        on_end: Callable[[int], None],
    ) -> None:
        self._worker = self._workers.one_for(known.number if known else None)
        frames = self._worker.host(line)
        self._worker.seats += 1
        self._hosting = asyncio.create_task(self._relay(self._worker, frames, on_end))

    def stop(self, at_once: bool) -> None:
        """End the seat by its own line, so that an answer on its way there still counts."""
        if self._hosting is not None:
            self._seat.link.send_state(Closed())
            asyncio.get_running_loop().call_soon(self._hand_on_the_answer)
            asyncio.get_running_loop().call_later(_PARTING_SECONDS, self._hosting.cancel)

    def close(self, farewell: Farewell, code: str = "") -> None:
        """Without a word the page comes back by itself, as it should if its worker was killed."""
        if farewell.text:
            self._send("closed", **farewell._asdict())
        self._unsent.put_nowait(None)

    # From the page

    async def _log_in(self, address: str) -> bool:
        """A token cannot be guessed, so it neither waits for the throttle nor counts towards it."""
        text = await self._next_message(_LOGIN_SECONDS)
        if text is None:
            return False
        login = checked(text, (Join, ComeBack, WhoIs, SignOut))
        if isinstance(login, Join):
            return await self._join(login, address)
        student = self._tokens.owner_of(login.token)
        if student is None:
            return self._refuse(_UNKNOWN_TOKEN)
        if isinstance(login, ComeBack):
            return self._seat.take(Login.of(""), student)
        if isinstance(login, SignOut):
            attendance.sign_out(self._room, student)
        else:
            self._send("known", name=student.name)
        return self._refuse(Farewell(Ending.LEFT))

    async def _join(self, join: Join, address: str) -> bool:
        if not await self._room.logins.check(address, join.password.strip()):
            self._room.note(f"Wrong password from {address}.")
            return self._refuse(_WRONG_PASSWORD)
        login = Login.typed(join.name)
        if not (login.name or login.code):
            return self._refuse(_NO_NAME)
        return await self._seat.admit(login, address)

    def _refuse(self, farewell: Farewell) -> bool:
        self.close(farewell)
        return False

    async def _next_message(self, timeout: float | None = None) -> str | None:
        """The page's next message, or None once it has gone."""
        async with asyncio.timeout(timeout):
            received = await self._page.receive()
        if received.type != WSMsgType.TEXT:
            return None
        self._messages.spend()
        if self._messages.left < 0:
            raise InputError("it sent too fast")
        return str(received.data)

    def _pass_on(self, message: Did | Pressed | Looks | Had) -> None:
        if isinstance(message, Looks | Had):
            self._seat.link.send_state(message)
        else:
            self._seat.note_an_act()
            self._seat.link.offer(framed(message))
        if isinstance(message, Did) and message.action in (ANSWER, CONFIRM):
            self._last_answer = (time.monotonic(), message)
            self._hand_on_the_answer()

    def _hand_on_the_answer(self) -> None:
        """Give an answer that came just as another tab took over to that tab's seat as well."""
        student = self._room.replaced.get(self._seat)
        successor = self._room.seats.get(student) if student else None
        if successor is None or self._last_answer is None:
            return
        given_at, answer = self._last_answer
        if time.monotonic() - given_at < _JUST_NOW_SECONDS:
            successor.link.send_state(replace(answer, serial=0))

    # To the page

    async def _relay(
        self, worker: Worker, frames: socket.socket, on_end: Callable[[int], None]
    ) -> None:
        """Each line is a frame. An empty one is the last of a seat that has failed."""
        status = 0
        try:
            reader, writer = await asyncio.open_connection(sock=frames, limit=_LONGEST_FRAME)
            with closing(writer), suppress(OSError, ValueError):
                while not status and (line := await reader.readline()).endswith(b"\n"):
                    status = int(line.isspace())
                    self._say_who_is_seated()
                    self._queue(line.decode(errors="replace").strip() or "{}")
            await asyncio.sleep(_LAST_REPORTS_SECONDS)
        finally:
            worker.seats -= 1
            self._hosting = None
            on_end(status)

    def _say_who_is_seated(self) -> None:
        """Tell the page its student, who changes with a new name or with another seat's code."""
        student = self._room.student_on(self._seat)
        if student is None or self._worker is None:
            return
        who = (student.number, student.name, student.code)
        if who != self._seated_as:
            self._seated_as = who
            self._workers.by_student[student.number] = self._worker
            code = "" if student.account.is_listed else student.code
            self._send("seated", token=self._tokens.of(student), name=student.name, code=code)

    def _send(self, kind: str, **content: Any) -> None:
        self._queue(json.dumps({"kind": kind, **content}))

    def _queue(self, text: str) -> None:
        """A page that has stopped reading is cut off, whatever it claims to have had."""
        if self._unsent_size > _MOST_UNSENT:
            self._abort()
        else:
            self._unsent_size += len(text)
            self._unsent.put_nowait(text)

    async def _keep_sending(self) -> None:
        with suppress(ConnectionError):
            while (text := await self._next_to_send()) is not None:
                await self._page.send_str(text)
            await self._page.close()

    async def _next_to_send(self) -> str | None:
        with suppress(TimeoutError):
            async with asyncio.timeout(_QUIET_SECONDS):
                text = await self._unsent.get()
            self._unsent_size -= len(text or "")
            return text
        return "{}"
