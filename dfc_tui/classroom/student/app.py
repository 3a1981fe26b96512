"""The live app on a seat, with its line to the server."""

import asyncio
import socket
from collections.abc import Sequence
from contextlib import suppress

from textual.driver import Driver

from dfc_tui.app.app import FAILED, DfcApp
from dfc_tui.app.popup import AnyAction, Popup
from dfc_tui.classroom.messages import SeatState, Slide, receive
from dfc_tui.classroom.reports import Failed, Report, encoded
from dfc_tui.classroom.student.controller import StudentController
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson

_REPORT_SECONDS = 1.0


class StudentApp(DfcApp):
    def __init__(
        self,
        lessons: Sequence[Lesson],
        settings: AppSettings,
        driver: type[Driver],
        line: socket.socket,
    ) -> None:
        self._seat = StudentController(lessons, settings, self._send)
        self._line = line
        self._writer: asyncio.StreamWriter | None = None
        super().__init__(self._seat, settings, driver)

    def on_mount(self) -> None:
        self.run_worker(self._listen())
        self.set_interval(_REPORT_SECONDS, lambda: self._seat.report_place(with_road=True))
        self.set_interval(_REPORT_SECONDS / 2, self._seat.send_glimpse)

    def open_popup(self, popup: Popup) -> None:
        self._seat.require_no_poll()
        super().open_popup(popup)

    def steer(self, action: AnyAction) -> None:
        super().steer(action)
        self._seat.report_place()

    def fail(self, error: Exception) -> None:
        super().fail(error)
        self._send(Failed(self.fault))

    def _send(self, report: Report) -> None:
        if self._writer is None:  # a key was quicker than the event loop
            self._line.sendall(encoded(report))
        elif not self._writer.is_closing():
            self._writer.write(encoded(report))

    async def _listen(self) -> None:
        reader, self._writer = await asyncio.open_connection(sock=self._line)
        with suppress(asyncio.IncompleteReadError, OSError):
            while True:
                self._take(await receive(reader))
        self.action_end(FAILED)

    def _take(self, message: SeatState | Slide) -> None:
        if isinstance(message, Slide):
            scene = self._seat.shown.scene
            self._seat.watch(message)
            if scene != self._seat.shown.scene:
                self.show_changes()
            return
        self._seat.follow(message)
        self._seat.report_place()
        if self._seat.is_voting:
            self.popup = None  # no help or menu may hide a poll
        self.show_changes()
