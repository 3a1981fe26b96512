"""A classroom in this process, without SSH."""

import json
import resource
import signal
from contextlib import contextmanager

from dfc_tui.classroom.limits import LIMITS, ClassLimits
from dfc_tui.classroom.record.class_list import read_class_list
from dfc_tui.classroom.record.enrolment import CodesFile, enrolment
from dfc_tui.classroom.record.ledger import assigning
from dfc_tui.classroom.reports import encoded
from dfc_tui.classroom.server import attendance, leading
from dfc_tui.classroom.server.credentials import Credentials
from dfc_tui.classroom.server.logins import Logins
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.seat_reports import handle_report
from dfc_tui.classroom.stored_class import StoredClass
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.catalog import with_shipped


def classroom(lessons=None, typed_poll=None, **more):
    room = Classroom(
        lessons=lessons or with_shipped([]),
        settings=AppSettings(limits=LIMITS),
        theme_options={},
        limits=ClassLimits(),
        logins=Logins(Credentials("x")),
        **more,
    )
    if typed_poll:
        leading.ask_typed(room, typed_poll)
    return room


def recorded(path, lessons=None, notes=None):
    """A class that is new, or else resumed, as `serve` opens it. Its first lesson is assigned."""
    warn = (notes if notes is not None else []).append
    stored = StoredClass(path, may_be_new=not path.exists())
    lessons = with_shipped(lessons or [])
    stored.migrate(lessons, warn)
    room = classroom(stored.as_asked(lessons, warn), recorder=stored.recorder)
    room.write(*assigning(room.lessons[0], room.ledger))
    room.recorder.begin()
    room.recorder.save()
    return room


def with_a_list(room, path):
    codes = CodesFile(path, ())
    happened, room.changes = enrolment(room.ledger, read_class_list(path), codes)
    room.write(*happened)
    room.take_in_accounts()
    room.save_codes = lambda: codes.write(room.ledger)
    room.save_codes()
    return room


def votes_in(room):
    return tuple(bar.votes for bar in room.poll.tally)


@contextmanager
def disk_full_at(size):
    """The system then writes a part of a row, and refuses the rest, as a full disk does."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    usual = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, usual)


class Seat:
    """It is its own link, and reports whatever a test likes."""

    farewell = None
    state = None
    work_heard = 0
    is_a_page = False

    def __init__(self, room, name, returning=None):
        self.link = self
        self.room = room
        self.student = returning or attendance.enrol(room, name)
        attendance.seat(room, self.student, self, is_back=returning is not None)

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
