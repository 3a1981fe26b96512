"""The result of a sweep."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dfc_model.basics.message import Message
from dfc_model.measuring.settings import Settings
from dfc_model.model.keywords import read_keywords
from dfc_model.model.parameters import SETTABLE, Parameters
from dfc_model.public import Result
from dfc_model.storage.documents import ResultKind, Row, document
from dfc_model.storage.sweep_file import csv_row
from dfc_model.studies.sweeps.grid import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    """The result of `sweep`. `points` holds a row for each finished point, in the grid's order.

    `axes` maps each varied name to its values, and `settings` holds the seed.
    With `has_profiles`, each row's `profile` holds the lists `mean` and `stderr`. `output` is the
    file that was written, which has another name if the one asked for was in use.

    >>> dfc.sweep(Parameters(), {"beta": [0.1, 0.3]}, method="predict").points[1]["phase"]
    'CE'
    """

    _shown = ("varied", "method", "points")

    parameters: Parameters
    axes: Axes
    method: str
    settings: Settings
    points: tuple[Row, ...] = ()
    complete: bool = False
    has_profiles: bool = False
    output: Path | None = field(default=None, compare=False)

    def _compared(self) -> object:
        """Each row's `sweep_id` stands for the road, the grid and the settings."""
        return (self.points, self.complete) if self.points else self

    @property
    def varied(self) -> str:
        """Each axis in a few words."""
        return "; ".join(f"{n} from {min(v):g} to {max(v):g}" for n, v in self.axes.items())

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why points may be doubtful, each with its place."""

        def place(row: Row) -> str:
            return ", ".join(f"{SETTABLE[name].symbol} = {row[name]:.9g}" for name in self.axes)

        # A row keeps them as text. It is all our own, so its backticks do mark arguments.
        doubtful = [row for row in self.points if row.get("warnings")]
        return tuple(f"At {place(row)}: " + Message(row["warnings"]) for row in doubtful)

    def parameters_at(self, row: Row) -> Parameters:
        """The road of one `row` of `points`."""
        return read_keywords({name: row[name] for name in self.axes}, self.parameters)

    def rows(self) -> list[Row]:
        """Copies of `points`, as in the CSV."""
        planned = math.prod(map(len, self.axes.values()))
        return [csv_row(row, planned) for row in map(_copy_of, self.points)]

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dfc-tui sweep`."""
        return document(
            ResultKind.SWEEP,
            self.parameters,
            vary={name: list(values) for name, values in self.axes.items()},
            method=self.method,
            profiles=self.has_profiles,
            run=self.settings.to_dict(),
            points=[_copy_of(row) for row in self.points],
            complete=self.complete,
        )


def _copy_of(row: Row) -> Row:
    """Only a profile has parts that could be changed in place."""
    if "profile" not in row:
        return dict(row)
    return row | {"profile": {name: part and list(part) for name, part in row["profile"].items()}}
