"""One road and its replicas, with what is derived from them as they run."""

from collections import deque

import numpy as np

from dfc_model import Parameters
from dfc_model.live.average import RunningAverage
from dfc_model.live.replicas import Interval, Replicas
from dfc_model.model.arrays import Floats
from dfc_model.model.bulk import PhasePoint
from dfc_model.theory.mean_field_flow import DEFAULT_STEP, LONGEST_STEP, MeanFieldFlow
from dfc_model.theory.prediction import prediction_if_any
from dfc_model.theory.reservoirs import Reservoirs
from dfc_model.theory.time_scales import delay_period
from dfc_tui.drawing.diagram_rows import (
    LONGEST_CAR_ROW,
    PLUS_KINDS,
    DiagramRow,
    packed,
    with_midway_row,
)
from dfc_tui.simulation.history import History

_MAX_ROWS, _MAX_HISTORY_SITES = 3000, 3_000_000
_LONG_ROAD = 200
_COARSE = (LONGEST_STEP, np.float32)  # four times as fast, and a long road's pixels cannot tell
_AT_REST = 2e-9  # a change of density per time unit
_SMOOTH_PROFILE = 15_000  # sites × time units × replicas in the profile of a changing road
_LONGEST_SETTLING = 60  # × L time units, after which the profile's average lengthens anyway
_PERIODS_IN_STEP = 4  # after a start; later the replicas swing out of step, and their mean is flat


class ObservedRoad:
    def __init__(
        self, replicas: Replicas, mean_field: Floats | None, has_feedback: bool = True
    ) -> None:
        self.replicas, self.road = replicas, replicas.road
        road, occupancy = replicas.road, replicas.occupancy()
        self._flow: MeanFieldFlow | None = None
        rows = deque[DiagramRow](
            maxlen=min(_MAX_ROWS, _MAX_HISTORY_SITES // road.parameters.length)
        )
        average = RunningAverage(road.parameters, occupancy, road.is_ring)
        self.history = History(road.parameters, has_feedback, average, average.profile, rows)
        self._row_began, self._sums_before = road.time, road.occupied_time_by_regime()
        self._row_mean = np.array([occupancy.mean(axis=0), np.zeros(road.parameters.length)])
        self._row_time = self._steady_time = 0.0
        self._earlier_mean_field: Floats = average.profile
        self._begin_afresh(mean_field)

    def retune(self, parameters: Parameters, ring: float | None, replicas: int) -> None:
        self.catch_up()
        self.replicas.retune(parameters)
        mean_field = self.history.mean_field
        if ring is not None:
            self.replicas.fill_rings(ring)
            mean_field = None if mean_field is None else _with_mean(mean_field, self.road.density)
        self.replicas.resize(replicas)
        self._begin_afresh(mean_field)

    def twin(self) -> "ObservedRoad":
        self.catch_up()
        twin = ObservedRoad(self.replicas.twin(), self.history.mean_field, has_feedback=False)
        twin.history.row_count = self.history.row_count
        return twin

    def advance_to(self, time: float | None) -> None:
        """Advance the road and its mean field to `time`, or if that is None by one move."""
        before = self.road.time
        if time is None:
            self.road.step()
        else:
            self.road.advance_to(time)
        if self._flow is not None and (duration := self.road.time - before):
            profile = self._flow.profile.copy()
            self._flow.advance(duration)
            is_still = np.abs(self._flow.profile - profile).max() < _AT_REST * duration
            if duration >= 1 and is_still and not self.history.parameters.delay:
                self._flow = None
        self.catch_up(least=self.road.parameters.length)

    def catch_up(self, least: float = 0) -> None:
        """Bring the replicas and the averages up to the road, if they lag by over `least`.

        Each call moves every car of every replica once, however little time has passed.
        """
        if self.road.time - self.replicas.time <= least:
            return
        interval, history = self.replicas.catch_up(), self.history
        history.average.add(interval)
        self._row_time += interval.duration
        self._row_mean += (interval.means() - self._row_mean) * interval.duration / self._row_time
        self._follow_profile(interval)

    def end_frame(self) -> None:
        """Bring up to date what the panels read."""
        if self.replicas.count == 1:
            self.catch_up()
        self.history.followed = self.road.followed_car()

    def record(self, change: str, shows_mean: bool = False, is_one_move: bool = False) -> None:
        road, history, count = self.road, self.history, self.replicas.count
        self.catch_up(0 if shows_mean else road.parameters.length / 50)
        sums, span = road.occupied_time_by_regime(), self.road.time - self._row_began
        kinds = road.kinds() if is_one_move or span <= LONGEST_CAR_ROW + 1e-6 else None
        if kinds is not None and span < 1e-6:
            means = np.array([kinds > 0, np.isin(kinds, PLUS_KINDS)], float)
        else:
            means = (sums - self._sums_before) / span
        self._row_began, self._sums_before, self._row_time = road.time, sums, 0.0
        followed = road.followed_car()
        row = DiagramRow(
            road.time, packed(means), kinds, road.is_plus, followed and followed.site, change,
            road.density, road.seen_density, packed(self._row_mean) if count > 1 else None, count,
            self._mean_is_typical(),
        )  # fmt: skip
        earlier = history.rows[-1] if history.rows else None
        rows = with_midway_row(row, earlier, road.parameters, road.is_ring)
        history.rows.extend(rows)
        history.row_count += len(rows)

    def _mean_is_typical(self) -> bool:
        """Whether the mean looks like one road. It smears out what differs from road to road."""
        road = self.history.parameters
        if (road.vmax or 1) > 1 or self.history.average.count < self.replicas.count:
            return False
        if self.road.is_ring:
            return True
        prediction = prediction_if_any(road)
        if road.delay and self.road.time > _PERIODS_IN_STEP * delay_period(road):
            is_control_idle = prediction is not None and prediction.phase not in ("CD", "CE")
            return road.delay < road.length / 4 or is_control_idle
        return not (prediction and prediction.shock_wanders)

    def _follow_profile(self, interval: Interval) -> None:
        """Average the profile over the latest moments, and over ever longer once it is steady."""
        history, average, length = self.history, self.history.average, len(self.history.profile)
        if average.is_measured or average.age > _LONGEST_SETTLING * length:
            self._steady_time += interval.duration
        window = max(length / 20, min(_SMOOTH_PROFILE / (length * average.count), 150))
        share = -np.expm1(-interval.duration / (window + self._steady_time))
        measured = interval.occupied_time[: average.count].mean(axis=0) / interval.duration
        history.profile = history.profile + share * (measured - history.profile)
        if history.mean_field is None or history.mean_field_average is None:
            return
        middle = (self._earlier_mean_field + history.mean_field) / 2
        self._earlier_mean_field = history.mean_field.copy()
        history.mean_field_average = history.mean_field_average + share * (
            middle - history.mean_field_average
        )
        # Noise can tip a bistable road over, and the mean field, which has none, must follow it.
        road, density = history.parameters, float(history.mean_field.mean())
        is_across = (density < road.rho_star) == self.road.is_plus
        is_apart = is_across and abs(density - self.road.density) > 0.2
        if is_apart and not self.road.is_ring and road.law.rises(PhasePoint.of(road)):
            self._start_mean_field(self.road.occupied.astype(float))
            self._steady_time = 0.0

    def _begin_afresh(self, mean_field: Floats | None) -> None:
        """Forget the averages, and go on from `mean_field`, or if that is None from the cars."""
        history, parameters, is_ring = self.history, self.road.parameters, self.road.is_ring
        history.parameters = parameters if history.has_feedback else parameters.without_feedback()
        history.average = RunningAverage(history.parameters, self.replicas.occupancy(), is_ring)
        self._steady_time = 0.0
        if parameters.rules.has_mean_field:
            self._start_mean_field(history.average.profile if mean_field is None else mean_field)
        else:
            self._flow = history.mean_field = history.mean_field_average = None

    def _start_mean_field(self, start: Floats) -> None:
        history, reservoirs = self.history, Reservoirs(self.history.parameters)
        if self._flow is not None and start is self._flow.profile:
            self._flow.reservoirs = reservoirs  # so that it keeps the past that a delay needs
            return
        step, precision = _COARSE if len(start) > _LONG_ROAD else (DEFAULT_STEP, float)
        self._flow = MeanFieldFlow(reservoirs, start, step, precision, self.road.is_ring)
        history.mean_field, self._earlier_mean_field = self._flow.profile, start.copy()
        history.mean_field_average = (
            start.copy() if history.mean_field_average is None else history.mean_field_average
        )


def _with_mean(mean_field: Floats, density: float) -> Floats:
    """The same shape, with cars taken off, or gaps filled, in proportion."""
    mean = float(mean_field.mean())
    if density <= mean:
        return mean_field * density / max(mean, 1e-300)
    return 1 - (1 - mean_field) * (1 - density) / (1 - mean)
