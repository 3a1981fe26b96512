"""Figures as data, so that the terminal and Matplotlib draw the same thing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from dfc_model import Parameters, PhaseDiagram, SpaceTime
from dfc_model.basics.arrays import Floats
from dfc_model.basics.ranges import AUTO
from dfc_tui.drawing.diagram_rows import Row, rows_of

Stroke = Literal["line", "dashed", "points"]
Numbers = Sequence[float | None] | Floats


@dataclass(frozen=True)
class Series:
    """`x` rises. None or NaN in `y` is a gap. Series with the same `color` belong together."""

    label: str
    x: Numbers
    y: Numbers
    stroke: Stroke = "line"
    color: int = 0
    error: Numbers | None = None
    is_theory: bool = False
    """Whether it is drawn beside the result, for comparison. A dashed line always is."""

    def arrays(self) -> tuple[Floats, Floats]:
        return np.array(self.x, float), np.array(self.y, float)


@dataclass(frozen=True)
class Chart:
    """`quantity` is its name among the panels of one result. One that `is_low` saves lines."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    y_range: tuple[float, float] | None = None
    log_x: bool = False
    log_y: bool = False
    quantity: str = ""
    is_low: bool = False


@dataclass(frozen=True)
class HeatMap:
    """`values` is [y, x], on rising axes. `regions` is outlined and labelled on top of it."""

    title: str
    x_label: str
    y_label: str
    x: Floats
    y: Floats
    values: Floats
    value_label: str
    value_range: tuple[float, float] | None = None
    regions: PhaseDiagram | None = None
    log_x: bool = False
    log_y: bool = False

    def limits(self) -> tuple[float, float]:
        return self.value_range or span_of(self.values, margin=0)


@dataclass(frozen=True)
class Diagram:
    """A space-time diagram. `parameters` are those of its last row.

    Row k covers the time from `edges[k]` to `edges[k + 1]`. None means a move a row.
    """

    title: str
    parameters: Parameters
    rows: Sequence[Row]
    edges: Floats | None
    view: str = AUTO

    @classmethod
    def of(cls, title: str, record: SpaceTime, view: str = AUTO) -> "Diagram":
        rows = [row.shown(view) for row in rows_of(record)]
        edges = None
        if record.interval:
            edges = np.array([*(row.time for row in rows), record.times[-1] + record.interval])
        return cls(
            title=title,
            parameters=record.parameters,
            rows=rows,
            edges=edges,
            view=view,
        )

    @property
    def has_regimes(self) -> bool:
        """Whether cars differ by the rate that they entered under."""
        return self.parameters.has_feedback


Figure = Chart | HeatMap | Diagram


def panel_name(figure: Figure) -> str:
    """What `quantity` calls it."""
    return figure.quantity if isinstance(figure, Chart) else "diagram"


def span_of(values: Floats, margin: float = 0.05) -> tuple[float, float]:
    """A range that holds the finite values and is never empty."""
    finite = values[np.isfinite(values)]
    if not finite.size:
        finite = np.array([0.0, 1.0])
    low = float(finite.min())
    high = float(finite.max())
    if high - low > 1e-9 * abs(high):
        room = (high - low) * margin
    elif high:
        room = abs(high) * 0.05
    else:
        room = 0.5
    return low - room, high + room


def label_places(names: NDArray[np.str_]) -> dict[str, tuple[int, int]]:
    """For each region, the (row, column) that lies deepest inside it.

    Its rim is peeled off until nothing would be left, and the middle of that core is taken.
    """
    places = {}
    for name in sorted(set(names.ravel().tolist())):
        core = names == name
        while True:
            edged = np.pad(core, 1)
            inner = core & edged[:-2, 1:-1] & edged[2:, 1:-1] & edged[1:-1, :-2] & edged[1:-1, 2:]
            if not inner.any():
                break
            core = inner
        cells = np.argwhere(core)
        distances_from_middle = np.abs(cells - cells.mean(axis=0)).sum(axis=1)
        row, column = cells[distances_from_middle.argmin()].tolist()
        places[name] = (row, column)
    return places
