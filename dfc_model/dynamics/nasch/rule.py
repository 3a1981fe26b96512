"""Nagel–Schreckenberg traffic on an open road, one step at a time.

Each car speeds up by 1 to at most V, brakes to the gap ahead, dawdles by 1 with probability
1 − p, and moves. In each step the exit is open with probability β, and is otherwise a standing
car at L + 1. A car on site L does not dawdle. If site 1 was empty at the start of the step,
a car enters it at speed V with probability α(N). At V = 1 this is the parallel update.

Between chunks, a cell holds 1 + the speed of its car.
"""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.model.parameters import Parameters


class NaschRule(NamedTuple):
    vmax: int
    hop_prob: float

    @classmethod
    def of(cls, parameters: Parameters) -> "NaschRule":
        return cls(parameters.top_speed, parameters.hop_prob or 1.0)

    def next_speeds(self, speeds: Ints, gaps: Ints, uniforms: Floats) -> Ints:
        """Speed up, brake and dawdle. A car whose random number is 0 never dawdles."""
        safe = np.minimum(np.minimum(speeds + 1, self.vmax), gaps)
        dawdling = uniforms >= self.hop_prob  # as 0 or 1, which spares np.where its second array
        dawdled: Ints = np.maximum(safe - dawdling, 0)
        return dawdled
