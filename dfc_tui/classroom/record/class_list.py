"""A list of students, as Moodle, Canvas or a spreadsheet exports it."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from dfc_model.basics.errors import InputError, quoted, suggestion
from dfc_model.basics.message import Message
from dfc_model.storage.files import NotUnicodeError, read_text
from dfc_tui.classroom.names import clean_name
from dfc_tui.classroom.record.cells import unguarded
from dfc_tui.text.prose import one_line

CANVAS_MAXIMUM = "Points Possible"
_MAX_BYTES = 8 * 2**20
_MOST_STUDENTS = 5000
_DELIMITERS = ",;\t|"
_TITLE_ROWS = 30

# Headings without their case, accents, spaces and punctuation.
_FIRST_NAMES = {"firstname", "first", "givenname", "forename", "vorname", "prenom", "nombre"}
_FIRST_NAMES |= {"nome", "voornaam", "imie", "fornamn", "fornavn", "etunimi", "имя", "名"}
_LAST_NAMES = {"lastname", "last", "surname", "familyname", "nachname", "familienname", "nom"}
_LAST_NAMES |= {"nomdefamille", "apellido", "apellidos", "cognome", "sobrenome", "achternaam"}
_LAST_NAMES |= {"nazwisko", "efternamn", "etternavn", "efternavn", "sukunimi", "фамилия", "姓"}
_WHOLE_NAMES = {"student", "name", "fullname", "studentname", "naam", "namn", "姓名", "氏名"}
_TOTALS = {"total", "sum", "average", "mean", "summe", "gesamt", "mittelwert", "moyenne"}
_KEY = re.compile(r"\bid\b|[a-z]id$|mail|courriel|correo|login|user ?name|matri|number|nummer")
_GROUPING = re.compile(r"section|group|gruppe|grupo|institution|department|abteilung|root account")
_GRADE = re.compile(r"\(.+\)$")  # as in "Quiz 1 (123)" and "Course total (Real)"


class Person(NamedTuple):
    """`identity` has their cells by column. Any one of the `keys` finds them in a later list."""

    name: str
    identity: dict[str, str]
    keys: list[str]


class ClassList(NamedTuple):
    """`columns` are the identity columns, in their order. `notes` say how the file was read."""

    columns: list[str]
    delimiter: str
    people: list[Person]
    notes: list[str]


def is_from_canvas(columns: Sequence[str]) -> bool:
    return "ID" in columns and "Section" in columns and columns[0] in ("Student", "LastName")


def is_key(column: str) -> bool:
    return bool(_KEY.search(column.lower().replace("_", " "))) and not _GRADE.search(column)


def read_class_list(
    path: Path, name_columns: Sequence[str] = (), also: Sequence[str] = ()
) -> ClassList:
    """Without `name_columns` they are found by their headings. It keeps the `also` columns too."""
    text, notes = _text_of(path)
    delimiter, header, rows = _table_in(text, name_columns, path)
    for_names = _columns_of_the_name(header, name_columns)
    records = [dict(zip(header, [*row, *[""] * len(header)], strict=False)) for row in rows]
    columns = [
        column
        for column in dict.fromkeys(header)
        if column in (*for_names, *also) or _is_identity(column, records)
    ]
    students, skipped = _without_other_rows(records, for_names, columns)
    if not 1 <= len(students) <= _MOST_STUDENTS:
        raise InputError(
            f"{path} must list 1 to {_MOST_STUDENTS:,} students, not {len(students):,}"
        )
    notes.append(f"The names come from {' and '.join(map(quoted, for_names))}.")
    if skipped:
        notes.append(
            f"No students: {', '.join(map(quoted, skipped[:5]))}{' …' * (len(skipped) > 5)}."
        )
    students = [{column: record[column] for column in columns} for record in students]
    return ClassList(columns, delimiter, _people(students, for_names, columns), notes)


def _text_of(path: Path) -> tuple[str, list[str]]:
    """Excel's plain CSV is in the system's code page."""
    try:
        return read_text(path, _MAX_BYTES), []
    except NotUnicodeError:
        data = path.read_bytes()
    if data.startswith((b"PK", b"\xd0\xcf")):
        raise InputError(f"{path} is a workbook: save it as CSV")
    encoding = _code_page_of(data)
    text = data.decode(encoding, errors="replace").replace("\r\n", "\n").replace("\r", "\n")
    return text, [f"It is not UTF-8, and was read as {encoding}: check the accents."]


def _code_page_of(data: bytes) -> str:
    """Western accents stand alone among plain letters, where a guess would only do harm."""
    from charset_normalizer import from_bytes

    words = re.findall(rb"[A-Za-z\x80-\xff]+", data)
    foreign = [word for word in words if not word.isascii()]
    accents = sum(byte >= 0x80 for word in foreign for byte in word)
    is_latin = accents < 0.5 * sum(map(len, foreign))
    if not is_latin:
        guess = from_bytes(data).best()
        return guess.encoding if guess else "cp1252"

    def letters(encoding: str) -> int:
        """Those beyond ASCII that fit their word: no sign, and no capital in its midst."""
        texts = [word.decode(encoding, errors="replace") for word in foreign]
        return sum(text.isalpha() and (text.istitle() or text.islower()) for text in texts)

    return max(("cp1252", "cp1250", "mac_roman"), key=letters)


def _table_in(
    text: str, name_columns: Sequence[str], path: Path
) -> tuple[str, list[str], list[list[str]]]:
    """The delimiter, the header and the rows below it. The header is the row that has a name."""
    found = []
    widest: list[str] = []
    for delimiter in _DELIMITERS:
        try:
            reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
            rows = [[unguarded(one_line(cell)) for cell in row] for row in reader]
        except csv.Error:
            continue
        for number, row in enumerate(rows[:_TITLE_ROWS]):
            widest = max(widest, row, key=_filled)
            if _columns_of_the_name(row, name_columns):
                found.append((delimiter, row, rows[number + 1 :]))
    if found:
        return max(found, key=lambda table: _filled(table[1]))
    known = list(filter(None, widest))
    for name in name_columns:
        if _plain(name) not in map(_plain, known):
            fix = suggestion(name, known)
            raise InputError(Message("`name_column`: {} has no {}: {}", path, quoted(name), fix))
    raise InputError(
        Message(
            "{} has no heading such as Name, among {}: give it one, or name it with `name_column`",
            path,
            quoted(known),
        )
    )


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _plain(heading: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading.casefold())))


def _columns_of_the_name(header: list[str], wanted: Sequence[str]) -> list[str]:
    """In the order in which a name is spoken. Empty if this row has none."""
    by_plain = {_plain(column): column for column in reversed(header)}
    if wanted:
        columns = [by_plain.get(_plain(name), "") for name in wanted]
        return columns if all(columns) else []
    first, last, whole = (
        [column for column in header if _plain(column) in known][:1]
        for known in (_FIRST_NAMES, _LAST_NAMES, _WHOLE_NAMES)
    )
    if first:
        return first + (last or whole)  # beside "Vorname", "Name" is the last name
    return whole or last


def _is_identity(column: str, records: list[dict[str, str]]) -> bool:
    """Anything else may be an old grade, which an import would write over a newer one."""
    if not column or _GRADE.search(column):
        return False
    is_named_so = is_key(column) or _GROUPING.search(column.lower())
    return bool(is_named_so or _plain(column) in _WHOLE_NAMES) or _holds_emails(column, records)


def _holds_emails(column: str, records: list[dict[str, str]]) -> bool:
    return sum("@" in record[column] for record in records) > len(records) / 2


def _without_other_rows(
    records: list[dict[str, str]], for_names: list[str], columns: list[str]
) -> tuple[list[dict[str, str]], list[str]]:
    """The students, and a word for each other row that is not empty."""
    students: dict[tuple[str, ...], dict[str, str]] = {}
    skipped = []
    for number, record in enumerate(records):
        cells = tuple(record[column] for column in columns)
        name = _spoken_name(record, for_names)
        is_canvas_own = is_from_canvas(columns) and name in (CANVAS_MAXIMUM, "Test Student")
        has_a_key = any(record[column] for column in columns if is_key(column))
        is_a_total = not has_a_key and _plain(name) in _TOTALS
        if name and not (is_canvas_own or is_a_total) and not (has_a_key and cells in students):
            students[cells if has_a_key else (str(number),)] = record
        elif any(record.values()):
            skipped.append(name or next(filter(None, record.values())))
    return list(students.values()), skipped


def _spoken_name(record: dict[str, str], for_names: list[str]) -> str:
    parts = [record[column] for column in for_names]
    if len(parts) == 1:
        parts = parts[0].split(",", 1)[::-1]  # "Doe, Jane"
    return " ".join(" ".join(parts).split())


def _people(
    records: list[dict[str, str]], for_names: list[str], columns: list[str]
) -> list[Person]:
    """A column is a key if no two share a value. One without any key is known by their name."""
    key_columns = []
    for column in columns:
        values = [record[column].casefold() for record in records if record[column]]
        if (is_key(column) or _holds_emails(column, records)) and len(set(values)) == len(values):
            key_columns.append(column)
    people = []
    times_seen: Counter[str] = Counter()
    for record in records:
        name = _spoken_name(record, for_names)
        keys = [_key(column, record[column]) for column in key_columns if record[column]]
        if not keys:
            times_seen[name] += 1
            keys = [f"name={name.casefold()}#{times_seen[name]}"]
        people.append(Person(clean_name(name) or "student", record, keys))
    return people


def _key(column: str, value: str) -> str:
    """A spreadsheet may drop an ID's leading zeros, and an address is one in any language."""
    kind = "mail" if "@" in value else _plain(column)
    return f"{kind}={value.casefold().lstrip('0')}"
