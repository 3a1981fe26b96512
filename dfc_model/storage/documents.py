"""The JSON and CSV forms that every result shares."""

import csv
import io
import json
import math
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from enum import StrEnum
from typing import Any, ClassVar

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.ranges import exactly
from dfc_model.basics.version import __version__
from dfc_model.model.parameters import Parameters
from dfc_model.public import Result
from dfc_model.storage.conversion import to_plain

SCHEMA = 2
_LARGEST_SAFE = 2**53
Row = dict[str, Any]


class ResultKind(StrEnum):
    """The command that makes a result, which its JSON names as `kind`."""

    MEASURE = "measure"
    FLUCTUATIONS = "fluctuations"
    SWEEP = "sweep"
    RING = "ring"
    SPACETIME = "spacetime"
    OPTIMIZE = "optimize"
    PREDICT = "predict"
    MEANFIELD = "meanfield"
    EXACT = "exact"
    PHASES = "phases"
    PAPER = "paper"


def values_of(source: object, *names: str) -> Row:
    return {name: getattr(source, name) for name in names}


def versions() -> Row:
    """Return the versions of dfc-tui and NumPy, with which a seed repeats its numbers."""
    return {"version": __version__, "numpy_version": np.__version__}


class Document(Result):
    """A result that is saved as JSON. Its fields are the keys, as conversion.py describes."""

    kind: ClassVar[ResultKind]

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that its command writes."""
        return {
            key: list(value) if isinstance(value, Iterator) else value
            for key, value in self.lazy_dict().items()
        }

    def lazy_dict(self) -> dict[str, Any]:
        """Return the same, in which a long list may be an iterator."""
        content = {"schema": SCHEMA, "kind": self.kind.value, **versions(), **to_plain(self)}
        # jq and JavaScript round a whole number above 2⁵³, so such a seed is also kept as text.
        seed = (content.get("run") or {}).get("seed")
        return content | {"exact_seed": str(seed)} if (seed or 0) > _LARGEST_SAFE else content

    def options(self) -> dict[str, Any]:
        """Return the keywords that were asked for, with which its function repeats it."""
        return {}


def restore_seed(content: dict[str, Any], source: object) -> None:
    """Undo that rounding. A seed that was changed on purpose stays as it is."""
    run = content.get("run")
    seed = run.get("seed") if isinstance(run, dict) else None
    if not (isinstance(seed, int | float) and _LARGEST_SAFE <= seed < 1e30):
        return
    exact = str(content.get("exact_seed"))
    if exact.isdecimal() and len(exact) < 30 and float(exact) == float(seed):
        _replace_seed(content, int(exact))
    elif seed in (int(float(seed)), exactly(repr(float(seed)))):
        warnings.warn(
            f"The seed in {source} is above 2^53, and may have been rounded by another program. "
            "It would then repeat another run.",
            stacklevel=2,
        )


def _replace_seed(part: object, seed: int) -> None:
    if isinstance(part, list):
        for item in part:
            _replace_seed(item, seed)
    elif isinstance(part, dict):
        for key, value in part.items():
            if key in ("seed", "sweep_seed") and isinstance(value, int | float):
                part[key] = seed if float(value) == float(seed) else value
            else:
                _replace_seed(value, seed)


def listed(values: Floats) -> list[float | None]:
    """JSON has null for what is undefined."""
    return [None if math.isnan(value) else value for value in values.tolist()]


def table(
    parameters: Parameters, rows: Iterable[Row], without: Collection[str] = (), **run: Any
) -> list[Row]:
    """Return rows that each begin with the road, and end with the `run`."""
    road = {name: value for name, value in parameters.columns().items() if name not in without}
    return [road | row | run | versions() for row in rows]


def site_rows(shared: Row, **columns: Floats) -> list[Row]:
    """One row for each site, with the `shared` values in all."""
    sites = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [
        shared | {"site": site} | dict(zip(columns, values, strict=True))
        for site, values in enumerate(sites, 1)
    ]


def to_json(content: Mapping[str, Any]) -> str:
    return "".join(json_pieces(content))


def to_csv(rows: Iterable[Row]) -> str:
    return "".join(csv_pieces(rows))


def json_pieces(content: Mapping[str, Any]) -> Iterator[str]:
    """The text of a document. A value that is an iterator is written an item a line, as it goes."""
    for index, (key, value) in enumerate(content.items()):
        opening = "," if index else "{"
        yield f"{opening}\n  {json.dumps(key)}: "
        if isinstance(value, Iterator):
            yield "["
            for number, item in enumerate(value):
                comma = "," if number else ""
                yield f"{comma}\n    {json.dumps(item, allow_nan=False)}"
            yield "\n  ]"
        else:
            yield json.dumps(value, indent=2, allow_nan=False).replace("\n", "\n  ")
    yield "\n}\n"


def csv_pieces(rows: Iterable[Row]) -> Iterator[str]:
    """A line for the first row's names, and one for each row."""
    for index, row in enumerate(rows):
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        if index == 0:
            writer.writerow(row)
        writer.writerow(row.values())
        yield text.getvalue()
