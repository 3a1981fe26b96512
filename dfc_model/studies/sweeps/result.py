"""The result of a sweep."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from dfc_model.measuring.settings import Settings
from dfc_model.model.parameters import Parameters
from dfc_model.storage.documents import Row, document
from dfc_model.studies.sweeps.grid import Axes


@dataclass(frozen=True)
class Sweep:
    """`points` holds one tidy row for each finished point, in the order of the grid."""

    parameters: Parameters
    axes: Axes
    method: str
    settings: Settings
    points: tuple[Row, ...] = ()
    complete: bool = False

    def to_dict(self) -> dict[str, Any]:
        return document(
            self.parameters,
            vary={name: list(values) for name, values in self.axes.items()},
            method=self.method,
            run=dataclasses.asdict(self.settings),
            points=list(self.points),
            complete=self.complete,
        )
