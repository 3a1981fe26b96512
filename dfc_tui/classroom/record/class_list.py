"""A list of students, as Moodle, Canvas or a spreadsheet exports it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from dfc_model.basics.errors import InputError, quoted, suggestion
from dfc_model.basics.message import Message
from dfc_tui.classroom.names import clean_name, plain
from dfc_tui.classroom.record import headings
from dfc_tui.classroom.record.headings import CODE, is_from_canvas, is_key
from dfc_tui.classroom.record.list_table import (
    MOST_ROWS,
    Line,
    Table,
    check_alignment,
    read_table,
    shape_of,
)
from dfc_tui.classroom.record.recognition import Person, keys_of
from dfc_tui.text.wording import some_of

CANVAS_MAXIMUM = "Points Possible"
_LABELS = {"total", "totals", "sum", "average", "mean", "median", "count", "maximum", "date"}
_LABELS |= {"points", "possible", "class", "grand", "students", "summe", "gesamt", "mittelwert"}
_LABELS |= {"moyenne", "durchschnitt", "datum", "punkte"}
_A_GRADE = re.compile(r"\d+[.,]\d{1,2}|[\d., ]+%")
_NAME_HEADINGS = (headings.FIRST_NAMES, headings.WHOLE_NAMES, headings.LAST_NAMES)

_Record = dict[str, str]


class ClassList(NamedTuple):
    """`columns` are the identity columns, in their order. `notes` say how the file was read."""

    columns: list[str]
    delimiter: str
    people: list[Person]
    notes: list[str]


def read_class_list(path: Path, name_columns: Sequence[str] = ()) -> ClassList:
    """Without `name_columns` they are found by their headings. A doubt is an InputError."""
    table = read_table(path, lambda row: bool(_named_so(row, name_columns)))
    if not table.found:
        raise _no_heading(path, table.header, name_columns)
    if len(table.header) == 1:
        table = table._replace(rows=list(map(_with_its_comma, table.rows)))
    records = [
        dict.fromkeys(table.header, "") | dict(zip(table.header, row.cells, strict=False))
        for row in table.rows
    ]
    for_names = _named_so(table.header, name_columns)
    if not name_columns:
        for_names = _holding_names(for_names, records, path)
    columns = _identity_columns(table.header, for_names, records)
    people, skipped = _students(table, records, for_names, columns, path)
    people, repeated = _each_once(people)
    if not 1 <= len(people) <= MOST_ROWS:
        raise InputError(f"{path} must list 1 to {MOST_ROWS:,} students")

    notes = [
        f"The names come from {' and '.join(map(quoted, for_names))}, and read as "
        f"{some_of([person.name for person in people], 3)}."
    ]
    guessed = [p.name for p in people if not all(p.identity[c].isascii() for c in for_names)]
    if guessed and not table.is_unicode:
        notes.append(
            f"Its code page was guessed, so check these names: {', '.join(guessed)}. "
            "If one is wrong, save it as CSV UTF-8."
        )
    if skipped:
        notes.append(f"No students: {some_of(list(map(quoted, skipped)), 10)}.")
    if repeated:
        notes.append(f"Listed twice, and taken once: {some_of(repeated, 10)}.")
    return ClassList(columns, table.delimiter, people, notes)


def _no_heading(path: Path, widest: list[str], name_columns: Sequence[str]) -> InputError:
    known = list(filter(None, widest))
    for name in name_columns:
        if plain(name) not in map(plain, known):
            fix = suggestion(name, known)
            return InputError(Message("`name_column`: {} has no {}: {}", path, quoted(name), fix))
    return InputError(
        Message(
            "{} has no heading such as Name, among {}: give it one, or name it with `name_column`",
            path,
            quoted(known),
        )
    )


def _with_its_comma(row: Line) -> Line:
    """In a list of one column, Doe, Jane needs no quotes."""
    cells = list(filter(None, row.cells))
    is_one_name = len(cells) == 2 and {*map(shape_of, cells)} == {"words"}
    return row._replace(cells=[", ".join(cells)]) if is_one_name else row


def _named_so(header: list[str], wanted: Sequence[str]) -> list[str]:
    """The columns that may hold a name, in the order in which it is spoken."""
    if not wanted:
        return [column for known in _NAME_HEADINGS for column in header if plain(column) in known]
    by_plain = {plain(column): column for column in reversed(header)}
    columns = [by_plain.get(plain(name), "") for name in wanted]
    return columns if all(columns) else []


def _holding_names(columns: list[str], records: list[_Record], path: Path) -> list[str]:
    """Beside a first name, Name is the last name, and beside a last name it is the first."""
    usable = [column for column in columns if _usual_shape(column, records) == "words"]
    if not usable:
        raise InputError(
            Message(
                "{} has IDs or addresses under {}, and no names: add a column Name, "
                "or give that one as `name_column`",
                path,
                quoted(columns[0]),
            )
        )
    usable.sort(key=lambda column: plain(column) == "student")  # which may hold logins
    first, whole, last = ([c for c in usable if plain(c) in known][:1] for known in _NAME_HEADINGS)
    return first + last if first and last else first + whole + last


def _usual_shape(column: str, records: list[_Record]) -> str:
    shapes = [shape_of(record[column]) for record in records if record[column]]
    return max(("words", "address", "number"), key=shapes.count)


def _identity_columns(header: list[str], for_names: list[str], records: list[_Record]) -> list[str]:
    """Anything else may be an old grade, which an import would write over a newer one."""

    def is_identity(column: str) -> bool:
        if any(_A_GRADE.fullmatch(record[column]) for record in records) and not is_key(column):
            return False
        is_named_so = is_key(column) or headings.is_grouping(column) or _named_so([column], ())
        return bool(is_named_so) or _usual_shape(column, records) == "address"

    possible = headings.without_grades(header)
    return [
        column
        for column in dict.fromkeys(filter(None, header))
        if column in for_names or (column in possible and is_identity(column))
    ]


def _students(
    table: Table, records: list[_Record], for_names: list[str], columns: list[str], path: Path
) -> tuple[list[Person], list[str]]:
    """The people of the rows that are a student's, and a word for each other row."""
    keys = [c for c in columns if is_key(c) and any(record[c] for record in records)]
    code_column = next((c for c in table.header if plain(c) == plain(CODE)), None)
    people = []
    skipped = []
    for row, record in zip(table.rows, records, strict=True):
        name = _spoken_name(record, for_names)
        code = record[code_column].lower() if code_column else ""
        is_canvas_own = is_from_canvas(columns) and name in (CANVAS_MAXIMUM, "Test Student")
        if not code and (is_canvas_own or _is_a_label(name, record, for_names, keys)):
            skipped.append(name or next(filter(None, row.cells)))
            continue
        check_alignment(row, table, path)
        identity = {column: record[column] for column in columns}
        place = f"{path.name}, line {row.number}"
        people.append(Person(clean_name(name) or "student", identity, place, stated_code=code))
    return people, skipped


def _is_a_label(name: str, record: _Record, for_names: list[str], keys: list[str]) -> bool:
    """Whether a row is a total, or has one word where a student has two names and an ID."""
    words = set(re.findall(r"[^\W\d]+", name.casefold()))
    if not name or (words and words <= _LABELS and "@" not in "".join(record.values())):
        return True
    lacks_a_key = bool(keys) and not any(record[column] for column in keys)
    lacks_a_name = not all(record[column] for column in for_names)
    return lacks_a_key and (lacks_a_name or any(map(str.isdigit, name)))


def _spoken_name(record: _Record, for_names: list[str]) -> str:
    parts = [record[column] for column in for_names]
    longest = max(parts, key=len)
    words = longest.replace(",", " ").split()
    is_whole = all(set(part.split()) < set(words) for part in parts if part is not longest)
    if is_whole:
        parts = longest.split(",", 1)[::-1]  # "Doe, Jane"
    return " ".join(" ".join(parts).split())


def _each_once(people: list[Person]) -> tuple[list[Person], list[str]]:
    """Each student once, and the names of those who had a second row. Namesakes stay two."""
    once: dict[object, Person] = {}
    repeated = []
    for person, keys in zip(people, keys_of(people), strict=True):
        who = (person.name, person.stated_code, *sorted(keys.items())) if keys else person.place
        if once.setdefault(who, person) is not person:
            repeated.append(person.name)
    return list(once.values()), repeated
