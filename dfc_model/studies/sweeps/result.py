"""The result of a sweep."""

import copy
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from dfc_model.basics.errors import check_choice
from dfc_model.basics.message import Message
from dfc_model.measuring.settings import Settings
from dfc_model.model.keywords import read_fields, read_keywords
from dfc_model.model.parameters import SETTABLE, Parameters
from dfc_model.storage.conversion import NOT_STORED, stored_as
from dfc_model.storage.documents import Document, ResultKind, Row
from dfc_model.storage.sweep_file import checked_points, csv_rows
from dfc_model.studies.sweeps.asked_cell import asked_text
from dfc_model.studies.sweeps.grid import Axes, checked_axes
from dfc_model.studies.sweeps.methods import METHODS


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Document):
    """The result of `sweep`. `points` holds a row for each finished point, in the grid's order.

    `axes` maps each varied name to its values, and `settings` holds the seed.
    With `has_profiles`, each row's `profile` holds the lists `mean` and `stderr`. `output` is the
    file that was written, which has another name if the one asked for was in use.

    >>> dfc.sweep(Parameters(), {"beta": [0.1, 0.3]}, method="predict").points[1]["phase"]
    'CE'
    """

    kind = ResultKind.SWEEP
    _shown = ("varied", "method", "points")

    parameters: Parameters
    axes: Axes = field(metadata=stored_as("vary"))
    method: str
    settings: Settings = field(metadata=stored_as("run"))
    points: tuple[Row, ...] = ()
    complete: bool = False
    has_profiles: bool = field(default=False, metadata=stored_as("profiles"))
    output: Path | None = field(default=None, compare=False, metadata=NOT_STORED)

    def _compared(self) -> object:
        """Each row's `sweep_id` stands for the road, the grid and the settings."""
        return (list(map(_filled_cells, self.points)), self.complete) if self.points else self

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
        """Return copies of `points`, as in the CSV."""
        return list(
            csv_rows(
                copy.deepcopy(self.points) if self.has_profiles else self.points,
                asked_text(self.axes, self.settings),
            )
        )

    def options(self) -> dict[str, Any]:
        """Return the keywords with which `sweep` repeats it."""
        grid = {"vary": self.axes, "method": self.method, "profiles": self.has_profiles}
        return asdict(self.settings) | grid

    @classmethod
    def _fields_in(cls, content: dict[str, Any]) -> dict[str, Any]:
        """Return them with the axes checked against their ranges, and the points their digests."""
        parameters = read_fields(content["parameters"])
        check_choice("method", content["method"], METHODS)
        axes = checked_axes(parameters, content["vary"])
        return content | {"vary": axes, "points": checked_points(content["points"], "")}


def _filled_cells(row: Row) -> Row:
    return {name: value for name, value in row.items() if value is not None}
