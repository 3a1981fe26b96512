"""What has been recorded of one running road."""

from collections import deque
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from dfc_model import Parameters
from dfc_model.basics.arrays import Floats
from dfc_model.live.average import RunningAverage
from dfc_model.live.road import FollowedCar
from dfc_tui.drawing.diagram_rows import RecordedRow
from dfc_tui.simulation.precision import Asked, is_precise


class Count(NamedTuple):
    """N at one `time`, and the density that the controller saw then."""

    time: float
    cars: int
    seen_density: float


@dataclass
class History:
    """What has been recorded of a road. It is at the picture's time, but `average` may be ahead.

    Attributes:
        parameters: Those that govern it, which for a twin are without feedback.
        average: Of the readings, since the last change.
        profile: The measured one. `mean_field_average` is taken over the same moments.
        rows: The latest of the `row_count` rows that were recorded.
        counts: N at the end of each row, and during a swing more often.
        period: That of the swing which late control causes, if there is one to see.
    """

    parameters: Parameters
    is_twin: bool
    average: RunningAverage
    profile: Floats
    rows: deque[RecordedRow]
    counts: deque[Count]
    row_count: int = 0
    mean_field: Floats | None = None
    mean_field_average: Floats | None = None
    followed: FollowedCar | None = None
    period: float = 0.0
    asked: Asked | None = None
    _precise_for: object = None

    @property
    def is_measured(self) -> bool:
        """Whether the road has settled, and its readings are as good as a question has `asked`."""
        if self.asked is None or self._precise_for == (self.average, self.asked):
            return self.average.is_measured
        if not is_precise(self.average, self.asked):
            return False
        self._precise_for = (self.average, self.asked)  # for good, though the error wavers
        return True

    def rows_between(self, first: int, end: int) -> list[RecordedRow]:
        """The rows from one number to another, as far as they are still kept."""
        from_the_newest = islice(
            reversed(self.rows), self.row_count - end, max(self.row_count - first, 0)
        )
        return list(from_the_newest)[::-1]
