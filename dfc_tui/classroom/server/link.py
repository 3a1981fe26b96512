"""The server's end of the line to a seat's process. It never waits, and holds a bounded amount."""

import asyncio
import json
import socket
import time
from collections.abc import Callable
from contextlib import suppress

from dfc_tui.classroom.messages import SeatState, framed

_LONGEST_REPORT = 16_384
_REPORTS_PER_SECOND, _BURST_SECONDS = 20, 5  # far beyond a student; the rest is dropped


class Link(asyncio.Protocol):
    def __init__(self, line: socket.socket, on_report: Callable[[object], None]) -> None:
        self._on_report = on_report
        self._transport: asyncio.Transport | None = None
        self._unread, self._paid_until = b"", 0.0
        self._seat_state: SeatState | None = None
        self._sent: SeatState | None = None
        self._is_clear = False
        loop = asyncio.get_running_loop()
        self._connecting = loop.create_task(loop.create_connection(lambda: self, sock=line))

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._transport = transport
        self.resume_writing()

    def connection_lost(self, exc: Exception | None) -> None:
        self._is_clear = False

    def pause_writing(self) -> None:
        self._is_clear = False

    def resume_writing(self) -> None:
        self._is_clear = True
        if self._seat_state is not None:
            self.send_state(self._seat_state)

    def send_state(self, seat_state: SeatState) -> None:
        """A stalled seat gets the latest state once it reads again."""
        self._seat_state = seat_state
        if seat_state != self._sent and self.offer(framed(seat_state)):
            self._sent = seat_state

    def offer(self, data: bytes) -> bool:
        if not self._is_clear or self._transport is None or self._transport.is_closing():
            return False
        self._transport.write(data)
        return True

    def data_received(self, data: bytes) -> None:
        *lines, rest = (self._unread + data).split(b"\n")
        self._unread, now = rest[: _LONGEST_REPORT + 1], time.monotonic()
        self._paid_until = max(self._paid_until, now - _BURST_SECONDS)
        for line in lines:
            if self._paid_until > now:
                return
            self._paid_until += 1 / _REPORTS_PER_SECOND
            report = None
            with suppress(ValueError, RecursionError):
                report = json.loads(line) if len(line) <= _LONGEST_REPORT else None
            self._on_report(report)
