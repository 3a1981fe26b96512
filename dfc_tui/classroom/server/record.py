"""The class's record: a CSV row for each event, on disk as soon as the disk allows."""

import csv
import io
import os
import re
import time
from collections import Counter
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from dfc_model import InputError
from dfc_model.basics.message import Message
from dfc_model.storage.files import read_text
from dfc_tui.classroom.server.ledger import Event

COLUMNS = ("time", *Event._fields)
_REQUIRED_COLUMNS = tuple(name for name in COLUMNS if name != "words")  # which 0.1.0 lacks
_WHOLE_NUMBERS = ("student", "step", "round", "choice")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_MAX_BYTES = 256 * 2**20
_STILL_SECONDS = 0.5

Row = dict[str, str]


class Sheet(NamedTuple):
    """A record's file, with the columns and the delimiter that it has now."""

    columns: list[str]
    delimiter: str
    rows: list[Row]


class _Version(NamedTuple):
    """What tells that somebody else has written a file."""

    inode: int
    size: int
    modified: int


def read_record(path: Path) -> Sheet:
    """The record, also as a spreadsheet may have saved it."""
    text = read_text(path, _MAX_BYTES)
    header = text.partition("\n")[0]
    delimiter = max(",;\t", key=header.count)
    reader = csv.DictReader(
        io.StringIO(text), delimiter=delimiter, restval="", skipinitialspace=True
    )
    try:
        columns = [name.strip().lower() for name in reader.fieldnames or ()]
        reader.fieldnames = columns
        rows = [{name: row[name].strip() for name in columns} for row in reader]
    except csv.Error as error:
        raise InputError(Message("`record`: {} is not readable as CSV: {}", path, error)) from None
    if missing := [name for name in _REQUIRED_COLUMNS if name not in columns]:
        raise InputError(
            Message("`record`: {} is no class record: it has no column {}", path, missing[0])
        )
    with path.open("rb") as file:
        if b"\0" in file.read(8):
            raise InputError(
                Message("`record`: rows can be added to {} only if it is saved as UTF-8", path)
            )
    return Sheet(columns, delimiter, rows)


def event_of(row: Row) -> Event:
    """As much of a row as the ledger needs."""
    numbers = {}
    for name in _WHOLE_NUMBERS:
        # pandas writes 2.0 in a column with gaps.
        digits = re.fullmatch(r"(\d{1,9})([.,]0*)?", row[name])
        numbers[name] = int(digits[1]) if digits else None
    return Event(
        event=row["event"].lower(),
        student=numbers["student"],
        name=row["name"],
        lesson=_unguarded(row["lesson"]),
        step=numbers["step"],
        question=row["question"],
        round=numbers["round"],
        choice=numbers["choice"],
        words=row.get("words", ""),
    )


class Record:
    """It keeps every row in memory too, so that neither a full disk nor an editor can lose one.

    Attributes:
        unsaved: The rows that the file lacks.
        problem: Why they cannot be written, or nothing.
    """

    def __init__(self, path: Path, resume: bool = False) -> None:
        """With `resume`, rows are added to the file under the columns that it has."""
        self.path = path
        self.unsaved: list[Row] = []
        self.problem = ""
        self._columns = list(COLUMNS)
        self._delimiter = ","
        self._rows: list[Row] = []
        self._our_version: _Version | None = None
        self._foreign_version: _Version | None = None
        self._foreign_since: float | None = None
        try:
            if resume:
                self._columns, self._delimiter, self._rows = read_record(path)
                self._end_torn_row()
            else:
                self._begin_file()
        except FileExistsError:
            raise InputError(
                Message(
                    "`record`: {} exists, and is never written over: `resume` carries on its class",
                    path,
                )
            ) from None
        except OSError as error:
            raise InputError(
                Message("`record`: cannot write {}: {}", path, error.strerror)
            ) from None

    def add(self, event: Event) -> None:
        """Call `save` afterwards."""
        row = {name: _as_cell(value) for name, value in event._asdict().items()}
        row["time"] = datetime.now().astimezone().isoformat("T", "seconds")
        self._rows.append(row)
        self.unsaved.append(row)

    def save(self, can_wait: bool = True) -> str:
        """Write what the file lacks. Returns news for the teacher, if there is any.

        Call this every second too, since the file may be replaced while no event happens.
        """
        news = ""
        try:
            version = _version_of(self.path)
            if version != self._our_version:
                if can_wait and not self._has_held_still(version):
                    return ""
                news = self._take_over_file()
                self._foreign_since = None
            if self.unsaved:
                self._append(self.text_of(self.unsaved).encode())
                self.unsaved = []
        except OSError as error:
            is_new = not self.problem
            self.problem = error.strerror or str(error)
            if not is_new:
                return ""
            return f"The record cannot be written: {self.problem}. Its rows are kept."
        if self.problem:
            self.problem = ""
            return news or "The record is whole again."
        return news

    def text_of(self, rows: list[Row]) -> str:
        """The rows as CSV. A record of 0.1.0 has no column for words, so they join the question."""
        text = io.StringIO()
        writer = csv.DictWriter(
            text,
            self._columns,
            delimiter=self._delimiter,
            lineterminator="\n",
            extrasaction="ignore",
        )
        for row in rows:
            if "words" not in self._columns and row.get("words"):
                both = filter(None, (row["question"], row["words"]))
                row = row | {"question": " | ".join(both)}
            writer.writerow(row)
        return text.getvalue()

    def _has_held_still(self, version: _Version | None) -> bool:
        """Another program may still be writing. It has finished once the file stops changing."""
        if self._foreign_since is None or version != self._foreign_version:
            self._foreign_version = version
            self._foreign_since = time.monotonic()
        return time.monotonic() - self._foreign_since >= _STILL_SECONDS

    def _begin_file(self) -> None:
        """An empty file holds no class, and a failure leaves none behind to block the next try."""
        if not (self.path.is_file() and self.path.stat().st_size == 0):
            self.path.touch(exist_ok=False)
        self._columns = list(COLUMNS)
        self._delimiter = ","
        try:
            self._append(",".join(COLUMNS).encode() + b"\n")
        except OSError:
            with suppress(OSError):
                self.path.unlink()
            raise

    def _take_over_file(self) -> str:
        """After another program has changed or removed the file: find the rows that it lacks."""
        try:
            sheet = read_record(self.path)
        except InputError:
            return self._begin_again()
        self._columns = sheet.columns
        self._delimiter = sheet.delimiter
        in_file = Counter(map(_identity, sheet.rows))
        self.unsaved = []
        for row in self._rows:
            in_file[_identity(row)] -= 1
            if in_file[_identity(row)] < 0:
                self.unsaved.append(row)
        self._end_torn_row()
        return f"Another program saved {self.path.name}. Rows put back: {len(self.unsaved)}."

    def _begin_again(self) -> str:
        """Write all rows afresh. What now has the record's name is moved aside, and kept."""
        news = f"{self.path.name} was gone, and is written again."
        self.unsaved = list(self._rows)
        if self.path.exists() and self.path.stat().st_size > 0:
            names = (self.path.with_stem(f"{self.path.stem}-other-{n}") for n in count(1))
            aside = next(name for name in names if not name.exists())
            self.path.resolve().rename(aside)
            news = (
                f"{self.path.name} was no longer a record in UTF-8. That file is now {aside.name}."
            )
        self._begin_file()
        return news

    def _end_torn_row(self) -> None:
        """A crash may have cut the last row short, even inside its quotes."""
        data = self.path.read_bytes()
        ending = b""
        if not data.endswith(b"\n"):
            ending = b'"\n' if data.count(b'"') % 2 else b"\n"
        self._append(ending)

    def _append(self, data: bytes) -> None:
        """All of it or nothing, so that a full disk leaves no half row."""
        with self.path.open("ab", buffering=0) as file:
            size = file.seek(0, os.SEEK_END)
            try:
                while data:
                    written = file.write(data)
                    data = data[written:]
            except OSError:
                file.truncate(size)
                raise
            finally:
                self._our_version = _version_of(file.fileno())


def _version_of(file: Path | int) -> _Version | None:
    try:
        status = os.stat(file)  # noqa: PTH116 (it also takes a descriptor)
    except FileNotFoundError:
        return None
    return _Version(status.st_ino, status.st_size, status.st_mtime_ns)


def _identity(row: Row) -> Event:
    """What tells a row from others, without the cells that a spreadsheet may respell."""
    return event_of(row)._replace(name="", lesson="", question="", words="")


def _as_cell(value: object) -> str:
    """A spreadsheet would run text that starts like a formula."""
    text = "" if value is None else str(value)
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def _unguarded(cell: str) -> str:
    """Without the quote that `_as_cell` has put before a formula."""
    is_guarded = cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS)
    return cell[1:] if is_guarded else cell
