"""From the bytes of a class list to its header, and to rows whose cells stand under it."""

import csv
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from dfc_model.basics.errors import InputError
from dfc_model.storage.files import decoded, read_bytes
from dfc_tui.classroom.record.cells import unguarded
from dfc_tui.text.prose import one_line

MOST_ROWS = 5000
_MOST_COLUMNS = 1000
_MAX_BYTES = 8 * 2**20
_DELIMITERS = ",;\t|"
_TITLE_ROWS = 30


class Line(NamedTuple):
    """A row, and the `number` of the line that it begins on."""

    number: int
    cells: list[str]


class Table(NamedTuple):
    """If no row is a header, it has the widest in that place, and is not `found`.

    Unless it `is_unicode`, its accents depend on a guess at its code page.
    """

    delimiter: str
    header: list[str]
    rows: list[Line]
    found: bool
    is_unicode: bool


def read_table(path: Path, is_a_header: Callable[[list[str]], bool]) -> Table:
    """Of the rows that could be its header, with any delimiter, it takes the widest."""
    text, encoding = _text_of(path)
    lines = [f"{line}\n" for line in text.split("\n")]
    candidates = [
        (is_a_header(row), _filled(row), -number, -_DELIMITERS.index(delimiter), row)
        for delimiter in _DELIMITERS
        for number, row in _first_rows(lines, delimiter, path)
    ]
    found, _, above, rank, header = max(candidates, default=(False, 0, 0, 0, []))
    delimiter = _DELIMITERS[-rank]
    below = (row for row in _rows(lines, delimiter, path) if row.number > -above and any(row.cells))
    rows = list(islice(below, MOST_ROWS + _TITLE_ROWS)) if found else []
    return Table(delimiter, header, rows, found, encoding.lower().startswith("utf"))


def _text_of(path: Path) -> tuple[str, str]:
    import chardet

    data = read_bytes(path, _MAX_BYTES)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf")):
        raise InputError(f"{path} is a workbook: save it as CSV UTF-8")
    encoding = chardet.detect(data, max_bytes=_MAX_BYTES)["encoding"]
    if encoding is None:
        raise InputError(f"{path} is no text: save it as CSV UTF-8")
    return decoded(path, data, encoding), encoding


def _first_rows(lines: list[str], delimiter: str, path: Path) -> Iterator[Line]:
    """A wrong delimiter may make nonsense of the quotes, which is no fault of the file."""
    if any(line.count(delimiter) >= _MOST_COLUMNS for line in lines):
        raise InputError(f"{path} has over {_MOST_COLUMNS:,} columns: keep only names and IDs")
    try:
        yield from islice(_rows(lines, delimiter, path), _TITLE_ROWS)
    except InputError:
        return


def _rows(lines: list[str], delimiter: str, path: Path) -> Iterator[Line]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            if any("\n" in cell for cell in cells):  # a quote has run over the end of a line
                own_lines = lines[done : reader.line_num]
                list(csv.reader(own_lines, delimiter=delimiter, skipinitialspace=True, strict=True))
            yield Line(done + 1, [unguarded(one_line(cell)) for cell in cells])
            done = reader.line_num
    except csv.Error:
        raise InputError(f"{path}, line {done + 1}: a quote opens, and is never closed") from None


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def check_alignment(row: Line, table: Table, path: Path) -> None:
    """Refuse a row whose cells may have slipped. Empty ones at its end are often left out."""
    width = len(table.header)
    count = len(row.cells)
    if any(row.cells[width:]):
        fix = "put a cell that holds a separator in quotes"
    elif count < width and _could_stand_further_right(row.cells, table):
        fix = "add the one that is missing, even if it is empty"
    else:
        return
    raise InputError(f"{path}, line {row.number}: {count} cells under {width} headings; {fix}")


def _could_stand_further_right(cells: list[str], table: Table) -> bool:
    whole = (row.cells for row in table.rows if len(row.cells) >= len(table.header))
    further_right = {shape_of(cell) for row in whole for cell in row[len(cells) :] if cell}
    return len(cells) > 1 and shape_of(cells[-1]) in further_right


def shape_of(cell: str) -> str:
    """One of "address", "number" and "words". An ID with letters in it counts as a number."""
    if "@" in cell:
        return "address"
    return "number" if sum(map(str.isdigit, cell)) >= max(len(cell) / 2, 1) else "words"
