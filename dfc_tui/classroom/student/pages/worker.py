"""A process that hosts the seats of many pages, and gives each its turn.

It has no password, code or file of the class. For each seat the server hands over two sockets: a
line such as a terminal's seat has, and one for the page's frames.
"""

import asyncio
import gc
import math
import os
import pickle
import socket
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial

from dfc_model.kernels.background import compile_in_background
from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import Closed, SeatState, ToSeat, receive
from dfc_tui.classroom.student.guide import StudentGuide
from dfc_tui.classroom.student.pages.page_seat import PageSeat
from dfc_tui.control.cockpit import WORK_SECONDS
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson

_KEPT_SECONDS = 600  # for which the road of a page that has gone waits for it
_MOST_KEPT = 200
_USUAL_TURN = 0.012  # seconds, in which a road that is fast-forwarded makes its rows
_SHORT_TURN = 0.002  # seconds, for when the seats have fallen behind with their frames


class Worker:
    def __init__(self, lessons: Sequence[Lesson], settings: AppSettings) -> None:
        self._lessons = lessons
        self._settings = settings
        self._seats: dict[PageSeat, asyncio.Future[Exception | None]] = {}
        self._kept: dict[int, tuple[StudentGuide, float]] = {}
        self._by_student: dict[int, PageSeat] = {}
        self._has_work = asyncio.Event()

    async def serve(self, server: socket.socket) -> None:
        """Until the server has gone."""
        loop = asyncio.get_running_loop()
        hosting: set[asyncio.Task[None]] = set()
        turns = asyncio.create_task(self._give_turns())

        def hear() -> None:
            _, descriptors, _, _ = socket.recv_fds(server, 1, 2)
            if not descriptors:
                loop.remove_reader(server)
                turns.cancel()
                return
            task = asyncio.create_task(self.host(*(socket.socket(fileno=d) for d in descriptors)))
            hosting.add(task)
            task.add_done_callback(hosting.discard)

        loop.add_reader(server, hear)
        await asyncio.wait([turns])

    async def host(self, line: socket.socket, frames: socket.socket) -> None:
        """One seat, to its end. A fault ends it alone, and its road is then not kept."""
        from_server, to_server = await asyncio.open_connection(sock=line)
        _, to_page = await asyncio.open_connection(sock=frames)

        def send(report: reports.Report) -> None:
            to_server.write(reports.encoded(report))

        with closing(to_page), closing(to_server):
            try:
                await self._run(from_server, send, to_page.write)
            except Exception as error:
                send(reports.Failed(f"{type(error).__name__}: {error}"))
                to_page.write(b"\n")

    async def _run(
        self,
        server: asyncio.StreamReader,
        send: Callable[[reports.Report], None],
        write: Callable[[bytes], None],
    ) -> None:
        """The server's first word tells whose seat it is."""
        state = await _next(server)
        if not isinstance(state, SeatState):
            return
        seat = PageSeat(self._guide_for(state.student, send), write)
        ended = self._seats[seat] = asyncio.get_running_loop().create_future()
        listening = asyncio.create_task(self._listen(seat, state, server))
        try:
            if (fault := await ended) is not None:
                raise fault
        finally:
            listening.cancel()

    async def _listen(self, seat: PageSeat, message: ToSeat, server: asyncio.StreamReader) -> None:
        while not isinstance(message, Closed):
            if isinstance(message, SeatState):
                self._by_student = {n: s for n, s in self._by_student.items() if s is not seat}
                self._by_student[message.student] = seat
            self._guarded(seat, partial(seat.take, message))
            self._has_work.set()
            message = await _next(server)
        self._end(seat)

    def _guide_for(self, student: int, send: Callable[[reports.Report], None]) -> StudentGuide:
        """The one that this student had before a reload, or has in another tab."""
        if student in self._by_student:
            self._end(self._by_student[student])
        guide, _ = self._kept.pop(student, (None, 0.0))
        if guide is None:
            return StudentGuide(self._lessons, self._settings, send)
        guide.rejoin(send)
        return guide

    def _end(self, seat: PageSeat, fault: Exception | None = None) -> None:
        if seat not in self._seats:
            return
        self._seats.pop(seat).set_result(fault)
        now = time.monotonic()
        for student in [number for number, each in self._by_student.items() if each is seat]:
            del self._by_student[student]
            if fault is None:
                seat.guide.report_place(with_road=True)
                self._kept[student] = (seat.guide, now)
        latest = list(self._kept.items())[-_MOST_KEPT:]
        self._kept = {number: kept for number, kept in latest if now - kept[1] < _KEPT_SECONDS}

    def _guarded(self, seat: PageSeat, deed: Callable[[], None]) -> None:
        try:
            if seat in self._seats:
                deed()
        except Exception as error:
            self._end(seat, error)

    async def _give_turns(self) -> None:
        """The seat that has waited longest comes next. Between two turns, all acts are answered."""
        while True:
            seat = min(self._seats, key=lambda seat: seat.due, default=None)
            wait = seat.due - time.monotonic() if seat else math.inf
            if seat is None or wait > 0:
                self._has_work.clear()
                with suppress(TimeoutError):
                    async with asyncio.timeout(wait if wait < math.inf else None):
                        await self._has_work.wait()
                continue
            fair = 1 / self._settings.fps / len(self._seats)
            least = _SHORT_TURN if -wait > 0.5 / self._settings.fps else _USUAL_TURN
            self._guarded(seat, partial(seat.tick, min(max(fair, least), WORK_SECONDS)))
            seat.guide.cockpit.attend_to_the_compiler()
            for _ in range(2):  # in which a socket is read, and then its message is taken
                await asyncio.sleep(0)


async def _next(server: asyncio.StreamReader) -> ToSeat:
    with suppress(asyncio.IncompleteReadError, OSError):
        return await receive(server)
    return Closed()


def main() -> None:
    handover, server = map(int, sys.argv[1:])
    os.nice(2)  # the server must be able to pass on acts however busy the class is
    with os.fdopen(handover, "rb") as file:
        lessons, settings = pickle.load(file)  # from the server, never from a student
    compile_in_background()
    gc.freeze()  # or each full collection would hold up every seat
    asyncio.run(Worker(lessons, settings).serve(socket.socket(fileno=server)))


if __name__ == "__main__":
    main()
