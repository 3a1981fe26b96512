"""The server's end of the line to a seat's process. It never waits, and holds a bounded amount."""

import asyncio
import socket
from collections import deque
from collections.abc import Callable

from dfc_tui.allowance import Allowance
from dfc_tui.classroom.messages import Standing, framed
from dfc_tui.classroom.reports import LONGEST_REPORT

_REPORTS_PER_SECOND = 20  # far beyond a student
_BURST = 100


class Link(asyncio.Protocol):
    """`on_report` gets each line. Those that come too fast wait their turn, and none is dropped."""

    def __init__(self, line: socket.socket, on_report: Callable[[bytes], None]) -> None:
        self._on_report = on_report
        self._transport: asyncio.Transport | None = None
        self._unfinished_line = b""
        self._waiting: deque[bytes] = deque()
        self._reports = Allowance(_REPORTS_PER_SECOND, _BURST)
        self._next_turn: asyncio.TimerHandle | None = None
        self._latest: dict[type, Standing] = {}
        self._sent: dict[type, Standing] = {}
        self._is_clear = False
        self._loop = asyncio.get_running_loop()
        self._connecting = self._loop.create_task(
            self._loop.create_connection(lambda: self, sock=line)
        )

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._transport = transport
        self.resume_writing()

    def connection_lost(self, exc: Exception | None) -> None:
        self._is_clear = False

    def pause_writing(self) -> None:
        self._is_clear = False

    def resume_writing(self) -> None:
        self._is_clear = True
        for state in self._latest.values():
            self.send_state(state)

    def send_state(self, state: Standing) -> None:
        """A stalled seat gets the latest of each kind once it reads again."""
        kind = type(state)
        self._latest[kind] = state
        if state != self._sent.get(kind) and self.offer(framed(state)):
            self._sent[kind] = state

    def offer(self, data: bytes) -> bool:
        """Send the data and return True, unless the seat is stalled or gone."""
        if not self._is_clear or self._transport is None or self._transport.is_closing():
            return False
        self._transport.write(data)
        return True

    def data_received(self, data: bytes) -> None:
        *lines, rest = (self._unfinished_line + data).split(b"\n")
        self._unfinished_line = rest[: LONGEST_REPORT + 1]
        self._waiting += lines
        self._pass_on()

    def finish(self) -> None:
        """The seat has ended. What it last reported still counts, up to one burst."""
        self._reports = Allowance(_REPORTS_PER_SECOND, _BURST)
        self._pass_on()
        if self._next_turn is not None:
            self._next_turn.cancel()
        if self._transport is not None:
            self._transport.abort()

    def _pass_on(self) -> None:
        """Hand over as many lines as the rate allows. Meanwhile the rest stays in the socket."""
        while self._waiting and self._reports.left >= 0:
            self._reports.spend()
            self._on_report(self._waiting.popleft())
        if self._next_turn is not None:
            self._next_turn.cancel()
        if self._transport is None:
            return
        if self._waiting:
            self._transport.pause_reading()
            self._next_turn = self._loop.call_later(self._reports.seconds_in_debt, self._pass_on)
        else:
            self._transport.resume_reading()
