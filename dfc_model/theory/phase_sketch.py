"""The names of the phases over a plane, quickly enough to follow a key."""

import math
import time
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from dfc_model.model.parameters import ALPHA, QUANTITIES, Parameters
from dfc_model.theory.phase_diagram import PHASE_DIAGRAM, states_in_plane
from dfc_model.theory.steady_states import phase_of

_FIRST_BLOCK = 8
Span = tuple[int, int]
"""A first and a last index."""


class PhaseSketch:
    """A block whose corners agree is taken to be one phase, and any other is cut in four.

    `names` is [β, ρ* or α] at the centres of equal cells, and whole once `work` has returned True.
    """

    def __init__(
        self, parameters: Parameters, columns: int, rows: int, plane: str = "feedback"
    ) -> None:
        self.names = np.full((rows, columns), "", "U8")
        self._parameters = parameters
        self._bulk = PHASE_DIAGRAM.solve(parameters)
        self._plane = plane
        self._known: dict[tuple[int, int], str] = {}
        row_spans = _cut((0, rows - 1), _FIRST_BLOCK)
        column_spans = _cut((0, columns - 1), _FIRST_BLOCK)
        self._blocks = list(product(row_spans, column_spans))

    def work(self, deadline: float = math.inf) -> bool:
        """Go on until done, or until a monotonic deadline."""
        while self._blocks and time.monotonic() < deadline:
            rows, columns = self._blocks.pop()
            low, high = rows
            left, right = columns
            corners = {self._phase_at(row, column) for row, column in product(rows, columns)}
            size = max(high - low, right - left)
            if len(corners) == 1:
                self.names[low : high + 1, left : right + 1] = corners.pop()
            elif size > 1:
                half = math.ceil(size / 2)
                self._blocks += product(_cut(rows, half), _cut(columns, half))
        return not self._blocks

    def _phase_at(self, row: int, column: int) -> str:
        if (row, column) not in self._known:
            rows, columns = self.names.shape
            x = (column + 0.5) / columns
            beta = (row + 0.5) / rows
            phase = phase_of(states_in_plane(self._parameters, self._bulk, self._plane, x, beta))
            self._known[row, column] = phase
            self.names[row, column] = phase
        return self._known[row, column]


class MapPlane(NamedTuple):
    """What a phase map shows: (ρ*, β), or (α, β) if it `is_plain`. Equal for roads that share it.

    `parameters` has all that the map holds fixed.
    """

    parameters: Parameters
    is_plain: bool

    @classmethod
    def of(cls, parameters: Parameters, is_plain: bool) -> "MapPlane":
        """A map is for an endless road, and no delay moves its borders."""
        length = parameters.length if parameters.entry_rates else QUANTITIES["length"].range.high
        fixed = parameters.replace(ring=None, beta=0, rho_star=0, delay=0, length=length)
        if is_plain:
            fixed = fixed.without_feedback().replace(alpha=0)
        return cls(fixed, is_plain)

    @property
    def across(self) -> str:
        """The name of the parameter along the horizontal axis."""
        return ALPHA if self.is_plain else "rho_star"

    def sketch(self, columns: int, rows: int) -> PhaseSketch:
        return PhaseSketch(self.parameters, columns, rows, "plain" if self.is_plain else "feedback")

    def place_of(self, parameters: Parameters) -> tuple[float, float]:
        """Where a road lies: across, and up."""
        return parameters.alpha_minus if self.is_plain else parameters.rho_star, parameters.beta


def _cut(span: Span, size: int) -> list[Span]:
    """Pieces of at most `size`, which share their ends."""
    first, last = span
    return list(pairwise([*range(first, last, size), last])) or [span]
