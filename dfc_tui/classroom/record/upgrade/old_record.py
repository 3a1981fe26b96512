"""The files in which releases 0.1.0 to 0.3.0 kept a class: a CSV, and its secrets beside it."""

import csv
import io
import re
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from dfc_model.basics.errors import InputError
from dfc_model.storage.files import parse_json, read_text
from dfc_tui.classroom.record.cells import unguarded
from dfc_tui.classroom.record.export import OPEN, Row
from dfc_tui.classroom.record.journal import journal_path

SECRETS_WITH_WORK = 1  # the format of release 0.2.0, which kept answers and goals there too
_SECRETS_FORMATS = (SECRETS_WITH_WORK, 2)
_REQUIRED_COLUMNS = tuple(name for name in Row._fields if name != "words")  # which 0.1.0 lacks
_MAX_BYTES = 256 * 2**20
_TRUTHS = {"true": True, "wahr": True, "vrai": True, "false": False, "falsch": False, "faux": False}


class OldRecord(NamedTuple):
    """`rows` are in the order in which they happened, and `cells` are the same rows as text."""

    path: Path
    rows: list[Row]
    cells: list[list[str]]
    secrets: dict[str, Any]

    @property
    def server(self) -> dict[str, Any]:
        return dict(self.secrets.get("server", {}))


def secrets_path(record: Path) -> Path:
    return record.with_name(f"{record.name}.secrets")


def read_old_record(path: Path) -> OldRecord:
    """Also as a spreadsheet may have saved it, or sorted it by time."""
    cells = _cells(path)
    rows = [_row(dict(zip(Row._fields, each, strict=True))) for each in cells]
    order = _order_in_time(rows)
    old = OldRecord(path, [rows[n] for n in order], [cells[n] for n in order], _secrets(path))
    if _is_an_export(old):
        raise InputError(
            f"{path} is only the export of a class: copy {journal_path(path).name} to its side, "
            "which holds the class, its list and its codes"
        )
    return old


def _is_an_export(old: OldRecord) -> bool:
    """Earlier releases had no typed numbers and no lists, so students joined by rising number."""
    if any(row.event == OPEN for row in old.rows):
        return True
    joins = [row for row in old.rows if row.event == "join" and row.student]
    came_out_of_turn = any(
        _is_iso(first.time)
        and first.time != second.time
        and (first.student or 0) > (second.student or 0)
        for first, second in pairwise(joins)
    )
    has_a_typed_number = any(
        row.event == "answer" and row.choice is None and re.fullmatch(r"-?[\d.,]+", row.words)
        for row in old.rows
    )
    return not old.secrets and (came_out_of_turn or has_a_typed_number)


def _is_iso(time: str) -> bool:
    """Otherwise the rows could not be put in order."""
    return bool(re.match(r"\d{4}-\d\d-\d\dT", time))


def _cells(path: Path) -> list[list[str]]:
    text = read_text(path, _MAX_BYTES)
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.DictReader(
        io.StringIO(text), delimiter=delimiter, restval="", skipinitialspace=True
    )
    try:
        columns = [name.strip().lower() for name in reader.fieldnames or ()]
        reader.fieldnames = columns
        cells = [[unguarded(row.get(name, "").strip()) for name in Row._fields] for row in reader]
    except csv.Error as error:
        raise InputError(f"{path} is not readable as CSV: {error}") from None
    if missing := [name for name in _REQUIRED_COLUMNS if name not in columns]:
        raise InputError(f"{path} is no class record: it has no column {missing[0]}")
    return cells


def _row(cells: dict[str, Any]) -> Row:
    for name in ("student", "step", "round", "choice"):
        digits = re.fullmatch(r"(\d{1,9})([.,]0*)?", cells[name])  # pandas writes 2.0 beside gaps
        cells[name] = int(digits[1]) if digits else None
    cells["correct"] = _TRUTHS.get(cells["correct"].lower())
    cells["event"] = cells["event"].lower()
    cells["seconds"] = None
    return Row(**cells)


def _order_in_time(rows: list[Row]) -> list[int]:
    """Rows of one second keep their order, unless the whole file was turned over."""
    order = list(range(len(rows)))
    if _was_turned_over(rows):
        order.reverse()
    try:
        times = [datetime.fromisoformat(row.time).timestamp() for row in rows]
    except ValueError:  # a spreadsheet has respelled them
        return order
    return sorted(order, key=lambda number: times[number])


def _was_turned_over(rows: list[Row]) -> bool:
    """Within one second, students join by rising number, and do nothing before they have."""
    upright = 0
    for first, second in pairwise(rows):
        if first.time != second.time or first.student is None or second.student is None:
            continue
        if first.event == second.event == "join":
            upright += 1 if first.student < second.student else -1
        elif first.student == second.student:
            upright += (first.event == "join") - (second.event == "join")
            upright += (second.event == "remove") - (first.event == "remove")
    return upright < 0


def _secrets(record: Path) -> dict[str, Any]:
    """Empty if the record has none beside it."""
    path = secrets_path(record)
    if not path.exists():
        return {}
    secrets = parse_json(path, read_text(path, _MAX_BYTES))
    is_known = isinstance(secrets, dict) and secrets.get("format") in _SECRETS_FORMATS
    if not (is_known and isinstance(secrets.get("server"), dict)):
        raise InputError(f"{path} is in no known format: remove it, to resume from the record")
    return dict(secrets)


def note_on_migration(old: OldRecord) -> str:
    if not old.secrets:
        who = "Anybody with the password gets in, and a seat by name."
        return f"Warning: {assumption_about(old)} {who}"
    journal = journal_path(old.path).name
    return f"The class is now kept in {journal}, and {secrets_path(old.path).name} can be deleted."


def assumption_about(old: OldRecord) -> str:
    return (
        f"{old.path.name} is taken for a record of release 0.3.0 or earlier, with no class list. "
        f"If it is a later one's export, copy {journal_path(old.path).name} to its side."
    )
