"""The running simulation: a road, perhaps its twin, and their clock."""

import dataclasses
import math
import time
from typing import Any

from dfc_model import Parameters, Road
from dfc_model.model.parameters import PARAMETER_NAMES, QUANTITIES
from dfc_model.theory.starts import default_start, draw_seed, start_profile
from dfc_tui.simulation.observed_road import ObservedRoad
from dfc_tui.simulation.scene import MOVE_BY_MOVE, Limits, Scene

ROWS_PER_SECOND = 20.0
_SLICE_WORK = 4e4  # sites × time units: some 5 ms between looks at the deadline
_SITE_OVERHEAD = 300


class Simulation:
    """A change that is refused raises InputError, and leaves everything as it was."""

    def __init__(
        self, scene: Scene, limits: Limits, rows_per_second: float = ROWS_PER_SECOND
    ) -> None:
        self.limits, self._rows_per_second = limits, rows_per_second
        self.roads: list[ObservedRoad] = []
        self.is_following = False
        self.apply(scene, restart=True)

    @property
    def parameters(self) -> Parameters:
        return self.scene.parameters

    @property
    def main(self) -> ObservedRoad:
        return self.roads[0]

    @property
    def time(self) -> float:
        return self.main.road.time

    def apply(self, scene: Scene, restart: bool = False) -> None:
        """The cars stay where they are, unless `restart` or a new length forbids it."""
        self.limits.check(scene)
        if restart or scene.parameters.length != self.parameters.length:
            self._restart(scene)
        elif scene.parameters != self.parameters:
            self._change = _symbol_of_change(self.parameters, scene.parameters)
            for observed in self.roads:
                observed.retune(scene.parameters)
        self.scene = scene
        if scene.twin != (len(self.roads) > 1):
            self.roads = [self.main, self.main.twin()] if scene.twin else [self.main]
        self._row_due: float | None = None
        self._owed_rows, self.is_lagging = 0.0, False

    def update(self, restart: bool = False, **changes: Any) -> None:
        """Apply the present scene with some of its fields changed."""
        parameters = changes.get("parameters", self.parameters)
        if self.scene.start == "predicted":  # which the new dynamics may have no theory for
            changes.setdefault("start", default_start(parameters))
        self.apply(dataclasses.replace(self.scene, **changes), restart)

    def follow(self, follow: bool) -> None:
        self.is_following = follow
        for observed in self.roads:
            observed.road.follow_next_car(follow)

    def run(self, seconds: float, deadline: float = math.inf, max_rows: float = math.inf) -> None:
        """Simulate what `seconds` are worth at this speed, or give up at a monotonic deadline.

        Rows past `max_rows` are simulated but not recorded, so the clock never waits for a screen.
        """
        interval, speed = self._interval(), self.scene.speed
        self._owed_rows += seconds * (speed / interval if speed else self._rows_per_second)
        self.is_lagging = False
        while self._owed_rows >= 1 - 1e-9:
            if not self._reach_next_row(deadline):
                self._owed_rows, self.is_lagging = 1.0, True
                break
            self._owed_rows -= 1
            if (max_rows := max_rows - 1) >= 0:
                self._record()
        for observed in self.roads:
            observed.average.update()

    def step(self, deadline: float = math.inf) -> None:
        """One more row, cut short if it would pass the deadline."""
        self._reach_next_row(deadline)
        self._row_due = None
        self._record()
        self.run(0)

    def _restart(self, scene: Scene) -> None:
        self.seed = draw_seed() if scene.seed is None else scene.seed
        road = Road(scene.parameters, start=scene.start, seed=self.seed)
        self.roads = [ObservedRoad(road, start_profile(scene.parameters, scene.start))]
        self._change, self.is_following = "", False
        self._record()

    def _interval(self) -> float:
        interval = self.scene.speed / self._rows_per_second
        return math.ceil(interval) if self.parameters.rules.discrete else interval

    def _reach_next_row(self, deadline: float) -> bool:
        if self.scene.speed == MOVE_BY_MOVE:
            self._advance_to(None)
            return True
        if self._row_due is None:
            self._row_due = self.time + self._interval()
        longest = _SLICE_WORK / (self.parameters.length + _SITE_OVERHEAD)
        while self.time < self._row_due:
            if time.monotonic() > deadline:
                return False
            self._advance_to(min(self._row_due, self.time + longest))
        self._row_due = None
        return True

    def _advance_to(self, moment: float | None) -> None:
        self.main.advance_to(moment)
        for twin in self.roads[1:]:
            twin.advance_to(self.time)

    def _record(self) -> None:
        for observed in self.roads:
            observed.record(self._change)
        self._change = ""


def _symbol_of_change(before: Parameters, after: Parameters) -> str:
    names = [name for name in PARAMETER_NAMES if getattr(before, name) != getattr(after, name)]
    return QUANTITIES[names[0]].symbol if len(names) == 1 and names[0] in QUANTITIES else "new"
