"""The names of the phases over the (ρ*, β) plane, quickly enough to follow a key."""

import math
import time
from itertools import pairwise, product

import numpy as np

from dfc_model.model.bulk import PhasePoint
from dfc_model.model.parameters import Parameters
from dfc_model.theory.prediction import bulk_of, phase_of

_FIRST_BLOCK = 8
Span = tuple[int, int]


class PhaseSketch:
    """A block whose corners agree is taken to be one phase, and any other is cut in four.

    `names` is [β, ρ*] at the centres of equal cells, and whole once `work` has returned True.
    """

    def __init__(self, parameters: Parameters, columns: int, rows: int) -> None:
        self.names = np.full((rows, columns), "", "U8")
        self._law, self._bulk = parameters.law, bulk_of(parameters)
        self._point = PhasePoint.of(parameters)
        self._known: dict[tuple[int, int], str] = {}
        self._blocks = list(
            product(_cut((0, rows - 1), _FIRST_BLOCK), _cut((0, columns - 1), _FIRST_BLOCK))
        )

    def work(self, deadline: float = math.inf) -> bool:
        """Go on until done, or until a monotonic deadline."""
        while self._blocks and time.monotonic() < deadline:
            (low, high), (left, right) = rows, columns = self._blocks.pop()
            corners = {self._phase_at(*corner) for corner in product(rows, columns)}
            size = max(high - low, right - left)
            if len(corners) == 1:
                self.names[low : high + 1, left : right + 1] = corners.pop()
            elif size > 1:
                self._blocks += product(_cut(rows, -(-size // 2)), _cut(columns, -(-size // 2)))
        return not self._blocks

    def _phase_at(self, row: int, column: int) -> str:
        if (row, column) not in self._known:
            rows, columns = self.names.shape
            here = self._point._replace(beta=(row + 0.5) / rows, rho_star=(column + 0.5) / columns)
            self._known[row, column] = phase_of(self._law.steady_states(here, self._bulk))
            self.names[row, column] = self._known[row, column]
        return self._known[row, column]


def _cut(span: Span, size: int) -> list[Span]:
    return list(pairwise([*range(span[0], span[1], size), span[1]])) or [span]
