"""Carrying on a class after its server has stopped.

Beside the record lies a JSON file that only the teacher can read, with the password, the codes and
each student's place. A record without one gives the names, answers and goals that it holds.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dfc_model import DfcError, InputError
from dfc_model.storage.documents import values_of
from dfc_model.storage.files import parse_json, read_text, write_secret
from dfc_tui.classroom.limits import STYLE_WORDS
from dfc_tui.classroom.messages import Place
from dfc_tui.classroom.server.names import clean_name, draw_code
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.record import read_record
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student
from dfc_tui.lessons.lesson import Lesson, LessonStep
from dfc_tui.text.transliteration import printable

_FORMAT = 1
_MAX_BYTES = 64 * 2**20
_POLL_FIELDS = ("shows_tally", "is_revealed", "earlier_tallies")


def secrets_path(record: Path) -> Path:
    return record.with_name(f"{record.name}.secrets")


def read_state(record: Path) -> dict[str, Any]:
    """Empty if the record has no secrets beside it."""
    read_record(record)
    if not (path := secrets_path(record)).exists():
        return {}
    state = parse_json(path, read_text(path, _MAX_BYTES))
    if not (
        isinstance(state, dict)
        and state.get("format") == _FORMAT
        and isinstance(state.get("server"), dict)
    ):
        raise InputError(f"{path} is not in format {_FORMAT}: remove it, to resume from the record")
    return state


class StateWriter:
    """`server` holds the port, the password and the options that open the same class again."""

    def __init__(self, room: Classroom, record: Path, server: dict[str, Any]) -> None:
        self._room, self._path, self._server = room, secrets_path(record), server
        self._written: object = None

    def save(self) -> None:
        """Write the state if it has changed, in more than the students' parameters."""
        state = {"format": _FORMAT, "server": self._server} | _state_of(self._room)
        essence = json.dumps(state | {"roads": None})
        if essence == self._written:
            return
        self._written = essence
        try:
            write_secret(self._path, json.dumps(state).encode())
        except DfcError as error:
            self._room.complain(f"The class could not be resumed from here: {error}.")


def _state_of(room: Classroom) -> dict[str, Any]:
    """Lessons go by name, since a restarted server may list them in another order."""
    names, poll = [lesson.name for lesson in room.lessons], room.poll

    def by_name(place: Sequence[Any] | None) -> list[Any] | None:
        return None if place is None or place[0] is None else [names[place[0]], place[1]]

    def stored(student: Student) -> dict[str, Any]:
        place = student.place
        answers = [[names[n], *pair] for n, each in place.answers.items() for pair in each.items()]
        met = [[names[n], step] for n, steps in place.met.items() for step in sorted(steps)]
        who = values_of(student, "number", "name", "code", "style", "knows_code")
        return who | {"at": by_name(place), "answers": answers, "met": met}

    asked = poll and values_of(poll, *_POLL_FIELDS) | {
        "at": by_name(poll.source), "text": poll.step.text, "choices": poll.step.choices,
        "votes": list(poll.votes.items()),
    }  # fmt: skip
    return {
        "students": [*map(stored, room.students.values())],
        "roads": {
            each.code: [each.place.parameters, each.place.ring] for each in room.students.values()
        },
        "enrolled": room.enrolled,
        "opening": by_name(room.opening),
        "closed_step": by_name(room.closed_step),
        "poll": asked,
    }


def restore(room: Classroom, record: Path, state: dict[str, Any]) -> None:
    """Students come back as gone, until they log in."""
    try:
        _restore(room, state or _state_in(record))
    except (LookupError, TypeError, ValueError, AttributeError):
        path = secrets_path(record) if state else record
        raise InputError(f"`resume`: {path} is damaged, or was changed by hand") from None
    if not state:
        room.complain("The record has no secrets beside it: students get their seats back by name.")


def _restore(room: Classroom, state: dict[str, Any]) -> None:
    lacking: set[str] = set()

    def by_index(place: Sequence[Any] | None) -> tuple[int, int] | None:
        found = _indices(room.lessons, *place[:2]) if place else None
        lacking.update([place[0]] if place and found is None else [])
        return found

    room.opening, room.enrolled = by_index(state["opening"]) or room.opening, int(state["enrolled"])
    room.closed_step = by_index(state["closed_step"])
    for each in state["students"]:
        lesson_index, step = by_index(each["at"]) or (None, 0)
        place = Place(lesson_index, step, {}, {}, *state["roads"].get(each["code"], [{}]))
        for *where, choice in each["answers"]:
            if (at := by_index(where)) and choice <= len(room.lessons[at[0]].steps[at[1]].choices):
                place.answers.setdefault(at[0], {})[at[1]] = choice
        for number, index in filter(None, map(by_index, each["met"])):
            place.met.setdefault(number, set()).add(index)
        style = tuple(word for word in each["style"] if word in STYLE_WORDS)
        name, code = clean_name(each["name"]), str(each["code"])
        room.students[code] = Student(
            int(each["number"]), name, code, place, style, each["knows_code"]
        )
    if asked := state["poll"]:
        room.poll = poll = Poll(LessonStep(asked["text"], choices=tuple(asked["choices"])))
        if source := by_index(asked["at"]):
            lesson = room.lessons[source[0]]
            poll.step, poll.lesson, poll.source = lesson.steps[source[1]], lesson.name, source
        vars(poll).update({name: asked[name] for name in _POLL_FIELDS}, votes=dict(asked["votes"]))
    for name in sorted(lacking):
        room.complain(f"Progress in {printable(name)} is left out: no lesson here has those steps.")


def _indices(lessons: Sequence[Lesson], name: str, step: int) -> tuple[int, int] | None:
    for number, lesson in enumerate(lessons):
        if lesson.name == name and 0 <= step < max(len(lesson.steps), 1):
            return number, step
    return None


def _state_in(record: Path) -> dict[str, Any]:
    """Each student is at the last step that they answered or reached."""
    students: dict[int, dict[str, Any]] = {}
    rows = [row for row in read_record(record)[2] if row["student"].isdecimal() and row["event"]]
    for row in rows:
        number = int(row["student"])
        blank = {"number": number, "code": draw_code(), "knows_code": False, "name": "", "at": None}
        student = students.setdefault(number, blank | {"style": [], "answers": [], "met": []})
        student["name"] = row["name"] or student["name"]
        if row["event"] == "remove":
            del students[number]
        elif row["step"].isdecimal() and not row["round"]:
            student["at"] = at = [row["lesson"], int(row["step"]) - 1]
            student["met"] += [at] * (row["event"] == "goal")
            student["answers"] += [[*at, int(row["choice"])]] if row["choice"].isdecimal() else []
    enrolled = max((int(row["student"]) for row in rows), default=0)
    nothing = dict.fromkeys(("opening", "closed_step", "poll"))
    return {"students": list(students.values()), "roads": {}, "enrolled": enrolled} | nothing
