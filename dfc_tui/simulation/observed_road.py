"""One road, with what is derived from it as it runs."""

from collections import deque
from typing import NamedTuple

from dfc_model import Parameters, Road
from dfc_model.live.average import RunningAverage
from dfc_model.model.arrays import Floats, Ints
from dfc_model.theory.mean_field_flow import MeanFieldFlow
from dfc_model.theory.reservoirs import Reservoirs

_MAX_ROWS, _MAX_HISTORY_BYTES = 3000, 6_000_000


class Row(NamedTuple):
    """The road at one moment. `change` is the symbol of what was changed just before."""

    time: float
    kinds: Ints
    density: float
    is_plus: bool
    followed_site: int | None
    change: str


class ObservedRoad:
    """`rows` holds the latest of the `row_count` rows that were recorded."""

    def __init__(self, road: Road, profile: Floats | None, has_feedback: bool = True) -> None:
        self.road, self.has_feedback = road, has_feedback
        self.rows: deque[Row] = deque(
            maxlen=min(_MAX_ROWS, _MAX_HISTORY_BYTES // road.parameters.length)
        )
        self.row_count = 0
        self._begin_afresh(profile)

    @property
    def parameters(self) -> Parameters:
        parameters = self.road.parameters
        return parameters if self.has_feedback else parameters.without_feedback()

    @property
    def mean_field(self) -> Floats | None:
        return None if self._flow is None else self._flow.profile

    def row(self, number: int) -> Row | None:
        index = number - self.row_count + len(self.rows)
        return self.rows[index] if 0 <= index < len(self.rows) else None

    def retune(self, parameters: Parameters) -> None:
        self.road.retune(parameters)
        self._begin_afresh(self.mean_field)

    def twin(self) -> "ObservedRoad":
        twin = ObservedRoad(self.road.twin(), self.mean_field, has_feedback=False)
        twin.row_count = self.row_count
        return twin

    def advance_to(self, time: float | None) -> None:
        """None means to the next move."""
        before = self.road.time
        if time is None:
            self.road.step()
        else:
            self.road.advance_to(time)
        if self._flow is not None:
            self._flow.advance(self.road.time - before)

    def record(self, change: str) -> None:
        road, followed = self.road, self.road.followed_car()
        site = followed and followed.site
        self.rows.append(Row(road.time, road.kinds(), road.density, road.is_plus, site, change))
        self.row_count += 1

    def _begin_afresh(self, profile: Floats | None) -> None:
        """Forget the averages, and carry the mean field on from `profile` or from the cars."""
        self.average = RunningAverage(self.road)
        self._flow: MeanFieldFlow | None = None
        if self.parameters.rules.has_mean_field:
            start = self.average.profile if profile is None else profile
            self._flow = MeanFieldFlow(Reservoirs(self.parameters), start)
