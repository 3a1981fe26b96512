"""A class as its files have it, in a journal or in a record without one."""

import dataclasses
import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message
from dfc_model.storage.files import check_writable, is_stream
from dfc_model.storage.locks import sole_writer
from dfc_tui.app.importing import collector_off
from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.journal import journal_path, read_journal
from dfc_tui.classroom.record.ledger import Ledger, assigning
from dfc_tui.classroom.record.recorder import Recorder
from dfc_tui.classroom.record.upgrade.journal import upgraded
from dfc_tui.classroom.record.upgrade.migration import migrated
from dfc_tui.classroom.record.upgrade.old_record import (
    OldRecord,
    assumption_about,
    note_on_migration,
    read_old_record,
)
from dfc_tui.lessons.catalog import find_lesson, with_shipped
from dfc_tui.lessons.files import read_lesson
from dfc_tui.lessons.lesson import Lesson

Warn = Callable[[str], None]


class StoredClass:
    """Nothing is written until its `recorder` has begun. `notes` are for one who serves it."""

    def __init__(self, path: Path, has_locks: bool = True, may_be_new: bool = False) -> None:
        with collector_off():  # a term's events are many, and none of them is garbage
            entries = list(map(upgraded, read_journal(journal_path(path), has_locks)))
            self.recorder = Recorder(path, entries, has_locks)
        self.began = entries[0].time if entries else ""
        self.notes: list[str] = []
        self.assumption = ""
        self._old: OldRecord | None = None
        if not entries and not may_be_new:
            self._old = read_old_record(path)
            self.assumption = "" if self._old.secrets else assumption_about(self._old)
            self.notes.append(note_on_migration(self._old))

    @property
    def ledger(self) -> Ledger:
        return self.recorder.ledger

    @property
    def server(self) -> dict[str, Any]:
        """The last server's `port`, `password` and `options`, as far as they are known."""
        if self._old is not None:
            return self._old.server
        return vars(self.ledger.server) if self.ledger.server else {}

    def lesson(self, name: str) -> Lesson:
        """The one that `--lesson` names. A file that has gone stands as the class kept it."""
        kept = self.ledger.lessons.get(Path(name).stem)
        try:
            return find_lesson(name)
        except InputError:
            if kept is None or not kept.source:
                raise
        return _lesson_of(kept)

    def as_asked(self, lessons: Sequence[Lesson], warn: Warn) -> list[Lesson]:
        """These, each in the edition that the class has worked on, and any other that it has."""
        asked = self.ledger.lessons_as_asked
        found = []
        for lesson in lessons:
            kept = asked.pop(lesson.name, None)
            if kept is not None and kept.text != lesson.text:
                warn(
                    f"{lesson.source or lesson.name} has changed, and the class keeps it as it was "
                    "asked. A file with another name is a new lesson."
                )
                lesson = _lesson_of(kept)
            found.append(lesson)
        return [*found, *map(_lesson_of, asked.values())]

    def migrate(self, lessons: Sequence[Lesson], warn: Warn) -> None:
        """Make events of an old record, if this is one."""
        old = self._old
        if old is None:
            return
        for entry in migrated(old, lessons, warn):
            self.recorder.add(entry)
        self.began = old.rows[0].time if old.rows else ""


def dated_record() -> Path:
    """Return a name in the working folder that no class has, such as class-2027-01-02-0915.csv."""
    stem = f"class-{datetime.now():%Y-%m-%d-%H%M}"
    paths = (Path(f"{stem}{'+' * count}.csv") for count in itertools.count())
    return next(path for path in paths if not (path.exists() or journal_path(path).exists()))


@contextmanager
def held_by_one_server(path: Path, resumes: bool) -> Iterator[StoredClass]:
    """The class of this record, locked against a second server. It is never written over."""
    if is_stream(path):
        raise InputError(Message("`record` must be a file, and {} is none", path))
    journal = journal_path(path)
    check_writable("record", journal)
    with sole_writer(journal, "class", "record") as has_locks:
        holds_a_class = any(each.exists() and each.stat().st_size for each in (path, journal))
        if holds_a_class and not resumes:
            raise InputError(
                Message(
                    "`record`: {} exists, and is never written over: `resume` carries on its class",
                    path if path.exists() else journal,
                )
            )
        stored = StoredClass(path, has_locks, may_be_new=not resumes)
        if not has_locks:
            stored.notes.append(
                "Warning: this drive has no locks. Start no second server on this class, and "
                "run marks only while nobody is at work."
            )
        yield stored


def ledger_of(path: Path, warn: Warn) -> tuple[str, Ledger]:
    """When a class began, and its ledger. No file is changed, and a server may be running."""
    if path.suffix == ".sqlite":
        path = path.with_suffix("")
    stored = StoredClass(path)
    if stored.assumption:
        warn(stored.assumption)
    if not stored.ledger.count:
        own = []
        for name in stored.server.get("options", {}).get("lesson", ()):
            try:
                own.append(find_lesson(name))
            except InputError as error:
                warn(f"{error}.")
        stored.migrate(with_shipped(own), warn)
        for lesson in own:
            for event in assigning(lesson, stored.ledger):
                stored.ledger.add(event)
    return stored.began, stored.ledger


def _lesson_of(kept: events.LessonKept) -> Lesson:
    lesson = read_lesson(Path(kept.source or kept.lesson), kept.text)
    return dataclasses.replace(lesson, name=kept.lesson, source=kept.source)
