"""A classroom in this process, without SSH."""

import json

from dfc_tui.classroom.limits import LIMITS, ClassLimits
from dfc_tui.classroom.reports import encoded
from dfc_tui.classroom.server.credentials import Credentials
from dfc_tui.classroom.server.logins import Logins
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.seat_reports import handle_report
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.catalog import with_shipped


def classroom(lessons=None, **more):
    return Classroom(
        lessons=lessons or with_shipped([]),
        settings=AppSettings(limits=LIMITS),
        theme_options={},
        limits=ClassLimits(),
        logins=Logins(Credentials("x")),
        **more,
    )


class Seat:
    """It is its own link, and reports whatever a test likes."""

    farewell = None
    state = None
    work_heard = 0

    def __init__(self, room, name, returning=None):
        self.link = self
        self.room = room
        self.student = returning or room.enrol(name)
        room.seat(self.student, self, is_back=returning is not None)

    def report(self, report):
        handle_report(self.room, self, encoded(report))

    def report_json(self, content):
        handle_report(self.room, self, json.dumps(content).encode())

    def send_state(self, state):
        self.state = state

    def offer(self, slide):
        return True

    def dismiss(self, farewell):
        self.farewell = farewell


def lines_drawn(draw, *arguments, **keywords):
    canvas = Canvas(80, 20, Theme())
    draw(canvas, *arguments, **keywords)
    return ["".join(row) for row in canvas.chars]
