"""Carrying on a class after its server has stopped.

The record gives the names and all the work. Beside it lie the secrets, a JSON file that only the
teacher can read: the password, the codes, where each student is, and the open poll.
"""

import dataclasses
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dfc_model import DfcError, InputError
from dfc_model.basics.message import Message
from dfc_model.model.keywords import read_fields
from dfc_model.model.parameters import RING
from dfc_model.storage.documents import values_of
from dfc_model.storage.files import parse_json, read_text, write_secret
from dfc_tui.classroom.limits import STYLE_WORDS
from dfc_tui.classroom.messages import Place, StepId
from dfc_tui.classroom.server.ledger import Event, Ledger, Task
from dfc_tui.classroom.server.names import clean_name
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.record import event_of, read_record
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student, find_task, step_at
from dfc_tui.lessons.lesson import LessonStep
from dfc_tui.text.transliteration import printable

_FORMAT = 2
_FORMAT_WITH_WORK = 1  # release 0.2.0 kept answers and goals in the secrets too
_MAX_BYTES = 64 * 2**20

Secrets = dict[str, Any]


def secrets_path(record: Path) -> Path:
    return record.with_name(f"{record.name}.secrets")


def read_secrets(record: Path) -> Secrets:
    """Empty if the record has none beside it. A file that is no record is refused first."""
    read_record(record)
    path = secrets_path(record)
    if not path.exists():
        return {}
    secrets = parse_json(path, read_text(path, _MAX_BYTES))
    is_known = isinstance(secrets, dict) and secrets.get("format") in (_FORMAT, _FORMAT_WITH_WORK)
    if not (is_known and isinstance(secrets.get("server"), dict)):
        raise InputError(f"{path} is in no known format: remove it, to resume from the record")
    return dict(secrets)


class SecretsWriter:
    """`server` holds the port, the password and the options that open the same class again."""

    def __init__(self, room: Classroom, record: Path, server: dict[str, Any]) -> None:
        self._room = room
        self._path = secrets_path(record)
        self._server = server
        self._written = ""
        self._has_failed = False

    def save(self) -> None:
        """Write them if they have changed, in more than the students' parameters."""
        secrets = {"format": _FORMAT, "server": self._server} | _secrets_of(self._room)
        essence = json.dumps(secrets | {"roads": None})
        if essence == self._written:
            return
        try:
            write_secret(self._path, json.dumps(secrets).encode())
        except DfcError as error:
            if not self._has_failed:
                self._room.complain(f"The codes and places are not saved yet: {error}.")
            self._has_failed = True
        else:
            self._written = essence
            self._has_failed = False


def _secrets_of(room: Classroom) -> Secrets:
    """What a restarted server needs to know of the class, and the record does not hold."""

    def by_name(at: StepId | None) -> list[object] | None:
        """A restarted server may list the lessons in another order."""
        return None if at is None else [room.lessons[at.lesson].name, at.step]

    students = room.students.values()
    poll = None
    if room.poll is not None:
        poll = values_of(room.poll, "round", "shows_tally", "is_revealed")
        poll |= values_of(room.poll.step, "text", "choices")
        poll["at"] = by_name(room.poll.source)
    return {
        "students": [
            values_of(each, "number", "name", "code", "style", "knows_code")
            | {"at": by_name(each.place.at)}
            for each in students
        ],
        "roads": {
            each.code: [each.place.parameters, each.place.parameters.get(RING)] for each in students
        },
        "opening": by_name(room.opening),
        "closed_step": by_name(room.closed_step),
        "poll": poll,
    }


def restore(room: Classroom, record: Path, secrets: Secrets) -> None:
    """Students come back as gone, until they log in. Open the room's record first."""
    room.ledger = Ledger(map(event_of, read_record(record).rows))
    if secrets:
        try:
            _restore_secrets(room, secrets)
        except (LookupError, TypeError, ValueError, AttributeError):
            damaged = secrets_path(record)
            raise InputError(
                Message("`resume`: {} is damaged, or was changed by hand", damaged)
            ) from None
    else:
        room.complain("The record has no secrets beside it: students get their seats back by name.")
    _enrol_those_without_a_code(room)
    _point_out_missing_lessons(room)


def _restore_secrets(room: Classroom, secrets: Secrets) -> None:
    """Bring back the class's step, each student's code and place, and the open poll."""
    room.opening = _step_named(room, secrets["opening"]) or room.opening
    room.closed_step = _step_named(room, secrets["closed_step"])
    for stored in secrets["students"]:
        number = int(stored["number"])
        code = str(stored["code"])
        account = room.ledger.accounts.get(number)
        if account is None and number <= room.ledger.enrolled:
            continue  # the record has them removed, just before the server stopped
        parameters, ring = secrets["roads"].get(code, ({}, None))
        if ring is not None:  # which 0.3.0 kept beside the parameters of an open road
            parameters = dataclasses.asdict(read_fields({**parameters, RING: ring}))
        student = Student(
            number=number,
            name=clean_name(stored["name"]),
            code=code,
            place=Place(_step_named(room, stored["at"]), parameters),
            style=tuple(word for word in stored["style"] if word in STYLE_WORDS),
            knows_code=bool(stored["knows_code"]),
        )
        room.students[code] = student
        if account is None:
            room.write(Event("join"), student)
    if secrets["poll"]:
        room.poll = _poll_of(room, secrets["poll"])
    if secrets["format"] == _FORMAT_WITH_WORK:
        _move_work_into_the_record(room, secrets)


def _poll_of(room: Classroom, stored: dict[str, Any]) -> Poll:
    source = _step_named(room, stored["at"])
    typed = LessonStep(stored["text"], choices=tuple(stored["choices"]))
    # Release 0.2.0 kept the earlier tallies, and no number of the round.
    round = int(stored["round"]) if "round" in stored else len(stored["earlier_tallies"]) + 1
    return Poll(
        step=typed if source is None else step_at(room.lessons, source),
        source=source,
        round=round,
        shows_tally=bool(stored["shows_tally"]),
        is_revealed=bool(stored["is_revealed"]),
    )


def _move_work_into_the_record(room: Classroom, secrets: Secrets) -> None:
    """Write what only the secrets of release 0.2.0 know: reveals, and rows that a disk lost."""
    revealed = set()
    if room.poll is not None and room.poll.is_revealed and secrets["poll"]["at"]:
        revealed.add(_task_named(secrets["poll"]["at"]))
    for stored in secrets["students"]:
        student = room.students.get(str(stored["code"]))
        if student is None:
            continue
        account = room.ledger.accounts[student.number]
        for lesson, index, choice in stored["answers"]:
            task = _task_named((lesson, index))
            if choice == 0:  # it was revealed before this student had voted
                revealed.add(task)
            elif task not in account.answers:
                room.write(Event("answer", **task._asdict(), choice=int(choice)), student)
        for task in map(_task_named, stored["met"]):
            if task not in account.goals:
                room.write(Event("goal", **task._asdict()), student)
    for task in sorted(revealed - room.ledger.revealed):
        room.write(Event("reveal", **task._asdict()))


def _enrol_those_without_a_code(room: Classroom) -> None:
    """Each is at the last step that they answered or met, and is known by name at first."""
    known = {student.number for student in room.students.values()}
    for number, account in room.ledger.accounts.items():
        if number in known:
            continue
        at = find_task(room.lessons, account.last_task) if account.last_task else None
        student = Student(
            number=number,
            name=clean_name(account.name),
            code=room.unused_code(),
            place=Place(at or room.opening, parameters={}),
            knows_code=False,
        )
        room.students[student.code] = student


def _point_out_missing_lessons(room: Classroom) -> None:
    missing = set()
    for account in room.ledger.accounts.values():
        for task in (*account.answers, *account.goals):
            if find_task(room.lessons, task) is None:
                missing.add(task.lesson)
    for name in sorted(missing):
        room.complain(f"Progress in {printable(name)} is left out: no lesson here has those steps.")


def _task_named(stored: Sequence[Any]) -> Task:
    lesson, index = stored
    return Task(str(lesson), int(index) + 1)


def _step_named(room: Classroom, stored: Sequence[Any] | None) -> StepId | None:
    return find_task(room.lessons, _task_named(stored)) if stored else None
