"""One road and its replicas, with what is derived from them as they run."""

import math
import time
from collections import deque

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
    AVERAGE,
    DENSITY,
    LONGEST_CAR_ROW,
    LONGEST_PIXEL_ROW,
    Densities,
    RecordedRow,
    shown_kinds,
    with_midway_row,
)
from dfc_tui.simulation.copies_ahead import CopiesAhead
from dfc_tui.simulation.history import Count, History

_MAX_HISTORY_SITES = 4_000_000
_LONG_ROAD = 200
_AT_REST = 2e-9  # a change of density per time unit
_SMOOTH_PROFILE = 15_000  # sites × time units × replicas in the profile of a changing road
_LONGEST_SETTLING = 60  # × L time units, after which the readings are no longer waited for
_LONGEST_FOR_A_QUESTION = 3000
_RING_POINT_AGE = 4  # × L time units, before a ring's current counts as measured
_COUNTS_IN_A_PERIOD = 50
_LONGEST_CATCH_UP = 0.03  # seconds, for which the replicas may keep a key waiting
_OTHER_SCALE = 1.5
_HAIR = 1e-6  # of time


class ObservedRoad:
    """While it `is_compared` with a past in which its shock moved, it keeps the view of that."""

    def __init__(
        self, replicas: Replicas, mean_field: Floats | None, most_rows: int, is_twin: bool = False
    ) -> None:
        self.replicas = replicas
        replicas.most_seconds = _LONGEST_CATCH_UP
        self.is_compared = False
        self._most_rows = most_rows
        road = replicas.road
        self.road = road
        occupancy = replicas.occupancy()
        average = RunningAverage(road.parameters, occupancy)
        kept_rows = min(most_rows, _MAX_HISTORY_SITES // road.parameters.length)
        self.history = History(
            parameters=road.parameters,
            is_twin=is_twin,
            average=average,
            profile=average.profile,
            rows=deque(maxlen=kept_rows),
            counts=deque(maxlen=most_rows),
        )
        self._flow: MeanFieldFlow | None = None
        self._copies = CopiesAhead(replicas)
        self._age = 0.0  # the picture's time since the last change
        self._steady_from = math.inf
        self._steady_time = 0.0
        self._earlier_mean_field: Floats = average.profile
        # The row that is being recorded: the first road's totals at its start, and the mean so
        # far over all the replicas, which have come `_row_time` into it.
        self._row_start = road.totals()
        self._row_mean = occupancy.mean(axis=0)
        self._row_time = 0.0
        self._last_row_time = 0.0
        self._time_scale = 0.0  # the time of a row when that was last marked
        self._begin_afresh(mean_field)
        self.record()

    @property
    def readings_time(self) -> float:
        """How far the readings have come, which may be beyond the picture."""
        return max(self.road.time, self._copies.time)

    @property
    def awaits_readings(self) -> bool:
        history = self.history
        longest = _LONGEST_SETTLING if history.asked is None else _LONGEST_FOR_A_QUESTION
        is_overdue = history.average.age > longest * self.road.parameters.length
        return not (is_overdue or history.is_measured)

    @property
    def shock_moves(self) -> bool:
        """Whether it wanders or swings."""
        prediction = PHASE_THEORY.answer_if_any(self.history.parameters)
        return bool(self.history.period or (prediction and prediction.shock_wanders))

    @property
    def is_uniform_ring(self) -> bool:
        """Whether all sites are alike, so that a mean over replicas is flat but for its noise."""
        return self.road.is_ring and not self.road.parameters.bottleneck_site

    @property
    def has_ring_point(self) -> bool:
        least_age = _RING_POINT_AGE * max(self.road.parameters.length, 100)
        return self.road.is_ring and self.history.average.age > least_age

    def _visible_period(self) -> float:
        """The period of the swing that late control causes while it is at work, or 0."""
        parameters = self.history.parameters
        if not parameters.ends.acts_late or not swing_can_be_seen(parameters):
            return 0.0
        period = delay_period(parameters)
        average = self.history.average
        if prediction := PHASE_THEORY.answer_if_any(parameters):
            is_at_work = prediction.phase in ("CD", "CE")
        else:  # which takes a few periods to tell
            is_at_work = average.age < 3 * period or 0.01 < average.plus_fraction < 0.99
        return period if is_at_work else 0.0

    def retune(self, parameters: Parameters, replicas: int) -> None:
        self.catch_up()
        self.replicas.retune(parameters)
        mean_field = self.history.mean_field
        if parameters.is_ring and mean_field is not None:
            mean_field = _with_mean(mean_field, self.road.density)
        self.replicas.resize(replicas)
        self._begin_afresh(mean_field)

    def let_replicas_join(self) -> bool:
        """Take in the replicas whose kernel has become ready, and return whether any came."""
        if not self.replicas.is_waiting:
            return False
        self.catch_up()
        if not self.replicas.join():
            return False
        self._begin_afresh(self.history.mean_field)
        return True

    def twin(self) -> "ObservedRoad":
        self.catch_up()
        return self.beside(self.replicas.twin(), self.history.mean_field)

    def beside(self, replicas: Replicas, mean_field: Floats | None) -> "ObservedRoad":
        """A twin whose first row has the number of this road's newest."""
        twin = ObservedRoad(replicas, mean_field, self._most_rows, is_twin=True)
        twin.history.row_count = self.history.row_count
        return twin

    def read_ahead(self, duration: float, deadline: float) -> Floats | None:
        """Let unseen copies run on for the readings, until a monotonic `deadline` at most.

        Returns their latest mean profile, if they have moved.
        """
        self._copies.allow(duration)
        average = self.history.average
        profile = None
        while self._copies.is_due and time.monotonic() < deadline:
            if self._copies.time <= self.road.time:
                self.catch_up()
            interval = self._copies.run_a_chunk()
            average.add(interval)
            profile = interval.occupied_time[: average.count].mean(axis=0) / interval.duration
        return profile

    def advance_to(self, moment: float | None) -> None:
        """Advance the road and its mean field to a time, or if that is None by one move."""
        before = self.road.time
        if moment is None:
            self.road.step()
        else:
            self.road.move(max(moment, before))
        self._advance_mean_field(self.road.time - before)
        self.catch_up(least=min(self.road.parameters.length, self.replicas.longest_lag))
        history = self.history
        since_the_last_count = self.road.time - history.counts[-1].time
        if 0 < history.period < _COUNTS_IN_A_PERIOD * since_the_last_count:
            self._count()

    def _count(self) -> None:
        road = self.road
        counts = self.history.counts
        if not counts or road.time > counts[-1].time:
            cars = round(road.density * road.parameters.length)
            counts.append(Count(road.time, cars, road.seen_density))

    def _advance_mean_field(self, duration: float) -> None:
        """Advance the mean field. Once it is at rest it is dropped, until the next change."""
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
        was_read_ahead = self.replicas.time < self._copies.time
        interval = self.replicas.catch_up()
        if not was_read_ahead:
            self.history.average.add(interval)
        self.history.period = self._visible_period()
        self._row_time += interval.duration
        mean = interval.occupied_time.mean(axis=0) / interval.duration
        self._row_mean += (mean - self._row_mean) * interval.duration / self._row_time
        self._follow_profile(interval)

    def end_frame(self, most_lag: float = 0.0) -> None:
        """Bring up to date what is shown. Replicas may lag by so many time units."""
        self.catch_up(most_lag if self.replicas.count > 1 else 0)
        self.history.followed = self.road.followed_car()

    def record(
        self,
        change: str = "",
        view: str = AVERAGE,
        is_one_move: bool = False,
        has_pixels: bool = False,
    ) -> None:
        """End the present row of the diagram, and begin the next.

        Only a row that shows the replicas' mean waits for them, as they cost most in short chunks.
        """
        road = self.road
        totals = road.totals()
        duration = totals.time - self._row_start.time
        if duration < _HAIR:
            own = road.occupied.astype(float)
        else:
            own = (totals.occupied_time - self._row_start.occupied_time) / duration
        self._row_start = totals

        has_a_path = self.shock_moves or self.is_compared
        prefers_average = not has_a_path and self._mean_is_typical()
        is_brief = is_one_move or duration <= LONGEST_CAR_ROW + _HAIR
        has_cars = is_brief or has_a_path or duration <= LONGEST_PIXEL_ROW + _HAIR
        if view == AVERAGE:
            self.catch_up()
        elif prefers_average and not (has_cars and has_pixels):
            self.catch_up(road.parameters.length / 50)
        self._row_time = 0.0

        followed = road.followed_car()
        count = self.replicas.count
        history = self.history
        row = RecordedRow(
            time=road.time,
            own=Densities.of(own),
            kinds=shown_kinds(road.kinds(), road.parameters) if has_cars else None,
            is_plus=road.is_plus and road.parameters.has_feedback,
            is_brief=is_brief,
            followed_site=followed.site if followed else None,
            change=change or self._new_time_scale(0 if is_one_move else duration),
            average=Densities.of(self._row_mean, count) if count > 1 else None,
            prefers_average=prefers_average,
            shock=_shock_site(history.parameters, float(own.mean())) if has_a_path else None,
        )
        may_show_cars = history.rows and view not in (DENSITY, AVERAGE)
        rows = with_midway_row(row, history.rows[-1] if may_show_cars else None, road.parameters)
        history.rows.extend(rows)
        history.row_count += len(rows)
        self._count()

    def _new_time_scale(self, duration: float) -> str:
        """Return a mark such as "×4" once the rows have come to last clearly longer or shorter."""
        is_steady = duration > _HAIR and math.isclose(duration, self._last_row_time, rel_tol=0.01)
        self._last_row_time = duration
        earlier = self._time_scale or duration
        if not is_steady:
            return ""
        factor = max(duration / earlier, earlier / duration)
        self._time_scale = duration if factor > _OTHER_SCALE else earlier
        return f"{'×' if duration > earlier else '÷'}{factor:.0f}" * (factor > _OTHER_SCALE)

    def _mean_is_typical(self) -> bool:
        """Whether the mean looks like one road. It smears out what differs from road to road."""
        has_speeds = self.history.parameters.top_speed > 1
        may_part = self.history.average.count < self.replicas.count
        return not (has_speeds or may_part or self.is_uniform_ring)

    def _follow_profile(self, interval: Interval) -> None:
        """Follow the replicas' mean while it changes, and average over time once it is steady.

        The readings may be far ahead. They have settled in the later half of their own time, so
        the picture is steady once it has come that far.
        """
        history = self.history
        average = history.average
        length = len(history.profile)
        self._age += interval.duration
        if not self.awaits_readings:
            self._steady_from = min(self._steady_from, average.age / 2)
        if self._age >= self._steady_from:
            self._steady_time += interval.duration
        window = min(_SMOOTH_PROFILE / (length * average.count), 150, 1 + self._age / 5)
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
        history.parameters = parameters.without_feedback() if history.is_twin else parameters
        occupancy = self.replicas.occupancy()
        history.average = RunningAverage(history.parameters, occupancy)
        history.period = self._visible_period()
        self._copies = CopiesAhead(self.replicas)
        self._age = 0.0
        self._steady_from = math.inf
        self._steady_time = 0.0
        if LIVE_MEAN_FIELD.covers(parameters):
            self._start_mean_field(history.average.profile if mean_field is None else mean_field)
        else:
            self._flow = None
            history.mean_field = None
            history.mean_field_average = None

    def _start_mean_field(self, start: Floats) -> None:
        """Let the mean field go on from this profile, under the road's present parameters."""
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
    """Where a sharp step with the same cars would stand, on a road that has a shock."""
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
