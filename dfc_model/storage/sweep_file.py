"""The sweep file. It is only ever replaced whole, so no crash can leave half a row in it.

`sweep_id` is a digest of the settings, and `row_check` one of the row's values. Together they
tell a file that a spreadsheet merely respelled from one that it, or someone, changed.
"""

import csv
import hashlib
import io
import json
import math
import time
import warnings
from collections.abc import Callable
from itertools import chain, compress, repeat, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from dfc_model.basics.errors import InputError, quoted
from dfc_model.basics.ranges import exactly
from dfc_model.model.parameters import FIRST_OPTIONAL_COLUMNS, Parameters, names_in
from dfc_model.model.parts import Part
from dfc_model.storage.documents import SCHEMA, Row, csv_pieces, json_pieces, restore_seed
from dfc_model.storage.files import (
    FileInUseError,
    is_stream,
    parse_json,
    read_text,
    write_or_beside,
    write_pieces,
)
from dfc_model.storage.unrounding import UNROUNDED, looks_rounded, restored, unrounded_text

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
# fmt: off
# These two are laid out as tables.
COLUMNS = (
    *Parameters().columns()[0],
    "density", "density_stderr", "current", "current_stderr", "travel_time", "travel_time_stderr",
    "plus_fraction", "plus_fraction_stderr", "alpha_eff", "shock_position",
    *(column for name in SCATTER_COLUMNS for column in (name, f"{name}_stderr")),
    "time", "warmup", "replicas", "start", "engine", "seed", "sweep_seed", "warnings",
    "phase", "predicted_density", "predicted_current", "method", "point",
    *FIRST_OPTIONAL_COLUMNS, "sweep_id", "row_check",
    "borders", "numpy_version", "alpha", "ring", "profile",
    *(name for name in names_in(Part.OPTIONAL) if name not in (*FIRST_OPTIONAL_COLUMNS, "ring")),
    "status",
)
"""The order of whichever columns a sweep has. A row's digest depends on it, so add at the end."""
_TEXT_COLUMNS = {
    "dynamics", "phase", "method", "start", "engine", "warnings", "entry_rates", "sweep_id",
    "row_check", "borders", "numpy_version", "status",
}
# fmt: on
_WHOLE_COLUMNS = {"length", "n_star", "vmax", "replicas", "seed", "sweep_seed", "point"}
_PLANNED = "planned_points"
_MAX_BYTES = 256 * 2**20
_EMPTY = ("", "NA")  # the second is R's
_WRITING_SHARE = 0.1


def digest(content: Any) -> str:
    """A short hash. It starts with x, so that no spreadsheet takes it for a number."""
    return "x" + hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:10]


def with_checksums(row: Row, sweep_id: str) -> Row:
    content = _in_order(row | {"sweep_id": sweep_id, "row_check": None})
    return content | {"row_check": _row_digest(content)}


def csv_row(row: Row, planned_points: int) -> Row:
    """The row with two more columns, for what a JSON keeps in the document around its rows."""
    return row | {_PLANNED: planned_points, UNROUNDED: unrounded_text(row) or None}


def is_intact(row: Row) -> bool:
    return bool(row.get("row_check") == _row_digest(row))


def _in_order(row: Row) -> Row:
    return {name: row[name] for name in sorted(row, key=COLUMNS.index)}


def _row_digest(row: Row) -> str:
    """Spreadsheets keep 15 digits and may drop a trailing .0, so neither may count.

    They may also take a version such as 2.4.6 for a date, so that is left out.
    """
    cells = [
        (name, f"{value:.12g}" if isinstance(value, int | float) else value)
        for name, value in row.items()
        if name not in ("row_check", "numpy_version")
    ]
    return digest(cells)


class SweepWriter:
    """Writes the document that `content` gives, or its points alone as CSV. No path, no file."""

    def __init__(self, path: Path | None, rows: int, content: Callable[[], dict[str, Any]]) -> None:
        self.path = path
        self._rows_on_disk = rows
        self._content = content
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
        content = self._content()
        points = content["points"]
        if not _is_json(self.path):
            planned = math.prod(map(len, content["vary"].values()))
            write_pieces(self.path, csv_pieces(csv_row(row, planned) for row in points))
        elif "profile" in points[0]:  # a line for each number would double the file
            write_pieces(self.path, json_pieces(content | {"points": iter(points)}))
        else:
            write_pieces(self.path, json_pieces(content))
        self._rows_on_disk = rows


def _is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json"


class StoredRows(NamedTuple):
    """`planned_points` is known in a CSV from 0.4.0 on. `additions` names what a user has added."""

    rows: list[Row]
    planned_points: int | None = None
    additions: tuple[str, ...] = ()


def read_rows(path: Path) -> StoredRows:
    """The rows of a sweep file. Each `is_intact`, unless an earlier release's has been rounded."""
    text = read_text(path, _MAX_BYTES)
    if not text.strip():
        return StoredRows([])
    return StoredRows(_json_rows(path, text)) if _is_json(path) else _csv_rows(path, text)


def _json_rows(path: Path, text: str) -> list[Row]:
    content = parse_json(path, text)
    points = content.get("points") if isinstance(content, dict) else None
    if not isinstance(points, list) or not all(isinstance(row, dict) for row in points):
        raise InputError(f"{path} is not a sweep file: it has no list of points")
    if content.get("schema") != SCHEMA:
        raise InputError(
            f"{path} has schema {quoted(content.get('schema'))}; this version reads {SCHEMA}"
        )
    restore_seed(content, path)
    return checked_points(points, f"{path}, ")


def checked_points(points: list[Row], source: str) -> list[Row]:
    """The `points` of a JSON. `source` begins an error's message."""
    return [
        _verified(
            {name: _as_written(name, value) for name, value in row.items()},
            f"{source}point {index}",
        )
        for index, row in enumerate(points)
    ]


def _as_written(name: str, value: Any) -> Any:
    """jq and JavaScript write 0.0 as 0."""
    if isinstance(value, dict):
        return {key: _as_written(name, each) for key, each in value.items()}
    if isinstance(value, list):
        return [_as_written(name, each) for each in value]
    is_real = type(value) is int and name not in _WHOLE_COLUMNS and abs(value) < 1e300
    return float(value) if is_real else value


def _csv_rows(path: Path, text: str) -> StoredRows:
    """All rows, but for a last one that an unfinished copy has cut short."""
    lines = text.split("\n")
    heading = _heading_among(lines, path)
    all_names, all_records = _csv_cells(path, lines, heading)
    own = [name in (*COLUMNS, _PLANNED, UNROUNDED) for name in all_names]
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
    planned = first.get(_PLANNED, "")
    return StoredRows(rows, int(planned) if planned.isdecimal() else None, tuple(additions))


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
    _check_columns([name for name in names if name not in (_PLANNED, UNROUNDED)], place)
    if len(record) > len(names):
        raise InputError(f"{place}: {len(record)} values for {len(names)} columns")
    cells = dict(zip_longest(names, record, fillvalue=""))
    cells.pop(_PLANNED, None)
    unrounded = cells.pop(UNROUNDED, "")
    cells = restored(cells, unrounded)
    row = {name: _value_of(name, cell, place) for name, cell in cells.items()}
    is_whole = len(str(row.get("row_check"))) == len(digest(0))
    if UNROUNDED not in names and is_whole and looks_rounded(cells):
        return _in_order(row)
    return _verified(row, place)


def _value_of(name: str, cell: str, place: str) -> str | float | None:
    if cell in _EMPTY:
        return None
    if name in _TEXT_COLUMNS:
        return cell
    read = exactly if name in _WHOLE_COLUMNS else float
    try:
        return read(cell.replace(",", "."))
    except ValueError:
        raise InputError(f"{place}: {quoted(name)} is {quoted(cell)}, not a number") from None


def _check_columns(names: list[str], place: str) -> None:
    for name in names:
        if name not in COLUMNS or names.count(name) > 1:
            raise InputError(f"{place}: the column {quoted(name)} was added: remove it")


def _verified(row: Row, place: str) -> Row:
    """The row with its columns in their own order, however the file had them."""
    _check_columns(list(row), place)
    row = _in_order(row)
    if not is_intact(row):
        raise InputError(
            f"{place} has changed since it was computed (edited, or shown with fewer digits): "
            "delete that row to compute it again"
        )
    return row
