"""The JSON and CSV forms that every result shares."""

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dfc_model.model.arrays import Floats
from dfc_model.model.parameters import Parameters
from dfc_model.model.version import __version__

SCHEMA = 1
Row = dict[str, Any]


def values_of(source: object, *names: str) -> Row:
    return {name: getattr(source, name) for name in names}


def document(parameters: Parameters, **body: Any) -> dict[str, Any]:
    return {"schema": SCHEMA, "version": __version__, "parameters": parameters.to_dict(), **body}


def table(
    parameters: Parameters, rows: Iterable[Row], without: Iterable[str] = (), **run: Any
) -> list[Row]:
    """Rows that each repeat the road and the `run`. Columns that were added later come last."""
    first, last = (
        {k: v for k, v in part.items() if k not in without} for part in parameters.columns()
    )
    last |= run | {"version": __version__}
    return [first | row | last for row in rows]


def site_rows(shared: Row, **columns: Floats) -> list[Row]:
    """One row for each site, with the `shared` values in all."""
    sites = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [
        shared | {"site": site} | dict(zip(columns, values, strict=True))
        for site, values in enumerate(sites, 1)
    ]


def to_json(content: Mapping[str, Any]) -> str:
    return json.dumps(content, indent=2, allow_nan=False) + "\n"


def to_csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([*rows[:1], *(row.values() for row in rows)])
    return text.getvalue()
