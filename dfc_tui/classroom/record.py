"""The class's record: a CSV row for each event, on disk as it happens."""

import csv
from datetime import datetime
from pathlib import Path

from dfc_model import InputError

COLUMNS = (
    "time", "event", "student", "name", "lesson", "step", "question", "round", "choice", "correct",
    "seconds",
)  # fmt: skip
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Record:
    def __init__(self, path: Path) -> None:
        try:
            self._file = path.open("x", encoding="utf-8", newline="", buffering=1)
            self._writer = csv.DictWriter(self._file, COLUMNS, lineterminator="\n")
            self._writer.writeheader()
        except FileExistsError:
            raise InputError(f"`record`: {path} exists, and is never written over") from None
        except OSError as error:
            raise InputError(f"`record`: cannot write {path}: {error.strerror}") from None

    def add(self, **values: object) -> None:
        """It raises OSError if the disk is full."""
        cells = {
            name: f"'{value}"
            if isinstance(value, str) and value.startswith(_FORMULA_STARTS)
            else value
            for name, value in values.items()
        }
        self._writer.writerow(
            cells | {"time": datetime.now().astimezone().isoformat("T", "seconds")}
        )
