"""Predicted phases over a plane of parameters."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dfc_model.model.arrays import Floats
from dfc_model.model.bulk import PhasePoint, SteadyState
from dfc_model.model.errors import check_choice
from dfc_model.model.parameters import Parameters
from dfc_model.model.public import Progress, Result, public
from dfc_model.model.ranges import Range
from dfc_model.storage.documents import Row, document
from dfc_model.theory.prediction import bulk_of, phase_of

PLANES = {"feedback": "rho_star", "plain": "alpha"}
"""Each plane's horizontal axis. The vertical one is β."""
RESOLUTION = Range(2, 1000, whole=True)
DEFAULT_RESOLUTION = 200


@dataclass(frozen=True, eq=False, repr=False)
class PhaseDiagram(Result):
    """The result of `phases`. `x` is ρ*, or α in the plain plane.

    `phase`, `density` and `current` are arrays indexed [β, x], with NaN where a road is bistable.

    >>> phases(Parameters(), resolution=4).phase.shape
    (4, 4)
    """

    _shown = ("plane", "phase")

    parameters: Parameters
    plane: str
    x: Floats
    beta: Floats
    phase: NDArray[np.str_]
    density: Floats
    current: Floats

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

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dfc-tui phases`."""
        return document(self.parameters, plane=self.plane, points=self.rows())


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
        NoTheoryError: As for `predict`.

    Example:
        >>> plain = phases(Parameters(), plane="plain", resolution=4)
        >>> sorted({row["phase"] for row in plain.rows()})
        ['HD', 'LD', 'MC']
    """
    count = int(RESOLUTION.check("resolution", resolution))
    plane = check_choice("plane", plane, PLANES)
    bulk, law = bulk_of(parameters), parameters.law
    minus, plus, _, _, sharpness = PhasePoint.of(parameters)
    xs = betas = (np.arange(count) + 0.5) / count  # the centres of equal cells

    def states_at(point: PhasePoint) -> list[SteadyState]:
        finite = law.finite_state(point, bulk, parameters.length)
        return [finite] if finite else law.steady_states(point, bulk)

    points = []
    for beta in betas.tolist():
        outflow_rate, limited = bulk.outflow_limit(beta)
        points += [
            [limited.plain(x, outflow_rate, "")]
            if plane == "plain"
            else states_at(PhasePoint(minus, plus, beta, x, sharpness))
            for x in xs.tolist()
        ]
        if progress is not None:
            progress(len(points), count**2)
    numbers = [(s[0].density, s[0].current) if len(s) == 1 else (np.nan, np.nan) for s in points]
    density, current = np.array(numbers).T.reshape(2, count, count)
    names = np.array([phase_of(states) for states in points]).reshape(count, count)
    return PhaseDiagram(parameters, plane, xs, betas, names, density, current)


def _number(value: Any) -> float | None:
    return None if np.isnan(value) else float(value)
