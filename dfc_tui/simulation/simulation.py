"""The running simulation: a road, perhaps its twin, and their clock."""

import copy
import itertools
import math
import time
from typing import Any, NamedTuple

from dfc_model import Parameters, Road
from dfc_model.live.replicas import Replicas, replicas_for_a_picture
from dfc_model.model.arrays import Floats
from dfc_model.model.parameters import ADDED_LATER, BOTTLENECK, PARAMETER_NAMES
from dfc_model.theory.starts import draw_seed, start_profile
from dfc_tui.drawing.diagram_rows import AVERAGE, CARS, LONGEST_CAR_ROW
from dfc_tui.simulation.auto_speed import CAR_SPEED, AutoSpeed
from dfc_tui.simulation.history import History, Snapshot
from dfc_tui.simulation.observed_road import ObservedRoad
from dfc_tui.simulation.scene import ADJUSTABLE, MOVE_BY_MOVE, RING, Limits, Scene

ROWS_PER_SECOND = 20.0
_AUTO_ROWS_PER_SECOND = 10.0  # a start, from the first fan to the pinned shock, then fits 80×24
_SLICE_SECONDS = (0.004, 0.04)  # between looks at the deadline; long slices are more efficient
_SLOWEST_RATE = 2e6  # sites × time units per second, until the true rate is known
_TRIAL_SLICES = 10
_MOST_OWED_SECONDS = 0.5
_RING_POINT_AGE = 4  # × L time units, before a ring's current counts as measured
_RUNS = itertools.count()


class Checkpoint(NamedTuple):
    scene: Scene
    seed: int
    roads: list[tuple[Replicas, Floats | None]]
    """Each with its mean field."""


class Simulation:
    """A change that is refused raises InputError, and leaves everything as it was.

    The automatic speed heeds `shows_sites`, which says whether each site in view has a pixel of
    its own, and `least_speed`.
    """

    def __init__(
        self, scene: Scene, limits: Limits, rows_per_second: float = ROWS_PER_SECOND
    ) -> None:
        self.limits, self._rows_per_second = limits, rows_per_second
        self.shows_sites, self.least_speed = True, 0.0
        self.scene = scene
        self._owed_moves = self._owed_time = 0.0
        self.revealed: set[str] = set()
        """Controls that stay on show once they were in use, as a light does when it is green."""
        self._ring_points: dict[Parameters, dict[float, float]] = {}
        self.apply(scene, restart=True)

    @property
    def parameters(self) -> Parameters:
        return self.scene.parameters

    @property
    def road(self) -> Road:
        return self.roads[0].road

    @property
    def history(self) -> History:
        return self.roads[0].history

    @property
    def time(self) -> float:
        return self.road.time

    @property
    def speed(self) -> float:
        return self.auto.speed if self.scene.speed is None else self.scene.speed

    @property
    def wants_numba(self) -> bool:
        """Whether the road is so far behind that loading Numba repays the seconds it takes."""
        is_far_behind = self.is_lagging and self._rate < self.speed / 2
        return is_far_behind and self.road.engine == "passage" and self._slices > _TRIAL_SLICES

    @property
    def replicas(self) -> int:
        return self.roads[0].replicas.count

    @property
    def ring_points(self) -> dict[float, float]:
        if self.scene.ring is None:
            return {}
        return self._ring_points.setdefault(self.parameters.without_ends(), {})

    def snapshot(self) -> Snapshot:
        histories = [observed.history for observed in self.roads]
        pace = self.auto.reason if self.scene.speed is None else ""
        clock = self.time, self.speed, pace, self.is_lagging
        controls = self.scene.in_use(self.revealed)
        return Snapshot(
            self.scene, self.seed, self._run, histories, *clock, controls, self.ring_points
        )

    def apply(self, scene: Scene, restart: bool = False) -> None:
        """The cars stay where they are, unless `restart` or a new length forbids it."""
        self.limits.check(scene)
        road, ring, old = scene.parameters, scene.ring, self.scene
        count = scene.replicas or replicas_for_a_picture(road.length, ring is not None)
        if restart or road.length != self.parameters.length or (ring is None) == self.road.is_ring:
            self.seed = draw_seed() if scene.seed is None else scene.seed
            first = Road(road, start=scene.start, seed=self.seed, engine=scene.engine, ring=ring)
            mean_field = start_profile(road, scene.start) if ring is None else None
            self._begin(ObservedRoad(Replicas(first, count, scene.start, self.seed), mean_field))
        elif (road, ring, scene.replicas) != (old.parameters, old.ring, old.replicas):
            self._change = _label_of_change(old, scene)
            self.auto.note_change(self.time)
            # Replicas that were dropped come back by doubling, as the machine may still be busy.
            count = count if scene.replicas != old.replicas else min(count, 2 * self.replicas)
            for observed in self.roads:
                observed.retune(road, ring, count)
        self.revealed |= set(road.in_use) & set(ADDED_LATER)
        self.scene = scene
        if scene.twin != (len(self.roads) > 1):
            self.roads[1:] = [self.roads[0].twin()] if scene.twin else []
            self.auto.note_change(self.time)

    def update(self, restart: bool = False, **changes: Any) -> None:
        """Apply the present scene with some of its fields changed."""
        self.apply(self.scene.replace(**changes), restart)

    def checkpoint(self) -> Checkpoint:
        for observed in self.roads:
            observed.catch_up()
        roads = [(observed.replicas, observed.history.mean_field) for observed in self.roads]
        return Checkpoint(self.scene, self.seed, copy.deepcopy(roads))

    def restore(self, checkpoint: Checkpoint) -> None:
        self.scene, self.seed, (main, *twins) = copy.deepcopy(checkpoint)
        self._begin(ObservedRoad(*main))
        self.roads += [ObservedRoad(*twin, has_feedback=False) for twin in twins]
        for twin in self.roads[1:]:
            twin.history.row_count = self.history.row_count

    def follow(self, follow: bool) -> None:
        for observed in self.roads:
            observed.road.follow_next_car(follow)
            observed.end_frame()

    def run(self, seconds: float, deadline: float = math.inf, max_rows: float = math.inf) -> None:
        """Simulate what `seconds` are worth at this speed, or give up at a monotonic deadline.

        Past `max_rows`, time goes into the next row, so the clock never waits for a screen.
        """
        self.auto.update(seconds, self.roads[0], self.shows_sites, self.least_speed)
        self.is_lagging = False
        if self.speed == MOVE_BY_MOVE:
            self._owed_moves += seconds * self._rows_per_second
            for _ in range(int(min(self._owed_moves + 1e-9, max_rows))):
                self.step()
            self._owed_moves = max(0.0, self._owed_moves - int(self._owed_moves + 1e-9))
            return
        end = self.time + seconds * self.speed + self._owed_time
        while (due := self._next_row_time()) <= end + 1e-9 and max_rows >= 1:
            if not self._reach(due, deadline):
                break
            self._record()
            max_rows -= 1
        self.is_lagging = not self._reach(end, deadline)
        self._make_up_lost_time(end - self.time)
        self._end_frame()

    def _make_up_lost_time(self, behind: float) -> None:
        """While there are replicas, lost time is made up, and if it cannot be, they are halved."""
        was_behind, self._owed_time = self._owed_time > 0, 0.0
        if self.is_lagging and self.replicas > 1:
            self._owed_time, self.is_lagging = min(behind, _MOST_OWED_SECONDS * self.speed), False
            if was_behind and behind > _MOST_OWED_SECONDS * self.speed / 2:
                half = self.replicas // 2
                for observed in self.roads:
                    observed.replicas.resize(half)
                self._owed_time /= 2

    def _end_frame(self) -> None:
        for observed in self.roads:
            observed.end_frame()
        average = self.history.average
        least_age = _RING_POINT_AGE * max(self.parameters.length, 100)
        if self.scene.ring is not None and average.age > least_age:
            self.ring_points[self.road.density] = average.estimates()["current"].mean or 0.0

    def step(self, deadline: float = math.inf) -> None:
        """One more row, cut short if it would pass the deadline."""
        if self.speed == MOVE_BY_MOVE:
            self._advance_to(None)
        else:
            self._reach(self._next_row_time(), deadline)
        self._record(is_one_move=self.speed == MOVE_BY_MOVE)
        self._end_frame()

    def _begin(self, main: ObservedRoad) -> None:
        length = main.road.parameters.length
        self.roads, self._run = [main], next(_RUNS)
        self.auto = AutoSpeed(length, self.limits.speed)
        self.auto.note_change(self.time)
        self._change, self.is_lagging, self._owed_time = "", False, 0.0
        self._rate, self._slices = _SLOWEST_RATE / length, 0
        main.record("")

    def _next_row_time(self) -> float:
        rows = self._rows_per_second
        if self.scene.speed is None and self.speed > CAR_SPEED:
            rows = min(rows, _AUTO_ROWS_PER_SECOND)
        interval, last = self.speed / rows, self.history.rows[-1].time
        if self.scene.view == CARS:
            interval = min(interval, LONGEST_CAR_ROW)
        if self.parameters.rules.discrete:
            return math.floor(last + 1e-9) + math.ceil(interval)
        return last + interval

    def _reach(self, moment: float, deadline: float) -> bool:
        shortest, longest = _SLICE_SECONDS
        while (before := self.time) < moment:
            if (began := time.monotonic()) > deadline - shortest:
                return False
            reach = self._rate * min(max(deadline - began, shortest), longest)
            self._advance_to(min(moment, before + max(reach, 1)))
            if (took := time.monotonic() - began) > shortest or before + reach < moment:
                self._rate = min((self.time - before) / max(took, 1e-6), 2 * self._rate)
                self._slices += 1
        return True

    def _advance_to(self, moment: float | None) -> None:
        self.roads[0].advance_to(moment)
        for twin in self.roads[1:]:
            twin.advance_to(self.time)

    def _record(self, is_one_move: bool = False) -> None:
        for observed in self.roads:
            observed.record(self._change, self.scene.view == AVERAGE, is_one_move)
        self._change = ""


def _label_of_change(before: Scene, after: Scene) -> str:
    names = [name for name in (RING, *PARAMETER_NAMES) if before.value(name) != after.value(name)]
    strengths = before.parameters.bottleneck, after.parameters.bottleneck
    if "bottleneck" in names and (strengths[1] == 0 or strengths == (0, 1)):
        return "green" if strengths[1] else "red"
    if len(names) == 1 or names == list(BOTTLENECK):
        return ADJUSTABLE[names[0]].symbol if names[0] in ADJUSTABLE else "new"
    return "new" if names else ""
