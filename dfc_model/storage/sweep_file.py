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
from collections.abc import Callable
from pathlib import Path
from typing import Any

from dfc_model.model.errors import InputError, quoted
from dfc_model.model.ranges import exactly
from dfc_model.storage.documents import SCHEMA, Row, to_csv, to_json
from dfc_model.storage.files import is_stream, parse_json, read_text, write_text

_MAX_BYTES = 256 * 2**20
_TEXT_COLUMNS = {"dynamics", "phase", "method", "start", "engine", "warnings"}
_TEXT_COLUMNS |= {"entry_rates", "sweep_id", "row_check"}
_WHOLE_COLUMNS = {"length", "n_star", "vmax", "replicas", "seed", "sweep_seed", "point"}
_EMPTY = ("", "NA")  # the second is R's
_WRITING_SHARE = 0.1


def digest(content: Any) -> str:
    """A short hash. It starts with x, so that no spreadsheet takes it for a number."""
    return "x" + hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:10]


def with_checksums(row: Row, sweep_id: str) -> Row:
    content = row | {"sweep_id": sweep_id}
    return content | {"row_check": _row_digest(content)}


def _row_digest(row: Row) -> str:
    """Spreadsheets keep 15 digits and may drop a trailing .0, so neither may count."""
    return digest(
        [
            (name, f"{value:.12g}" if isinstance(value, int | float) else value)
            for name, value in row.items()
            if name != "row_check"
        ]
    )


class SweepWriter:
    """Writes the document that `content` gives, or its points alone as CSV. No path, no file."""

    def __init__(self, path: Path | None, rows: int, content: Callable[[], dict[str, Any]]) -> None:
        self._path, self._rows_on_disk, self._content = path, rows, content
        self._next_write = math.inf if path and is_stream(path) else 0.0  # a stream gets it once

    def save(self, rows: int) -> None:
        if self._path is not None and rows > self._rows_on_disk:
            content = self._content()
            text = to_json(content) if _is_json(self._path) else to_csv(content["points"])
            write_text(self._path, text)
            self._rows_on_disk = rows

    def save_soon(self, rows: int) -> None:
        """Points that come faster than the disk takes them are written in groups."""
        began = time.monotonic()
        if began >= self._next_write:
            self.save(rows)
            self._next_write = began + (time.monotonic() - began) / _WRITING_SHARE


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
    lines = text.split("\n")
    heading = next((n for n, line in enumerate(lines) if "row_check" in line), None)
    if heading is None:
        raise InputError(f"{path} is not a sweep file: it has no row_check column")
    if any(line.strip(",;\t ") and not line.lower().startswith("sep=") for line in lines[:heading]):
        raise InputError(
            f"{path}: remove the lines above the column names, which resuming would lose"
        )
    delimiter = max(",;\t", key=lines[heading].count)
    reader = csv.reader(
        io.StringIO("\n".join(lines[heading:])), delimiter=delimiter, skipinitialspace=True
    )
    try:
        (_, names), *records = [(heading + reader.line_num, _trimmed(record)) for record in reader]
    except csv.Error as error:
        raise InputError(f"{path} is not readable as CSV: {error}") from None
    if not names[0]:  # R and pandas number the rows in a first column without a name
        names, records = names[1:], [(line, record[1:]) for line, record in records]
    if names[0] != "length" or names[-1] != "row_check":
        raise InputError(
            f"{path}: its columns were added to or moved; they must run from length to row_check"
        )
    rows = []
    for line, record in records:
        is_torn = line == len(lines) and len(record) <= len(names)  # a copy that was cut short
        try:
            if record:
                rows.append(_parsed(names, record, f"{path}, line {line}"))
        except InputError:
            if not is_torn or (len(record) == len(names) and len(record[-1]) >= len(digest(0))):
                raise
    return rows


def _trimmed(record: list[str]) -> list[str]:
    cells = [cell.strip() for cell in record]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _parsed(names: list[str], record: list[str], place: str) -> Row:
    if len(record) != len(names):
        raise InputError(f"{place}: {len(record)} values for {len(names)} columns")
    row: Row = {}
    for name, cell in zip(names, record, strict=True):
        if cell in _EMPTY or name in _TEXT_COLUMNS:
            row[name] = None if cell in _EMPTY else cell
            continue
        try:
            row[name] = (exactly if name in _WHOLE_COLUMNS else float)(cell.replace(",", "."))
        except ValueError:
            raise InputError(f"{place}: {quoted(name)} is {quoted(cell)}, not a number") from None
    return _verified(row, place)


def _verified(row: Row, place: str) -> Row:
    if row.get("row_check") != _row_digest(row):
        raise InputError(
            f"{place} has changed since it was computed (edited, or rounded by a spreadsheet): "
            "delete that row to compute it again"
        )
    return row
