"""Before and after in one diagram, for a change that is made to be compared.

The past is redrawn at one time scale, which the new rows keep. They come quickly at first, and then
so slowly that the past stays in view while it is talked about.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_tui.drawing.diagram_rows import LEVELS, Densities, DiagramRow

SECONDS = 12.0
_QUICK_SECONDS = 1.5
_THIRDS = 3  # of the diagram: one is filled quickly, one slowly, and one keeps the past
_MOST_ROWS = 200


@dataclass
class Comparison:
    """`interval` is the time in a row, and `seconds` how long the road has run since the change."""

    interval: float
    seconds: float = 0.0

    @property
    def is_over(self) -> bool:
        return self.seconds >= SECONDS

    def speed(self, rows: int) -> float:
        """For a diagram of so many rows."""
        is_quick = self.seconds < _QUICK_SECONDS
        return (
            self.interval
            * rows
            / _THIRDS
            / (_QUICK_SECONDS if is_quick else SECONDS - _QUICK_SECONDS)
        )


def resampled(rows: Sequence[DiagramRow], interval: float) -> list[DiagramRow]:
    """The latest of that past as densities, in rows of equal time."""
    ends = np.array([row.time for row in rows])
    count = min(int((ends[-1] - ends[0]) / interval + 1e-6), _MOST_ROWS)
    found = []
    for end in ends[-1] - interval * np.arange(count)[::-1]:
        overlaps = np.diff(np.clip(ends, end - interval, end), prepend=end - interval)
        within = np.flatnonzero(overlaps > 1e-6 * interval)
        found.append(
            _merged([rows[index] for index in within.tolist()], overlaps[within], float(end))
        )
    return found or [rows[-1]]


def _merged(rows: list[DiagramRow], times: Floats, end: float) -> DiagramRow:
    def mean(parts: list[Densities]) -> Densities:
        levels = np.average([part.levels for part in parts], axis=0, weights=times)
        return Densities.of(levels / LEVELS, parts[-1].roads)

    averages = [row.average or row.own for row in rows]
    changes = [row.change for row in rows if row.change and row.time <= end + 1e-6]
    return rows[-1]._replace(
        time=end,
        own=mean([row.own for row in rows]),
        average=mean(averages) if rows[-1].average else None,
        kinds=None,
        change=changes[-1] if changes else "",
    )
