"""One road and its replicas, with what is derived from them as they run."""

from collections import deque
from typing import NamedTuple

import numpy as np

from dfc_model import Parameters
from dfc_model.basics.arrays import Floats
from dfc_model.live.average import RunningAverage
from dfc_model.live.replicas import Interval, Replicas
from dfc_model.theory.mean_field_flow import DEFAULT_STEP, LONGEST_STEP, MeanFieldFlow
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_model.theory.reservoirs import LIVE_MEAN_FIELD
from dfc_model.theory.time_scales import delay_period, swing_can_be_seen
from dfc_tui.drawing.diagram_rows import (
    LEVELS,
    LONGEST_CAR_ROW,
    Densities,
    DiagramRow,
    shown_kinds,
    with_midway_row,
)
from dfc_tui.simulation.comparison import resampled
from dfc_tui.simulation.history import COUNTS_KEPT, PERIODS_KEPT, History

_MAX_HISTORY_SITES = 3_000_000
_LONG_ROAD = 200
_AT_REST = 2e-9  # a change of density per time unit
_SMOOTH_PROFILE = 15_000  # sites × time units × replicas in the profile of a changing road
_LONGEST_SETTLING = 60  # × L time units, after which the profile's average lengthens anyway
_RING_POINT_AGE = 4  # × L time units, before a ring's current counts as measured


class _KeptView(NamedTuple):
    prefers_average: bool
    marks_shock: bool


class ObservedRoad:
    def __init__(
        self,
        replicas: Replicas,
        mean_field: Floats | None,
        most_rows: int,
        heeds_threshold: bool = True,
    ) -> None:
        self.replicas = replicas
        self._most_rows = most_rows
        road = replicas.road
        self.road = road
        occupancy = replicas.occupancy()
        average = RunningAverage(road.parameters, occupancy)
        kept_rows = min(most_rows, _MAX_HISTORY_SITES // road.parameters.length)
        self.history = History(
            parameters=road.parameters,
            heeds_threshold=heeds_threshold,
            average=average,
            profile=average.profile,
            rows=deque(maxlen=kept_rows),
        )
        self._flow: MeanFieldFlow | None = None
        self._kept_view: _KeptView | None = None
        self._earlier_mean_field: Floats = average.profile
        self._steady_time = 0.0
        # The row that is being recorded: the first road's totals at its start, and the mean so
        # far over all the replicas, which have come `_row_time` into it.
        self._row_start = road.totals()
        self._row_mean = occupancy.mean(axis=0)
        self._row_time = 0.0
        self._begin_afresh(mean_field)

    @property
    def is_uniform_ring(self) -> bool:
        """Whether all sites are alike, so that a mean over replicas is flat but for its noise."""
        return self.road.is_ring and not self.road.parameters.bottleneck_site

    @property
    def has_ring_point(self) -> bool:
        least_age = _RING_POINT_AGE * max(self.road.parameters.length, 100)
        return self.road.is_ring and self.history.average.age > least_age

    @property
    def visible_period(self) -> float:
        """The period of the swing that late control causes while it is at work, or 0."""
        parameters = self.history.parameters
        if not parameters.ends.acts_late or not swing_can_be_seen(parameters):
            return 0.0
        if prediction := PHASE_THEORY.answer_if_any(parameters):
            is_at_work = prediction.phase in ("CD", "CE")
        else:
            is_at_work = 0.01 < self.history.average.plus_fraction < 0.99
        return delay_period(parameters) if is_at_work else 0.0

    def retune(self, parameters: Parameters, replicas: int) -> None:
        self.catch_up()
        self.replicas.retune(parameters)
        mean_field = self.history.mean_field
        if parameters.is_ring and mean_field is not None:
            mean_field = _with_mean(mean_field, self.road.density)
        self.replicas.resize(replicas)
        self._begin_afresh(mean_field)

    def begin_comparison(self, interval: float, before: Parameters) -> None:
        """Redraw the past at this time a row. It keeps its view, unless a mean would mislead."""
        history = self.history
        rows = resampled(list(history.rows), interval)
        prediction = PHASE_THEORY.answer_if_any(history.parameters)
        shock_moves = bool(self.visible_period or (prediction and prediction.shock_wanders))
        self._kept_view = _KeptView(
            prefers_average=rows[-1].prefers_average and not shock_moves,
            marks_shock=shock_moves or rows[-1].shock is not None,
        )
        history.rows.clear()
        for row in rows:
            if shock_moves and row.shock is None and history.heeds_threshold:
                row = row._replace(shock=_shock_site(before, float(row.own.levels.mean()) / LEVELS))
            history.rows.append(row._replace(prefers_average=self._kept_view.prefers_average))
        history.row_count = len(rows)

    def end_comparison(self) -> None:
        self._kept_view = None

    def twin(self) -> "ObservedRoad":
        self.catch_up()
        twin = ObservedRoad(
            self.replicas.twin(), self.history.mean_field, self._most_rows, heeds_threshold=False
        )
        twin.history.row_count = self.history.row_count
        return twin

    def advance_to(self, time: float | None) -> None:
        """Advance the road and its mean field to `time`, or if that is None by one move."""
        before = self.road.time
        if time is None:
            self.road.step()
        else:
            self.road.advance_to(time)
        self._advance_mean_field(self.road.time - before)
        self.catch_up(least=self.road.parameters.length)
        self._note_count()

    def _note_count(self) -> None:
        history = self.history
        history.period = self.visible_period
        counts = history.counts
        if not history.period:
            counts.clear()
        elif (
            not counts
            or self.road.time - counts[-1][0] >= history.period * PERIODS_KEPT / COUNTS_KEPT
        ):
            counts.append((self.road.time, int(self.road.occupied.sum())))

    def _advance_mean_field(self, duration: float) -> None:
        """One that has come to rest is dropped, until a change starts it again."""
        if self._flow is None or not duration:
            return
        profile = self._flow.profile.copy()
        self._flow.advance(duration)
        is_still = np.abs(self._flow.profile - profile).max() < _AT_REST * duration
        if duration >= 1 and is_still and not self.history.parameters.ends.acts_late:
            self._flow = None

    def catch_up(self, least: float = 0) -> None:
        """Bring the replicas and the averages up to the road, if they lag by over `least`.

        Each call moves every car of every replica once, however little time has passed.
        """
        if self.road.time - self.replicas.time <= least:
            return
        interval = self.replicas.catch_up()
        self.history.average.add(interval)
        self._row_time += interval.duration
        mean = interval.occupied_time.mean(axis=0) / interval.duration
        self._row_mean += (mean - self._row_mean) * interval.duration / self._row_time
        self._follow_profile(interval)

    def end_frame(self) -> None:
        """Bring up to date what the panels read."""
        if self.replicas.count == 1:
            self.catch_up()
        self.history.followed = self.road.followed_car()

    def record(self, change: str, shows_mean: bool = False, is_one_move: bool = False) -> None:
        """End the present row of the diagram, and begin the next."""
        road = self.road
        self.catch_up(0 if shows_mean else road.parameters.length / 50)
        totals = road.totals()
        duration = totals.time - self._row_start.time
        if duration < 1e-6:
            own = road.occupied.astype(float)
        else:
            own = (totals.occupied_time - self._row_start.occupied_time) / duration
        self._row_start = totals
        self._row_time = 0.0

        has_cars = is_one_move or duration <= LONGEST_CAR_ROW + 1e-6
        followed = road.followed_car()
        count = self.replicas.count
        row = DiagramRow(
            time=road.time,
            own=Densities.of(own),
            kinds=shown_kinds(road.kinds(), road.parameters) if has_cars else None,
            is_plus=road.is_plus and road.parameters.has_feedback,
            followed_site=followed.site if followed else None,
            change=change,
            density=road.density,
            seen_density=road.seen_density,
            average=Densities.of(self._row_mean, count) if count > 1 else None,
            prefers_average=self._mean_is_typical(),
            shock=self._moving_shock(float(own.mean())),
        )
        history = self.history
        earlier = history.rows[-1] if history.rows else None
        rows = with_midway_row(row, earlier, road.parameters)
        history.rows.extend(rows)
        history.row_count += len(rows)

    def _moving_shock(self, density: float) -> float | None:
        """For a shock that swings or wanders, or is compared with one that does."""
        parameters = self.history.parameters
        prediction = PHASE_THEORY.answer_if_any(parameters)
        wanders = prediction is not None and prediction.shock_wanders
        is_kept = self._kept_view is not None and self._kept_view.marks_shock
        return (
            _shock_site(parameters, density) if wanders or self.visible_period or is_kept else None
        )

    def _mean_is_typical(self) -> bool:
        """Whether the mean looks like one road. It smears out what differs from road to road."""
        if self._kept_view is not None:
            return self._kept_view.prefers_average
        parameters = self.history.parameters
        has_speeds = parameters.top_speed > 1
        may_part = self.history.average.count < self.replicas.count
        if has_speeds or may_part or self.is_uniform_ring or self.visible_period:
            return False
        prediction = PHASE_THEORY.answer_if_any(parameters)
        return not (prediction and prediction.shock_wanders)

    def _follow_profile(self, interval: Interval) -> None:
        """Average the profile over the latest moments, and over ever longer once it is steady."""
        history = self.history
        average = history.average
        length = len(history.profile)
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
        earlier = history.mean_field_average
        history.mean_field_average = earlier + share * (middle - earlier)
        if self._has_tipped_over(history.mean_field):
            self._start_mean_field(self.road.occupied.astype(float))
            self._steady_time = 0.0

    def _has_tipped_over(self, mean_field: Floats) -> bool:
        """Noise can tip a bistable road over, and the mean field, which has none, must follow."""
        parameters = self.history.parameters
        if not parameters.law.rises:
            return False
        reading = parameters.ends.detector.density(mean_field)
        is_across = (reading < parameters.rho_star) == self.road.is_plus
        is_across = is_across or not parameters.law.has_threshold
        return is_across and abs(float(mean_field.mean()) - self.road.density) > 0.2

    def _begin_afresh(self, mean_field: Floats | None) -> None:
        """Forget the averages, and go on from `mean_field`, or if that is None from the cars."""
        history = self.history
        parameters = self.road.parameters
        history.parameters = (
            parameters if history.heeds_threshold else parameters.without_feedback()
        )
        occupancy = self.replicas.occupancy()
        history.average = RunningAverage(history.parameters, occupancy)
        self._steady_time = 0.0
        if LIVE_MEAN_FIELD.covers(parameters):
            self._start_mean_field(history.average.profile if mean_field is None else mean_field)
        else:
            self._flow = None
            history.mean_field = None
            history.mean_field_average = None

    def _start_mean_field(self, start: Floats) -> None:
        history = self.history
        reservoirs = LIVE_MEAN_FIELD.solve(history.parameters)
        if self._flow is not None and start is self._flow.profile:
            self._flow.reservoirs = reservoirs  # so that it keeps the past that a delay needs
            return
        # Long steps in single precision are four times as fast, and a long road's pixels hide them.
        is_long = len(start) > _LONG_ROAD
        self._flow = MeanFieldFlow(
            reservoirs,
            start,
            step=LONGEST_STEP if is_long else DEFAULT_STEP,
            dtype=np.float32 if is_long else float,
        )
        history.mean_field = self._flow.profile
        self._earlier_mean_field = start.copy()
        if history.mean_field_average is None:
            history.mean_field_average = start.copy()


def _shock_site(parameters: Parameters, density: float) -> float | None:
    """That of a sharp step with the same cars, on a road that has a shock."""
    prediction = PHASE_THEORY.answer_if_any(parameters)
    if prediction is None or prediction.domains is None:
        return None
    low, high = prediction.domains
    position = prediction.queue_end - (density - low) / (high - low)
    return min(max(position, 0), prediction.queue_end) * parameters.length


def _with_mean(mean_field: Floats, density: float) -> Floats:
    """The same shape, with cars taken off, or gaps filled, in proportion."""
    mean = float(mean_field.mean())
    if density <= mean:
        return mean_field * density / max(mean, 1e-300)
    return 1 - (1 - mean_field) * (1 - density) / (1 - mean)
