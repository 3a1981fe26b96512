"""The sweep file. It is only ever replaced whole, so no crash can leave half a row in it.

`sweep_id` is a digest of the settings, and `row_check` one of the row's values. Together they
tell a file that a spreadsheet merely respelled from one that it, or someone, changed.
"""

import csv
import io
import math
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, compress, repeat, zip_longest
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from dfc_model.basics.errors import InputError, quoted
from dfc_model.basics.ranges import exactly
from dfc_model.model.parameters import Parameters
from dfc_model.storage.digests import as_written, digest, is_intact, is_whole_number
from dfc_model.storage.documents import ResultKind, Row, csv_pieces, json_pieces
from dfc_model.storage.files import (
    FileInUseError,
    is_stream,
    read_text,
    write_or_beside,
    write_pieces,
)
from dfc_model.storage.opening import opened_document
from dfc_model.storage.unrounding import UNROUNDED, restored, unrounded_text
from dfc_model.storage.upgrade.sweep_rows import RETIRED_COLUMNS, may_be_rounded, upgraded_row

SCATTER_COLUMNS = (
    "count_variance",
    "correlation_time",
    "current_variance",
    "trip_mean",
    "trip_median",
    "trip_p95",
    "shock_site",
    "shock_width",
)
"""What a sweep of fluctuations finds beside the averages. Each has a `_stderr` too."""
_TEXT_COLUMNS = {
    *("dynamics", "entry_rates", "phase", "borders", "method", "start", "status", "warnings"),
    *("numpy_version", "sweep_id", "row_check"),
}
_AVERAGES = ("density", "current", "travel_time", "plus_fraction", *SCATTER_COLUMNS)
COLUMNS = {
    *Parameters().columns(),
    *_TEXT_COLUMNS,
    *(column for name in _AVERAGES for column in (name, f"{name}_stderr")),
    *("alpha", "alpha_eff", "shock_position", "predicted_density", "predicted_current", "profile"),
    *("time", "warmup", "replicas", "seed", "sweep_seed", "point"),
}
"""All that a row may have."""
_ASKED = "asked"
_BESIDE_THE_ROW = (_ASKED, UNROUNDED, "planned_points")
_MAX_BYTES = 256 * 2**20
_EMPTY = ("", "NA")  # the second is R's
_WRITING_SHARE = 0.1


def csv_rows(points: Sequence[Row], asked: str | None) -> Iterator[Row]:
    """Yield the rows with the same columns in each, and with what a JSON keeps around its rows."""
    blank = dict.fromkeys(name for row in reversed(points) for name in row)
    for row in points:
        cells = blank | row
        yield cells | {_ASKED: asked, UNROUNDED: unrounded_text(cells) or None}


class _Sweep(Protocol):
    def to_dict(self) -> dict[str, Any]: ...
    def rows(self) -> list[Row]: ...


class SweepWriter:
    """Writes the sweep that `so_far` gives, as JSON or CSV. Without a path it does nothing."""

    def __init__(self, path: Path | None, rows: int, so_far: Callable[[], _Sweep]) -> None:
        self.path = path
        self._rows_on_disk = rows
        self._so_far = so_far
        self._next_write = math.inf if path and is_stream(path) else 0.0  # a stream gets it once
        self._has_warned = False

    def save_soon(self, rows: int) -> None:
        """Points that come faster than the disk takes them are written in groups."""
        began = time.monotonic()
        if began < self._next_write:
            return
        try:
            self._save(rows)
        except FileInUseError as error:
            if not self._has_warned:
                self._has_warned = True
                advice = "If it is open in another program, close it there. The sweep goes on."
                warnings.warn(f"{error}. {advice}", stacklevel=1)
        self._next_write = began + (time.monotonic() - began) / _WRITING_SHARE

    def finish(self, rows: int) -> None:
        """If the file is still in use, the rows go under another name, which becomes `path`."""

        def save_as(path: Path) -> None:
            self.path = path
            self._save(rows)

        if self.path is not None:
            write_or_beside(self.path, save_as, "The sweep")

    def _save(self, rows: int) -> None:
        if self.path is None or rows <= self._rows_on_disk:
            return
        if _is_json(self.path):
            content = self._so_far().to_dict()
            if content["profiles"]:  # A line for each number would double the file.
                content["points"] = iter(content["points"])
            write_pieces(self.path, json_pieces(content))
        else:
            write_pieces(self.path, csv_pieces(self._so_far().rows()))
        self._rows_on_disk = rows


def _is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json"


class StoredRows(NamedTuple):
    """What a sweep file holds.

    Attributes:
        rows: Each of them `is_intact`, unless it was rounded beyond checking.
        asked: A CSV's cell with the grid and the options, or "".
        planned_points: Their number, where a CSV has that in its place.
        additions: What a user has added, in words.
    """

    rows: list[Row]
    asked: str = ""
    planned_points: int = 0
    additions: tuple[str, ...] = ()


def read_rows(path: Path) -> StoredRows:
    """Return what a sweep's CSV or JSON holds. A row that was changed is refused."""
    text = read_text(path, _MAX_BYTES)
    if not text.strip():
        return StoredRows([])
    if not _is_json(path):
        return _csv_rows(path, text)
    content = opened_document(path, text)
    points = content.get("points") if content["kind"] == ResultKind.SWEEP else None
    if not isinstance(points, list) or not all(isinstance(row, dict) for row in points):
        raise InputError(f"{path} is not a sweep file: it has no list of points")
    return StoredRows(checked_points(points, f"{path}, "))


def checked_points(points: list[Row], source: str) -> list[Row]:
    """Return the `points` of a JSON, checked. `source` begins an error's message."""
    return [
        _verified(as_written("", row), f"{source}point {index}") for index, row in enumerate(points)
    ]


def _csv_rows(path: Path, text: str) -> StoredRows:
    """All rows, but for a last one that an unfinished copy has cut short."""
    lines = text.split("\n")
    heading = _heading_among(lines, path)
    all_names, all_records = _csv_cells(path, lines, heading)
    own = [name in (*COLUMNS, *_BESIDE_THE_ROW, *RETIRED_COLUMNS) for name in all_names]
    names = list(compress(all_names, own))
    records = {
        line: _trimmed(list(compress(record, chain(own, repeat(True)))))
        for line, record in all_records.items()
    }
    additions = [f"the column {quoted(name)}" for name in all_names if name not in names]
    notes = [line for line in lines[:heading] if not line.lower().startswith("sep=")]
    if any(note.strip(",;\t ") for note in notes):
        additions.append("the lines above the column names")
    rows = []
    for line, record in records.items():
        if not record:
            continue
        try:
            rows.append(_parsed(names, record, f"{path}, line {line}"))
        except InputError:
            has_no_line_end = line == len(lines)
            if not (has_no_line_end and _was_cut_short(names, record)):
                raise
    first = dict(zip(names, next(filter(None, records.values()), []), strict=False))
    planned = first.get("planned_points", "")
    count = int(planned) if planned.isdecimal() else 0
    return StoredRows(rows, first.get(_ASKED, ""), count, tuple(additions))


def _csv_cells(
    path: Path, lines: list[str], heading: int
) -> tuple[list[str], dict[int, list[str]]]:
    """The names of the columns, and each line's cells by its number, whatever the delimiter."""
    delimiter = max(",;\t", key=lines[heading].count)
    body = io.StringIO("\n".join(lines[heading:]))
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True)
    try:
        names = [name.lower() for name in _trimmed(next(reader))]
        records = {}
        for record in reader:
            records[heading + reader.line_num] = _trimmed(record)
    except csv.Error as error:
        raise InputError(f"{path} is not readable as CSV: {error}") from None
    if not names[0]:  # R and pandas number the rows in a first column without a name
        names = names[1:]
        records = {line: record[1:] for line, record in records.items()}
    return names, records


def _heading_among(lines: list[str], path: Path) -> int:
    """The index of the line that names the columns."""
    heading = next((n for n, line in enumerate(lines) if "row_check" in line.lower()), None)
    if heading is None:
        raise InputError(f"{path} is not a sweep file: it has no row_check column")
    return heading


def _was_cut_short(names: list[str], record: list[str]) -> bool:
    """Whether a row breaks off, as the last of an unfinished copy does. It is computed again."""
    if len(record) == len(names) and names[-1] == "row_check":
        return len(record[-1]) < len(digest(0))
    # The last column is empty in a row that has no long number.
    return len(record) < len(names) - (names[-1] == UNROUNDED)


def _trimmed(record: list[str]) -> list[str]:
    cells = [cell.strip() for cell in record]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _parsed(names: list[str], record: list[str], place: str) -> Row:
    if repeated := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"{place}: the column {quoted(repeated)} was added: remove it")
    if len(record) > len(names):
        raise InputError(f"{place}: {len(record)} values for {len(names)} columns")
    cells = dict(zip_longest(names, record, fillvalue=""))
    cells = restored(cells, cells.get(UNROUNDED, ""))
    own = {name: cell for name, cell in cells.items() if name not in _BESIDE_THE_ROW}
    row = upgraded_row({name: _value_of(name, cell, place) for name, cell in own.items()})
    if UNROUNDED not in names and not is_intact(row) and may_be_rounded(own):
        return row
    return _verified(row, place)


def _value_of(name: str, cell: str, place: str) -> str | float | None:
    if cell in _EMPTY:
        return None
    if name in (*_TEXT_COLUMNS, *RETIRED_COLUMNS):
        return cell
    read = exactly if is_whole_number(name) else float
    try:
        return read(cell.replace(",", "."))
    except ValueError:
        raise InputError(f"{place}: {quoted(name)} is {quoted(cell)}, not a number") from None


def _verified(row: Row, place: str) -> Row:
    if added := row.keys() - {*COLUMNS, *RETIRED_COLUMNS}:
        raise InputError(f"{place}: the column {quoted(min(added))} was added: remove it")
    if not is_intact(row):
        raise InputError(
            f"{place} has changed since it was computed (edited, or shown with fewer digits): "
            "delete that row to compute it again"
        )
    return row
