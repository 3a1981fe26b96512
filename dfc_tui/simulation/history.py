"""What is shown of running roads. It is plain data, so a teacher's can be sent to a class."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from dfc_model import Parameters
from dfc_model.basics.arrays import Floats
from dfc_model.live.average import RunningAverage
from dfc_model.live.road import FollowedCar
from dfc_tui.drawing.diagram_rows import DiagramRow
from dfc_tui.simulation.scene import Scene

PERIODS_KEPT = 4
COUNTS_KEPT = 200


@dataclass
class History:
    """`rows` holds the latest of the `row_count` rows that were recorded.

    `profile` is the measured one, and `mean_field_average` is taken over the same moments.
    """

    parameters: Parameters
    heeds_threshold: bool
    average: RunningAverage
    profile: Floats
    rows: deque[DiagramRow] = field(default_factory=deque)
    row_count: int = 0
    mean_field: Floats | None = None
    mean_field_average: Floats | None = None
    followed: FollowedCar | None = None
    period: float = 0.0
    """That of the swing which a delay causes, if there is one to see."""
    counts: deque[tuple[float, int]] = field(default_factory=lambda: deque(maxlen=COUNTS_KEPT))
    """The time and N over the latest of those periods, more finely than the rows have them."""

    def rows_from(self, number: int, count: int) -> list[DiagramRow]:
        first = number - self.row_count + len(self.rows)
        return [self.rows[i] for i in range(max(first, 0), min(first + count, len(self.rows)))]


class Snapshot(NamedTuple):
    """`run` changes with each restart. `pace` says why an automatic speed is what it is."""

    scene: Scene
    seed: int
    run: int
    histories: list[History]
    time: float
    speed: float
    pace: str
    is_lagging: bool
    controls: list[str]
    """The names of the values that are on show."""
    span: float
    """The time that the diagram is made to hold, or 0 if that follows from the speed."""
    ring_points: dict[float, float]
    """The current that this user has measured at each density, on rings like this one."""
