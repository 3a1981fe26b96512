"""The JSON and CSV forms that every result shares."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from typing import Any

from dfc_model.model.parameters import Parameters
from dfc_model.model.version import __version__

SCHEMA = 1
Row = dict[str, Any]


def document(parameters: Parameters, **body: Any) -> dict[str, Any]:
    return {"schema": SCHEMA, "version": __version__, "parameters": parameters.to_dict(), **body}


def to_json(content: Mapping[str, Any]) -> str:
    return json.dumps(content, indent=2, allow_nan=False) + "\n"


def to_csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([*rows[:1], *(row.values() for row in rows)])
    return text.getvalue()
