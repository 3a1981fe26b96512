"""The live app on a seat, with its line to the server."""

import asyncio
import json
import socket
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from textual.driver import Driver

from dfc_tui.app.app import DfcApp
from dfc_tui.classroom.messages import SeatState, Slide, receive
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
        self._seat, self._line = StudentController(lessons, settings, self._send), line
        self._writer: asyncio.StreamWriter | None = None
        super().__init__(self._seat, settings, driver)

    def on_mount(self) -> None:
        self.run_worker(self._listen())
        self.set_interval(_REPORT_SECONDS, lambda: self._seat.report(with_density=True))
        self.set_interval(_REPORT_SECONDS / 2, self._seat.send_glimpse)

    def action_help(self) -> None:
        self._seat.require_no_poll()
        super().action_help()

    def offer(self, question: str, entries: Any) -> None:
        self._seat.require_no_poll()
        super().offer(question, entries)

    def steer(self, action: Any) -> None:
        self._seat.report()  # a goal that was met just before a key must not go unheard
        super().steer(action)
        self._seat.report()

    def _send(self, report: dict[str, Any]) -> None:
        if self._writer is not None and not self._writer.is_closing():
            self._writer.write(json.dumps(report).encode() + b"\n")

    async def _listen(self) -> None:
        reader, self._writer = await asyncio.open_connection(sock=self._line)
        with suppress(asyncio.IncompleteReadError, OSError):
            while True:
                self._take(await receive(reader))
        self.action_end(1)

    def _take(self, message: SeatState | Slide) -> None:
        scene = self._seat.shown.scene
        if isinstance(message, Slide):
            self._seat.watch(message)
        else:
            self._seat.follow(message)
            self._seat.report()
            if message.question and not message.question.is_revealed:
                while len(self.screen_stack) > 1:  # no help or menu may hide a poll
                    self.pop_screen()
        if isinstance(message, SeatState) or scene != self._seat.shown.scene:
            self.show_changes()
