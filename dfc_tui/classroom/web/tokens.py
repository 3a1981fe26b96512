"""What a page keeps in order to get its seat back, with nothing to type."""

import hmac

from dfc_tui.classroom.record.events import CLASS_ID
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student


class Tokens:
    """A token is for one class, and lasts as long as its code, the password and `secret`."""

    def __init__(self, room: Classroom, secret: bytes, class_id: str) -> None:
        self._room = room
        self._secret = secret
        self._class = f" {class_id}"
        first = room.ledger.first_server
        # The tokens of release 0.4.0 name no class. They still count in one that it began.
        self._accepted = (
            [self._class, ""] if first and CLASS_ID not in first.options else [self._class]
        )

    def of(self, student: Student) -> str:
        return self._signed(student, self._class)

    def owner_of(self, token: str) -> Student | None:
        number, _, _ = token.partition(".")
        if not (token.isascii() and number.isdigit() and len(number) < 10):
            return None
        student = self._room.students.get(int(number))
        if student is None or not student.code:
            return None
        theirs = (self._signed(student, in_class) for in_class in self._accepted)
        return student if any(hmac.compare_digest(token, each) for each in theirs) else None

    def _signed(self, student: Student, in_class: str) -> str:
        text = f"{student.number} {student.code} {self._room.logins.credentials.password}{in_class}"
        return f"{student.number}.{hmac.digest(self._secret, text.encode(), 'sha256').hex()}"
