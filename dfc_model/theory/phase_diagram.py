"""Predicted phases over a plane of parameters."""

from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dfc_model.basics.arrays import Floats
from dfc_model.basics.errors import Interrupted, check_choice
from dfc_model.basics.ranges import Range
from dfc_model.model.bulk import Bulk, SteadyState
from dfc_model.model.entry_laws import PhasePoint
from dfc_model.model.parameters import Parameters
from dfc_model.public import Progress, public
from dfc_model.storage.conversion import NOT_STORED
from dfc_model.storage.documents import Document, ResultKind, Row
from dfc_model.theory.capacity import bottleneck_near_an_end, capacity_caveats
from dfc_model.theory.coverage import (
    DISTANCE_IS_A_DELAY,
    IN_STEPS,
    PAPERS_ROAD,
    WITH_A_BOTTLENECK,
    Theory,
)
from dfc_model.theory.steady_states import bulk_of, phase_of, states_at_this_length, unknown_bulk

PLANES = {"feedback": "rho_star", "plain": "alpha"}
"""Each plane's horizontal axis. The vertical one is β."""
RESOLUTION = Range(2, 1000, whole=True)
DEFAULT_RESOLUTION = 200


@dataclass(frozen=True, eq=False, repr=False)
class PhaseDiagram(Document):
    """The result of `phases`. `x` is ρ*, or α in the plain plane.

    `phase`, `density` and `current` are arrays indexed [β, x], with NaN where a road is bistable.

    >>> phases(Parameters(), resolution=4).phase.shape
    (4, 4)
    """

    kind = ResultKind.PHASES
    _shown = ("plane", "phase")

    parameters: Parameters
    plane: str
    x: Floats = field(metadata=NOT_STORED)
    beta: Floats = field(metadata=NOT_STORED)
    phase: NDArray[np.str_] = field(metadata=NOT_STORED)
    density: Floats = field(metadata=NOT_STORED)
    current: Floats = field(metadata=NOT_STORED)
    complete: bool = True
    """False after Ctrl+C, which leaves the lowest values of β."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What is approximate about it."""
        return capacity_caveats(self.parameters)

    def rows(self) -> list[Row]:
        """One row for each point of the plane."""
        return [
            {
                PLANES[self.plane]: float(self.x[column]),
                "beta": float(self.beta[row]),
                "phase": str(self.phase[row, column]),
                "density": _number(self.density[row, column]),
                "current": _number(self.current[row, column]),
            }
            for row, column in np.ndindex(self.phase.shape)
        ]

    def options(self) -> dict[str, Any]:
        """Return the keywords with which `phases` repeats it."""
        return {"plane": self.plane, "resolution": len(self.x) or None}

    def _derived(self) -> dict[str, Any]:
        return {"points": self.rows()}

    @classmethod
    def _fields_in(cls, content: dict[str, Any]) -> dict[str, Any]:
        """Return the file's list of points, folded back into a grid."""
        points = content["points"]
        x, beta = (
            np.unique([float(point[name]) for point in points])
            for name in (PLANES[content["plane"]], "beta")
        )
        grids = {
            name: np.array([point[name] for point in points], kind).reshape(len(beta), len(x))
            for name, kind in (("phase", "U8"), ("density", float), ("current", float))
        }
        return content | grids | {"x": x, "beta": beta}


class _PhaseDiagramTheory(Theory[Bulk]):
    """Its answer is the infinite road, from which `states_in_plane` gives each point."""

    name = "phase diagram"
    refusal = "no theory gives the phases of {}"
    supports = PAPERS_ROAD | WITH_A_BOTTLENECK | IN_STEPS | {"sharpness", "delay", "detector_to"}
    because = MappingProxyType(
        {
            "entry_rates": "over a plane, as it has neither α nor ρ* to vary",
            "detector_from": DISTANCE_IS_A_DELAY,
        }
    )

    def _unknown_dynamics(self, parameters: Parameters) -> str | None:
        return unknown_bulk(parameters)

    def _beyond_its_limits(self, parameters: Parameters) -> str | None:
        return bottleneck_near_an_end(parameters)

    def _solve(self, parameters: Parameters) -> Bulk:
        return bulk_of(parameters)


PHASE_DIAGRAM = _PhaseDiagramTheory()


@public
def phases(
    parameters: Parameters,
    *,
    plane: str = "feedback",
    resolution: int = DEFAULT_RESOLUTION,
    progress: Progress | None = None,
) -> PhaseDiagram:
    """The predicted phase at each point of a plane of parameters, for L → ∞.

    Args:
        parameters: The road that gives all but the plane's two axes.
        plane: "feedback" (the default) for (ρ*, β), or "plain" for (α, β) without control.
        resolution: Points along each axis from 0 to 1. Default 200.
        progress: True shows it, and a function is called with the work done and planned.

    Returns:
        A PhaseDiagram.

    Raises:
        NoTheoryError: As for `predict`, and for `entry_rates`.
        Interrupted: On Ctrl+C. Its `partial` has the rows that were finished.

    Example:
        >>> plain = phases(Parameters(), plane="plain", resolution=4)
        >>> sorted({row["phase"] for row in plain.rows()})
        ['HD', 'LD', 'MC']
    """
    count = int(RESOLUTION.check("resolution", resolution))
    plane = check_choice("plane", plane, PLANES)
    bulk = PHASE_DIAGRAM.solve(parameters)
    axis = (np.arange(count) + 0.5) / count  # the centres of equal cells
    names = np.full((count, count), "", "U8")
    density = np.full((count, count), np.nan)
    current = np.full((count, count), np.nan)

    def diagram_of(rows: int) -> PhaseDiagram:
        return PhaseDiagram(
            parameters=parameters,
            plane=plane,
            x=axis,
            beta=axis[:rows],
            phase=names[:rows],
            density=density[:rows],
            current=current[:rows],
            complete=rows == count,
        )

    finished_rows = 0
    try:
        for row, beta in enumerate(axis.tolist()):
            for column, x in enumerate(axis.tolist()):
                states = states_in_plane(parameters, bulk, plane, x, beta)
                names[row, column] = phase_of(states)
                if len(states) == 1:
                    density[row, column] = states[0].density
                    current[row, column] = states[0].current
            finished_rows += 1
            if progress is not None:
                progress(finished_rows * count, count**2)
    except KeyboardInterrupt:
        raise Interrupted(diagram_of(finished_rows)) from None
    return diagram_of(count)


def states_in_plane(
    parameters: Parameters, bulk: Bulk, plane: str, x: float, beta: float
) -> list[SteadyState]:
    """The stable states at one point of a plane. The plain one's phases have no sign."""
    if plane == "plain":
        outflow_rate, limited = bulk.outflow_limit(beta)
        return [limited.plain(x, outflow_rate, "")]
    law = PhasePoint.of(parameters)._replace(rho_star=x).law
    return states_at_this_length(law, beta, bulk, parameters.length)


def _number(value: Any) -> float | None:
    return None if np.isnan(value) else float(value)
