"""The private SQLite file of a class: numbered events, which are only ever added.

It keeps the rollback journal, since WAL does not work on a network drive. Nothing else in this
process may open the file: closing it would drop SQLite's locks.
"""

import json
import os
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path, PurePath
from urllib.parse import quote

from dfc_model.basics.errors import InputError
from dfc_tui.classroom.record.events import KINDS, Entry
from dfc_tui.text.prose import one_line

FORMAT = 1
_APPLICATION = int.from_bytes(b"dfcC")
_WRITERS_PATIENCE = 0.5  # seconds, after which it tries again later
_READERS_PATIENCE = 10.0
_SCHEMA = (
    f"PRAGMA application_id = {_APPLICATION}",
    f"PRAGMA user_version = {FORMAT}",
    "CREATE TABLE events (number INTEGER PRIMARY KEY, time TEXT, kind TEXT, data TEXT)",
    *(
        f"CREATE TRIGGER no_{change} BEFORE {change} ON events "
        "BEGIN SELECT RAISE(ABORT, 'events are only ever added'); END"
        for change in ("update", "delete")
    ),
)


def journal_path(record: Path) -> Path:
    return record.with_name(f"{record.name}.sqlite")


def read_journal(path: Path, has_locks: bool = True) -> list[Entry]:
    """All its events, or none if it does not exist. The file is let go before they are decoded."""
    if not path.exists():
        return []
    try:
        rows = _rows_whatever_its_state(path, has_locks)
    except (sqlite3.Error, UnicodeDecodeError, MemoryError) as error:
        raise InputError(f"cannot read {path}: {one_line(str(error))[:100]}") from None
    entries = []
    for expected, (number, time, kind, data) in enumerate(rows, 1):
        try:
            if number != expected:
                raise ValueError(number)
            entries.append(Entry(time, KINDS[kind](**json.loads(data))))
        except (LookupError, TypeError, ValueError):
            raise InputError(f"{path} is damaged: event {expected} cannot be read") from None
    return entries


def _rows_whatever_its_state(path: Path, has_locks: bool) -> list[tuple[int, str, str, str]]:
    try:
        return _rows(path, "ro", has_locks)
    except sqlite3.OperationalError as error:
        cause = getattr(error, "sqlite_errorname", "")  # text that is no UTF-8 gives none
        if cause == "SQLITE_READONLY_ROLLBACK":  # its server was killed in a write
            return _rows(path, "rw", has_locks)
        if "LOCK" in cause and has_locks:
            return _rows(path, "ro", has_locks=False)
        raise


def _rows(path: Path, mode: str, has_locks: bool) -> list[tuple[int, str, str, str]]:
    with closing(_connect(path, mode, has_locks, _READERS_PATIENCE)) as connection:
        (application,) = connection.execute("PRAGMA application_id").fetchone()
        (found,) = connection.execute("PRAGMA user_version").fetchone()
        if not connection.execute("SELECT name FROM sqlite_master").fetchall():
            return []  # its first write never happened
        if application != _APPLICATION:
            raise InputError(f"{path} is no journal of a class")
        if found != FORMAT:
            raise InputError(f"{path} has format {found}, and this version reads {FORMAT}")
        return connection.execute("SELECT * FROM events ORDER BY number").fetchall()


def address_of(path: PurePath) -> str:
    """SQLite allows no host in a URI, so that of a Windows share stays a part of the path."""
    posix = path.as_posix()
    return f"file://{'' if posix.startswith('/') else '/'}{quote(os.fsencode(posix), safe='/:')}"


def _connect(path: Path, mode: str, has_locks: bool, patience: float) -> sqlite3.Connection:
    address = f"{address_of(path.resolve())}?mode={mode}&nolock={int(not has_locks)}"
    return sqlite3.connect(
        address, patience, isolation_level=None, check_same_thread=False, uri=True
    )


class Journal:
    """For one writer, in any one thread at a time. The file holds `count` events already."""

    def __init__(self, path: Path, count: int, has_locks: bool = True) -> None:
        if not path.exists():  # SQLite would make it readable by all
            os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
        path.chmod(0o600)
        self.path = path
        self._count = count
        self._connection = _connect(path, "rw", has_locks, _WRITERS_PATIENCE)

    def append(self, entries: Sequence[Entry]) -> None:
        """Write all of these events, or none and raise an sqlite3.Error."""
        rows = (
            (number, time, type(event).__name__, json.dumps(vars(event)))
            for number, (time, event) in enumerate(entries, self._count + 1)
        )
        connection = self._connection
        try:
            connection.execute("BEGIN IMMEDIATE")
            if self._count == 0:
                for statement in _SCHEMA:
                    connection.execute(statement)
            connection.executemany("INSERT INTO events VALUES (?, ?, ?, ?)", rows)
            connection.execute("COMMIT")
        finally:
            connection.rollback()
        self._count += len(entries)

    def close(self) -> None:
        self._connection.close()
