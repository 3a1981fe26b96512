"""The class's record: a CSV row for each event, on disk as it happens."""

import csv
import io
import re
from datetime import datetime
from itertools import product
from pathlib import Path

from dfc_model import InputError
from dfc_model.storage.files import read_text

_FIRST_COLUMNS = (
    "time", "event", "student", "name", "lesson", "step", "question", "round", "choice", "correct",
    "seconds",
)  # fmt: skip
COLUMNS = (*_FIRST_COLUMNS, "words")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_MAX_BYTES = 256 * 2**20


def read_record(path: Path) -> tuple[list[str], str, list[dict[str, str]]]:
    """The columns, their delimiter and the rows, also as a spreadsheet may have saved them."""
    text = read_text(path, _MAX_BYTES)
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.DictReader(
        io.StringIO(text), delimiter=delimiter, restval="", skipinitialspace=True
    )
    try:
        reader.fieldnames = columns = [name.strip().lower() for name in reader.fieldnames or ()]
        rows = [{name: row[name].strip() for name in columns} for row in reader]
    except csv.Error as error:
        raise InputError(f"`record`: {path} is not readable as CSV: {error}") from None
    if missing := [name for name in _FIRST_COLUMNS if name not in columns]:
        raise InputError(f"`record`: {path} is no class record: it has no column {missing[0]}")
    for row, name in product(rows, ("student", "step", "round", "choice")):
        row[name] = re.sub(r"[.,]0*$", "", row[name])  # pandas writes 2.0 in a column with gaps
    if b"\0" in path.read_bytes()[:8]:
        raise InputError(f"`record`: rows can be added to {path} only if it is saved as UTF-8")
    return columns, delimiter, rows


class Record:
    def __init__(self, path: Path, resume: bool = False) -> None:
        """With `resume`, rows are added to the file under the columns that it has."""
        columns, delimiter, _ = read_record(path) if resume else (list(COLUMNS), ",", [])
        try:
            self._file = path.open(
                "a" if resume else "x", encoding="utf-8", newline="", buffering=1
            )
            self._writer = csv.DictWriter(
                self._file, columns, delimiter=delimiter, lineterminator="\n"
            )
            if not resume:
                self._writer.writeheader()
            elif not (data := path.read_bytes()).endswith(b"\n"):  # a crash cut its last row short
                self._file.write('"' * (data.count(b'"') % 2) + "\n")
        except FileExistsError:
            raise InputError(
                f"`record`: {path} exists, and is never written over: `resume` carries on its class"
            ) from None
        except OSError as error:
            raise InputError(f"`record`: cannot write {path}: {error.strerror}") from None

    def add(self, **values: object) -> None:
        """It raises OSError if the disk is full."""
        if "words" not in self._writer.fieldnames and (words := values.pop("words", None)):
            values["question"] = f"{values['question']} | {words}"
        for name, value in values.items():
            if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
                values[name] = f"'{value}"
        now = datetime.now().astimezone().isoformat("T", "seconds")
        self._writer.writerow(values | {"time": now})
