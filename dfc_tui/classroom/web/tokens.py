"""What a page keeps in order to get its seat back, with nothing to type."""

import hmac

from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student


class Tokens:
    """One lasts as long as its student's code, the password and the server's `secret` do."""

    def __init__(self, room: Classroom, secret: bytes) -> None:
        self._room = room
        self._secret = secret

    def of(self, student: Student) -> str:
        signed = f"{student.number} {student.code} {self._room.logins.credentials.password}"
        return f"{student.number}.{hmac.digest(self._secret, signed.encode(), 'sha256').hex()}"

    def owner_of(self, token: str) -> Student | None:
        number, _, _ = token.partition(".")
        if not (token.isascii() and number.isdigit() and len(number) < 10):
            return None
        student = self._room.students.get(int(number))
        is_theirs = student and student.code and hmac.compare_digest(token, self.of(student))
        return student if is_theirs else None
