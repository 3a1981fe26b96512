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
from itertools import count, zip_longest
from pathlib import Path
from typing import Any

from dfc_model.basics.errors import InputError, quoted
from dfc_model.basics.ranges import exactly
from dfc_model.model.parameters import FIRST_OPTIONAL_COLUMNS, Parameters, names_in
from dfc_model.model.parts import Part
from dfc_model.storage.documents import SCHEMA, Row, csv_pieces, json_pieces
from dfc_model.storage.files import FileInUseError, is_stream, parse_json, read_text, write_pieces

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
)
"""The order of whichever columns a sweep has. A row's digest depends on it, so add at the end."""
_TEXT_COLUMNS = {
    "dynamics", "phase", "method", "start", "engine", "warnings", "entry_rates", "sweep_id",
    "row_check", "borders", "numpy_version",
}
# fmt: on
_WHOLE_COLUMNS = {"length", "n_star", "vmax", "replicas", "seed", "sweep_seed", "point"}
_MAX_BYTES = 256 * 2**20
_EMPTY = ("", "NA")  # the second is R's
_WRITING_SHARE = 0.1


def digest(content: Any) -> str:
    """A short hash. It starts with x, so that no spreadsheet takes it for a number."""
    return "x" + hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:10]


def with_checksums(row: Row, sweep_id: str) -> Row:
    content = _in_order(row | {"sweep_id": sweep_id, "row_check": None})
    return content | {"row_check": _row_digest(content)}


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
        try:
            self._save(rows)
        except FileInUseError as error:
            assert self.path is not None
            stem = self.path.stem
            names = (self.path.with_stem(f"{stem}-{number}") for number in count(2))
            self.path = next(name for name in names if not name.exists())
            self._save(rows)
            warnings.warn(f"{error}. The sweep is in {self.path} instead.", stacklevel=1)

    def _save(self, rows: int) -> None:
        if self.path is None or rows <= self._rows_on_disk:
            return
        content = self._content()
        points = content["points"]
        if not _is_json(self.path):
            write_pieces(self.path, csv_pieces(points))
        elif "profile" in points[0]:  # a line for each number would double the file
            write_pieces(self.path, json_pieces(content | {"points": iter(points)}))
        else:
            write_pieces(self.path, json_pieces(content))
        self._rows_on_disk = rows


def _is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json"


def read_rows(path: Path) -> list[Row]:
    """The rows of a sweep file, each verified against its `row_check`."""
    text = read_text(path, _MAX_BYTES)
    if not text.strip():
        return []
    return _json_rows(path, text) if _is_json(path) else _csv_rows(path, text)


def _json_rows(path: Path, text: str) -> list[Row]:
    content = parse_json(path, text)
    points = content.get("points") if isinstance(content, dict) else None
    if not isinstance(points, list) or not all(isinstance(row, dict) for row in points):
        raise InputError(f"{path} is not a sweep file: it has no list of points")
    if content.get("schema") != SCHEMA:
        raise InputError(
            f"{path} has schema {quoted(content.get('schema'))}; this version reads {SCHEMA}"
        )
    return [_verified(row, f"{path}, point {index}") for index, row in enumerate(points)]


def _csv_rows(path: Path, text: str) -> list[Row]:
    """All rows, but for a last one that an unfinished copy has cut short."""
    lines = text.split("\n")
    names, records = _csv_cells(path, lines)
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
    return rows


def _csv_cells(path: Path, lines: list[str]) -> tuple[list[str], dict[int, list[str]]]:
    """The names of the columns, and each line's cells by its number, whatever the delimiter."""
    heading = _heading_among(lines, path)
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
    notes = [line for line in lines[:heading] if not line.lower().startswith("sep=")]
    if any(note.strip(",;\t ") for note in notes):
        raise InputError(
            f"{path}: remove the lines above the column names, which resuming would lose"
        )
    return heading


def _was_cut_short(names: list[str], record: list[str]) -> bool:
    """As the last row of an unfinished copy is. It is then simply computed again."""
    if len(record) == len(names) and names[-1] == "row_check":
        return len(record[-1]) < len(digest(0))
    return len(record) < len(names)


def _trimmed(record: list[str]) -> list[str]:
    cells = [cell.strip() for cell in record]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _parsed(names: list[str], record: list[str], place: str) -> Row:
    _check_columns(names, place)
    if len(record) > len(names):
        raise InputError(f"{place}: {len(record)} values for {len(names)} columns")
    cells = zip_longest(names, record, fillvalue="")
    row = {name: _value_of(name, cell, place) for name, cell in cells}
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
            raise InputError(
                f"{place}: the column {quoted(name)} was added: remove it, as resuming "
                "would lose it"
            )


def _verified(row: Row, place: str) -> Row:
    """The row with its columns in their own order, however the file had them."""
    _check_columns(list(row), place)
    row = _in_order(row)
    if row.get("row_check") != _row_digest(row):
        raise InputError(
            f"{place} has changed since it was computed (edited, or rounded by a spreadsheet): "
            "delete that row to compute it again"
        )
    return row
