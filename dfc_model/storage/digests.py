"""The digests by which a sweep file that was merely respelled is told from one that was changed."""

import hashlib
import json
from typing import Any

from dfc_model.storage.documents import Row

_WHOLE_COLUMNS = {"length", "n_star", "vmax", "replicas", "seed", "sweep_seed", "point"}


def digest(content: Any) -> str:
    """Return a short hash. It starts with x, so that no spreadsheet takes it for a number."""
    return "x" + hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:10]


def checked_cells(row: Row) -> Row:
    """Return the cells that count, spelled so that no spreadsheet changes them.

    Spreadsheets keep 15 digits, may drop a trailing .0, and may take a version for a date.
    """
    return {
        name: f"{value:.12g}" if isinstance(value, int | float) else value
        for name, value in row.items()
        if name not in ("row_check", "numpy_version")
    }


def stamped(row: Row) -> Row:
    """Return the row with its `row_check`, which no order of columns and no empty one changes."""
    cells = {name: value for name, value in checked_cells(row).items() if value is not None}
    return row | {"row_check": digest(cells)}


def is_intact(row: Row) -> bool:
    return bool(row.get("row_check") == stamped(row)["row_check"])


def is_whole_number(column: str) -> bool:
    return column in _WHOLE_COLUMNS


def as_written(name: str, value: Any) -> Any:
    """Return a JSON's value with its real numbers as floats. jq and JavaScript write 0.0 as 0."""
    if isinstance(value, dict):
        return {key: as_written(key, each) for key, each in value.items()}
    if isinstance(value, list):
        return [as_written(name, each) for each in value]
    is_real = type(value) is int and not is_whole_number(name) and abs(value) < 1e300
    return float(value) if is_real else value
