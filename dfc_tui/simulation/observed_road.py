"""One road, with what is derived from it as it runs."""

from collections import deque

import numpy as np

from dfc_model import Parameters, Road
from dfc_model.live.average import RunningAverage
from dfc_model.model.arrays import Floats
from dfc_model.theory.mean_field_flow import DEFAULT_STEP, LONGEST_STEP, MeanFieldFlow
from dfc_model.theory.reservoirs import Reservoirs
from dfc_tui.drawing.diagram_rows import LONGEST_CAR_ROW, PLUS_KINDS, Row, leading_to, packed
from dfc_tui.simulation.history import History

_MAX_ROWS, _MAX_HISTORY_SITES = 3000, 3_000_000
_LONG_ROAD = 200
_COARSE = (LONGEST_STEP, np.float32)  # four times as fast, and a long road's pixels cannot tell
_AT_REST = 2e-9  # a change of density per time unit


class ObservedRoad:
    def __init__(self, road: Road, profile: Floats | None, has_feedback: bool = True) -> None:
        self.road = road
        self._flow: MeanFieldFlow | None = None
        rows = deque[Row](maxlen=min(_MAX_ROWS, _MAX_HISTORY_SITES // road.parameters.length))
        self.history = History(road.parameters, has_feedback, RunningAverage(road), rows)
        self._row_began, self._sums_before = road.time, road.occupied_time_by_regime()
        self._begin_afresh(profile)

    def retune(self, parameters: Parameters) -> None:
        self.road.retune(parameters)
        self._begin_afresh(self.history.mean_field)

    def twin(self) -> "ObservedRoad":
        twin = ObservedRoad(self.road.twin(), self.history.mean_field, has_feedback=False)
        twin.history.row_count = self.history.row_count
        return twin

    def advance_to(self, time: float | None) -> None:
        """None means to the next move."""
        before = self.road.time
        if time is None:
            self.road.step()
        else:
            self.road.advance_to(time)
        if self._flow is not None and (duration := self.road.time - before):
            profile = self._flow.profile.copy()
            self._flow.advance(duration)
            if duration >= 1 and np.abs(self._flow.profile - profile).max() < _AT_REST * duration:
                self._flow = None

    def note(self) -> None:
        """Bring the history's averages up to the present."""
        self.history.average.update(self.road)
        self.history.followed = self.road.followed_car()

    def record(self, change: str, is_one_move: bool = False) -> None:
        road = self.road
        sums, span = road.occupied_time_by_regime(), self.road.time - self._row_began
        kinds = road.kinds() if is_one_move or span <= LONGEST_CAR_ROW + 1e-6 else None
        if kinds is not None and span < 1e-6:
            means = np.array([kinds > 0, np.isin(kinds, PLUS_KINDS)], float)
        else:
            means = (sums - self._sums_before) / span
        self._row_began, self._sums_before = road.time, sums
        followed = road.followed_car()
        site = followed and followed.site
        row = Row(road.time, packed(means), kinds, road.is_plus, site, change, road.density)
        history = self.history
        rows = leading_to(row, history.rows[-1], road.parameters) if history.rows else [row]
        history.rows.extend(rows)
        history.row_count += len(rows)

    def _begin_afresh(self, profile: Floats | None) -> None:
        """Forget the averages, and carry the mean field on from `profile` or from the cars."""
        history, parameters = self.history, self.road.parameters
        history.parameters = parameters if history.has_feedback else parameters.without_feedback()
        history.average, history.mean_field = RunningAverage(self.road), None
        self._flow = None
        if parameters.rules.has_mean_field:
            start = history.average.profile if profile is None else profile
            accuracy = _COARSE if parameters.length > _LONG_ROAD else (DEFAULT_STEP, float)
            self._flow = MeanFieldFlow(Reservoirs(history.parameters), start, *accuracy)
            history.mean_field = self._flow.profile
