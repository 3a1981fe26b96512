"""Keeping a class on disk: its journal, and then its export."""

import sqlite3
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message
from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.export import Export
from dfc_tui.classroom.record.journal import Journal, journal_path
from dfc_tui.classroom.record.ledger import Ledger


class Recorder:
    """`add` never waits for the disk. `save` does, so a server calls it in a thread.

    Attributes:
        unsaved: The events that the journal lacks.
        problem: Why they cannot be written, or nothing.
        on_added: Called when there is something to save.
    """

    def __init__(self, path: Path, stored: Sequence[events.Entry], has_locks: bool = True) -> None:
        """`stored` is what the journal holds. Their sum is the `ledger`."""
        self.path = path
        self.ledger = Ledger()
        self.unsaved: deque[events.Entry] = deque()
        self.problem = ""
        self.on_added: Callable[[], None] = lambda: None
        self._has_locks = has_locks
        self._journal: Journal | None = None
        self._stored_count = len(stored)
        self._export = Export(path)
        self._export_problem = ""
        self._unexported = list(stored)
        self._saving = threading.Lock()
        try:
            for entry in stored:
                self.ledger.add(entry.event)
        except (LookupError, TypeError, ValueError, AssertionError):
            damaged = journal_path(path)
            raise InputError(f"{damaged} is damaged at event {self.ledger.count}") from None

    def add(self, entry: events.Entry) -> None:
        self.unsaved.append(entry)
        self.ledger.add(entry.event)
        self.on_added()

    def begin(self) -> None:
        """Write the journal's first events. A failure leaves no file to block the next try."""
        path = journal_path(self.path)
        try:
            self._journal = Journal(path, self._stored_count, self._has_locks)
            if not self._stored_count:
                self._save_the_journal(self._journal)
        except (OSError, sqlite3.Error) as error:
            self.close()
            if not self._stored_count:
                with suppress(OSError):
                    path.unlink()
            raise InputError(
                Message("`record`: cannot write {}: {}", path, _cause(error))
            ) from None

    def save(self) -> list[str]:
        """Write what the files lack. Returns news for the teacher.

        Call this every second too, since a file may be changed while no event happens.
        """
        with self._saving:
            return [*self._news_of_the_journal(), *self._news_of_the_export()]

    def unsaved_rows(self) -> str:
        """The export's rows for events that are in no file. Call it once, at the end."""
        self._export.rows_for(self._unexported)
        return self._export.rows_for(self.unsaved)

    def close(self) -> None:
        with self._saving:
            if self._journal is not None:
                self._journal.close()
            self._journal = None

    def _save_the_journal(self, journal: Journal) -> None:
        entries = self.unsaved.copy()  # which the event loop may add to meanwhile
        if entries:
            journal.append(entries)
        self._unexported += [self.unsaved.popleft() for _ in entries]

    def _news_of_the_journal(self) -> list[str]:
        earlier = self.problem
        try:
            if self._journal is not None:
                self._save_the_journal(self._journal)
            self.problem = ""
        except sqlite3.Error as error:
            self.problem = _cause(error)
        if self.problem and not earlier:
            return [f"The journal cannot be written: {self.problem}. Its events are kept."]
        return ["The journal is whole again."] if earlier and not self.problem else []

    def _news_of_the_export(self) -> list[str]:
        """Bring the CSV up to date, and return what the teacher must be told of it."""
        if self.problem or self._journal is None:
            return []
        entries = self._unexported
        self._unexported = []
        before = self._export.path
        earlier = self._export_problem
        try:
            self._export.save(entries)
        except OSError as error:
            self._export_problem = _cause(error)
            return [] if earlier else [f"{before.name} is behind: {self._export_problem}."]
        self._export_problem = ""
        now = self._export.path
        if now == before:
            return []
        if now == self.path:
            return [f"{now.name} is free again, and up to date."]
        return [f"{before.name} was changed or is open, and stays as it is. See {now.name}."]


def _cause(error: OSError | sqlite3.Error) -> str:
    return (isinstance(error, OSError) and error.strerror) or str(error)
