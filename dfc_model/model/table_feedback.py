"""Any entry law, as a table of α(N) for N = 0..L. No phase is predicted for it."""

from itertools import pairwise

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.model.bulk import PhasePoint
from dfc_model.model.feedback_law import Counts, FeedbackLaw


class TableLaw(FeedbackLaw):
    has_phases = False

    def __init__(self, table: tuple[float, ...]) -> None:
        self._table = table
        self._rises = any(after > before for before, after in pairwise(table))
        self._steepest = float(np.abs(np.diff(table)).max()) * (len(table) - 1)

    def rate(self, point: PhasePoint, density: float) -> float:
        """Interpolated between whole numbers of cars."""
        table = self._table
        cars = min(max(density, 0), 1) * (len(table) - 1)
        below = min(int(cars), len(table) - 2)
        return table[below] + (cars - below) * (table[below + 1] - table[below])

    def rates(self, parameters: Counts) -> Floats:
        return np.array(self._table)

    def top_rate(self, point: PhasePoint) -> float:
        return max(self._table)

    def steepest(self, point: PhasePoint) -> float:
        return self._steepest

    def rises(self, point: PhasePoint) -> bool:
        return self._rises
