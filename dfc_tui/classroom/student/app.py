"""The live app on a seat, with its line to the server."""

import asyncio
import socket
from collections.abc import Sequence
from contextlib import suppress

from textual.driver import Driver

from dfc_tui.app.app import FAILED, DfcApp
from dfc_tui.app.popup import Popup
from dfc_tui.app.widgets.cover import Typed
from dfc_tui.classroom.messages import SeatState, Slide, ToSeat, receive
from dfc_tui.classroom.reports import Failed, Report, encoded
from dfc_tui.classroom.student.guide import StudentGuide
from dfc_tui.control.keys import Action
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
        self._guide = StudentGuide(lessons, settings, self._send)
        self._line = line
        self._last_state: SeatState | None = None
        self._card_shown_by = 0
        self._writer: asyncio.StreamWriter | None = None
        super().__init__(self._guide.cockpit, driver)

    def on_mount(self) -> None:
        self.run_worker(self._listen())
        self.set_interval(_REPORT_SECONDS, self._report)

    def _report(self) -> None:
        self._guide.report_place(with_road=True)
        self._guide.send_glimpse()

    def open_popup(self, popup: Popup) -> None:
        self._guide.require_no_poll()
        super().open_popup(popup)

    def press(self, typed: Typed) -> None:
        """A digit that was typed before the screen showed a new question is not meant for that."""
        is_too_early = not self.pacer.has_answered(self._card_shown_by)
        if is_too_early and typed.text.isdigit() and self.cockpit.prompt is None:
            self.tell("The step had changed, so that key was not taken.")
        else:
            super().press(typed)

    def steer(self, action: Action) -> None:
        super().steer(action)
        self._guide.insist_on_a_name()
        self._guide.report_place()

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

    def _take(self, message: ToSeat) -> None:
        match message:
            case Slide():
                self._guide.watch(message)
                self._redraw_soon()
            case SeatState():
                self._follow(message)

    def _follow(self, state: SeatState) -> None:
        self.use_share(state.share)
        if not state.is_news_after(self._last_state):
            return
        self._last_state = state
        card = self._guide.card_id
        self._guide.follow(state)
        if self._guide.card_id != card:
            self._card_shown_by = self.pacer.next_question
        self._guide.report_place()
        if self._guide.is_voting:
            self.popup = None  # no help or menu may hide a poll
        self.show_changes()
