"""The CSV of `--record`: a row for each event that a teacher may want to look at.

It is never read back. A file that is not just as we left it is somebody else's, and stays so.
"""

import os
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.cells import csv_text
from dfc_tui.classroom.record.ledger import Ledger
from dfc_tui.classroom.record.tasks import Task
from dfc_tui.lessons.question import Answer

OPEN = "open"
"""A row that tells an export from a record that has no journal."""
_PRIVATE = 0o600
_WORDS = {
    events.Joined: "join",
    events.Resumed: "resume",
    events.Renamed: "rename",
    events.Asked: "poll",
    events.Answered: "answer",
    events.Voted: "answer",
    events.Revealed: "reveal",
    events.MetGoal: "goal",
    events.Merged: "merge",
    events.Left: "leave",
    events.Removed: "remove",
}


class Row(NamedTuple):
    """An answer with a `round` is a vote."""

    time: str
    event: str
    student: int | None = None
    name: str = ""
    lesson: str = ""
    step: int | None = None
    question: str = ""
    round: int | None = None
    choice: Answer | None = None
    correct: bool | None = None
    seconds: float | None = None
    words: str = ""


def row_of(entry: events.Entry, ledger: Ledger) -> Row | None:
    """For an event that the ledger has yet to add. None if it has no row."""
    time, event = entry
    if isinstance(event, events.Opened) and events.CLASS_ID in event.options:
        return Row(time, OPEN, words="This is an export. The class is kept in its .sqlite file.")
    kind = _WORDS.get(type(event))
    if kind is None:
        return None
    cells = vars(event)
    student = cells.get("student")
    name = "" if student is None else cells.get("name") or ledger.accounts[student].name
    if isinstance(event, events.Merged):
        return Row(time, kind, student, name, words=f"into student {event.heir}")
    if "task" not in cells:
        return Row(time, kind, student, name)
    task = ledger.tasks[cells["task"]]
    round = cells.get("round")
    if isinstance(event, events.Revealed) and ledger.poll is not None:
        round = ledger.poll.round
    text = task.question.text if task.question else ""
    choice, correct, words = _about_the_answer(event, task)
    place = (task.lesson, task.step, text, round)
    return Row(time, kind, student, name, *place, choice, correct, cells.get("seconds"), words)


def _about_the_answer(event: events.Event, task: Task) -> tuple[Answer | None, bool | None, str]:
    """Its choice, whether that is correct, and its words. A typed number stands in the words."""
    question = task.question
    if question is None:
        return None, None, ""
    if isinstance(event, events.Answered | events.Voted):
        choice = event.answer if question.choices else None
        return choice, question.judge(event.answer), question.words(event.answer)
    if isinstance(event, events.Asked):
        return None, None, " | ".join(question.choices)
    if question.choices or question.right is None:
        return question.right, None, ""
    return None, None, question.words(question.right)


class _Version(NamedTuple):
    """What tells that somebody else has written a file."""

    inode: int
    size: int
    modified: int


class Export:
    """`path` is the file that is being kept up to date, which may lie beside the one asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._wanted = path
        self._text = bytearray(csv_text([Row._fields]).encode())
        self._ledger = Ledger()  # its own, which lags behind the class's by what is not yet saved
        self._ours: dict[Path, _Version] = {}
        self._foreign: dict[Path, _Version] = {}

    def rows_for(self, entries: Iterable[events.Entry]) -> str:
        """The export's rows for the events that come next."""
        rows: list[Iterable[object]] = []
        for entry in entries:
            if isinstance(entry.event, events.Imported):  # whose own rows stand for all before it
                rows = list(entry.event.rows)
            elif row := row_of(entry, self._ledger):
                rows.append(row)
            self._ledger.add(entry.event)
        return csv_text(rows)

    def save(self, entries: Iterable[events.Entry]) -> None:
        """An OSError leaves their rows for the next call."""
        self._text += self.rows_for(entries).encode()
        names = (self._wanted.with_stem(f"{self._wanted.stem}-{n}") for n in count(2))
        path = self._wanted
        while (written := self._size_if_ours(path)) is None:
            path = next(names)
        self.path = path
        if written < len(self._text):
            self._append(path, written)

    def _size_if_ours(self, path: Path) -> int | None:
        """How much of the text it has. None if it was changed, or is open in another program."""
        marks = (f"~${path.name}", f".~lock.{path.name}#")  # of Excel, and of LibreOffice
        if any(path.with_name(mark).exists() for mark in marks):
            return None
        if not path.exists():
            return 0
        version = _version_of(path.stat())
        if not os.access(path, os.R_OK | os.W_OK) or version == self._foreign.get(path):
            return None
        left = self._ours.get(path)
        if version != left:
            # At the start, a killed server may have left it short of its last rows.
            is_as_long = version.size == left.size if left else version.size <= len(self._text)
            if not (is_as_long and path.is_file() and self._text.startswith(path.read_bytes())):
                self._foreign[path] = version
                return None
            self._ours[path] = version
        return version.size

    def _append(self, path: Path, written: int) -> None:
        """All of it or nothing, so that a full disk leaves no half row."""
        with open(path, "ab", buffering=0, opener=partial(os.open, mode=_PRIVATE)) as file:
            with suppress(OSError):  # Some drives have no owners.
                os.fchmod(file.fileno(), _PRIVATE)
            data = bytes(self._text[written:])
            try:
                while data:
                    data = data[file.write(data) :]
            except OSError:
                file.truncate(written)
                raise
            finally:
                self._ours[path] = _version_of(os.fstat(file.fileno()))


def _version_of(status: os.stat_result) -> _Version:
    return _Version(status.st_ino, status.st_size, status.st_mtime_ns)
