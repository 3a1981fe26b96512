"""A page's seat in this process, with no browser."""

import json
import math

from dfc_tui.classroom.messages import Did, Had, Looks, Pressed
from dfc_tui.classroom.student.guide import StudentGuide
from dfc_tui.classroom.student.pages.page_seat import PageSeat
from tests.support.room import Seat

LOOKS = {"kind": "Looks", "sites": 640, "rows": 260}
LOOKS |= dict.fromkeys(("is_light", "is_colorblind", "is_hidden"), False)


class Page(Seat):
    """`messages` are all that it was sent, and `frame` has the latest of each part."""

    is_a_page = True

    def __init__(self, room, name="ada"):
        self.messages = []
        self.frame = {}
        self._reports = []
        self.seat = PageSeat(
            StudentGuide(room.lessons, room.settings, self._reports.append), self._hear
        )
        super().__init__(room, name)
        self.look()
        self.run(0)

    def _hear(self, line):
        self.messages.append(json.loads(line))
        self.frame |= self.messages[-1]

    def send_state(self, state):
        self.seat.take(state)

    def look(self, **changes):
        self.seat.take(Looks(*list((LOOKS | changes).values())[1:]))

    def run(self, ticks=5, confirms=True):
        """Each is a fifth of a second."""
        for _ in range(ticks + 1):
            self.seat._last_tick -= 0.2
            self.seat._last_plots -= 0.2
            self.seat.tick(work=math.inf)
            if confirms:
                self.seat.take(Had(len(self.messages)))

    def do(self, action, card=None, **values):
        self._send(Did(1, self.frame["cardNumber"] if card is None else card, action, **values))

    def press(self, key, text=""):
        self._send(Pressed(1, self.frame["cardNumber"], key, text))

    def _send(self, message):
        self.seat.take(message)
        while self._reports:
            self.report(self._reports.pop(0))
