"""What a page keeps in order to get its seat back, with nothing to type."""

import hmac

from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student


class Tokens:
    """A token is for one class. It ends with a sign-out, or with a new code, password or secret."""

    def __init__(self, room: Classroom, secret: bytes, class_id: str) -> None:
        self._room = room
        self._secret = secret
        self._class_id = class_id

    def of(self, student: Student) -> str:
        password = self._room.logins.credentials.password
        text = f"{student.number} {student.code} {password} {self._class_id}"
        text += " signed out" * student.account.sign_outs
        return f"{student.number}.{hmac.digest(self._secret, text.encode(), 'sha256').hex()}"

    def owner_of(self, token: str) -> Student | None:
        number, _, _ = token.partition(".")
        if not (token.isascii() and number.isdigit() and len(number) < 10):
            return None
        student = self._room.students.get(int(number))
        if student is None or not student.code:
            return None
        return student if hmac.compare_digest(token, self.of(student)) else None
