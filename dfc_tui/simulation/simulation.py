"""The running simulation: a road, perhaps its twin, and their clock."""

import copy
import itertools
import math
from typing import Any, NamedTuple

from dfc_model import Parameters, Road
from dfc_model.basics.arrays import Floats
from dfc_model.live.replicas import Replicas
from dfc_model.theory.starts import draw_seed, start_profile
from dfc_tui.drawing.diagram_rows import CARS, LONGEST_CAR_ROW
from dfc_tui.simulation.features import symbol_of_change
from dfc_tui.simulation.history import History
from dfc_tui.simulation.load import Load, replica_count
from dfc_tui.simulation.observed_road import ObservedRoad
from dfc_tui.simulation.pace import PaceRule
from dfc_tui.simulation.scene import MOVE_BY_MOVE, Limits, Scene
from dfc_tui.simulation.shown_controls import ShownControls
from dfc_tui.simulation.speeds import Pace

_RUNS = itertools.count()


class SavedRoad(NamedTuple):
    replicas: Replicas
    mean_field: Floats | None


class Checkpoint(NamedTuple):
    scene: Scene
    seed: int
    saved: list[SavedRoad]


class Simulation:
    """A change that is refused raises InputError, and leaves everything as it was.

    Attributes:
        observed: The road, and then its twin if it has one.
        run_number: Tells each start from every other.
        rule: Sets the pace. Tell it of the `audience`.
        load: How the run keeps up with that pace.
        controls: Which parameters are on show.
    """

    def __init__(self, scene: Scene, limits: Limits, share: float = 1.0) -> None:
        self.limits = limits
        self.scene = scene
        self.share = share
        self.rule = PaceRule(limits.speed)
        self.controls = ShownControls(scene.parameters)
        self._owed_moves = 0.0
        self._ring_points: dict[Parameters, dict[float, float]] = {}
        self.apply(scene, restart=True)

    @property
    def parameters(self) -> Parameters:
        return self.scene.parameters

    @property
    def road(self) -> Road:
        return self.observed[0].road

    @property
    def history(self) -> History:
        return self.observed[0].history

    @property
    def time(self) -> float:
        """The picture's."""
        return self.road.time

    @property
    def pace(self) -> Pace:
        return self.rule.pace(self.scene, self.observed[0])

    @property
    def replicas(self) -> int:
        return self.observed[0].replicas.count

    @property
    def ring_points(self) -> dict[float, float]:
        """The current that this user has measured at each density, on rings like this one."""
        if not self.parameters.is_ring:
            return {}
        return self._ring_points.setdefault(self.parameters.replace(ring=0), {})

    # Changing the road

    def apply(self, scene: Scene, restart: bool = False, label: str = "") -> None:
        """The cars stay where they are, unless `restart`, a new length or a ring forbids it.

        A `label` names a switch, whose before and after are to be compared, in the margin.
        """
        self.limits.check(scene)
        old = self.scene
        is_another_road = scene.parameters.length != old.parameters.length
        is_another_road |= scene.parameters.is_ring != old.parameters.is_ring
        if restart or is_another_road:
            self._restart(scene)
        elif (scene.parameters, scene.replicas) != (old.parameters, old.replicas):
            self._retune(scene, label)
        elif (scene.speed, scene.view) != (old.speed, old.view):
            self.rule.end_comparison()
        self.scene = scene
        self.controls.follow(scene.parameters)
        if scene.twin != (len(self.observed) > 1):
            del self.observed[1:]
            if scene.twin:
                self.observed.append(self.observed[0].twin())
            self.rule.note_twin(self.observed)

    def update(self, restart: bool = False, **changes: Any) -> None:
        """Apply the present scene with some of its fields changed."""
        self.apply(self.scene.replace(**changes), restart)

    def use_share(self, share: float) -> None:
        """Keep this share of the usual replicas. Those that go come back with later changes."""
        self.share = share
        self._keep_replicas(replica_count(self.scene, share))

    def checkpoint(self) -> Checkpoint:
        for observed in self.observed:
            observed.catch_up()
        saved = [SavedRoad(each.replicas, each.history.mean_field) for each in self.observed]
        return Checkpoint(self.scene, self.seed, copy.deepcopy(saved))

    def restore(self, checkpoint: Checkpoint) -> None:
        self.scene = checkpoint.scene
        self.seed = checkpoint.seed
        self.controls.follow(self.parameters)
        first, *twins = copy.deepcopy(checkpoint.saved)
        main = ObservedRoad(first.replicas, first.mean_field, self.limits.rows)
        self._begin([main, *(main.beside(*twin) for twin in twins)])

    def follow(self, follow: bool) -> None:
        """Mark the next car to enter, or with False none."""
        for observed in self.observed:
            observed.road.follow_next_car(follow)
            observed.end_frame()

    def _restart(self, scene: Scene) -> None:
        seed = draw_seed() if scene.seed is None else scene.seed
        road = Road(scene.parameters, start=scene.start, seed=seed, engine=scene.engine)
        replicas = Replicas(road, replica_count(scene, self.share), scene.start, seed)
        mean_field = start_profile(scene.parameters, scene.start)
        self.seed = seed
        self._begin([ObservedRoad(replicas, mean_field, self.limits.rows)])

    def _begin(self, observed: list[ObservedRoad]) -> None:
        self.observed = observed
        self.run_number = next(_RUNS)
        self.load = Load(self.road.parameters.length)
        self.rule.note_start(observed)
        self._change = ""

    def _retune(self, scene: Scene, label: str) -> None:
        self._change = label or symbol_of_change(self.parameters, scene.parameters)
        kept_span = self.rule.span_to_compare(self.scene, self.observed[0]) if label else 0.0
        count = replica_count(scene, self.share)
        if scene.replicas == self.scene.replicas and not self.observed[0].replicas.is_waiting:
            # Replicas that were dropped come back by doubling, as the machine may still be busy.
            count = min(count, 2 * self.replicas)
        for observed in self.observed:
            observed.retune(scene.parameters, count)
        self.rule.note_change(self.observed, kept_span)

    def _let_replicas_join(self) -> None:
        if any([observed.let_replicas_join() for observed in self.observed]):  # noqa: C419
            self.rule.note_start(self.observed)

    def _keep_replicas(self, count: int) -> None:
        for observed in self.observed:
            if count < observed.replicas.count:
                observed.replicas.resize(count)

    # The clock

    def run(self, seconds: float, deadline: float = math.inf, max_rows: float = math.inf) -> None:
        """Simulate what `seconds` are worth at this speed, or give up at a monotonic deadline.

        Past `max_rows`, time goes into the next row, so the clock never waits for a screen.
        """
        self._let_replicas_join()
        pace = self.pace
        if pace.speed == MOVE_BY_MOVE:
            self.load.is_lagging = False
            self._make_single_moves(seconds, max_rows)
            return
        end = self.time + seconds * pace.speed + self.load.owed_time
        while max_rows >= 1 and (due := self._next_row_time(pace)) <= end + 1e-9:
            if not self._reach(due, deadline):
                break
            self._record()
            max_rows -= 1
        behind = 0.0 if self._reach(end, deadline) else end - self.time
        self._keep_replicas(self.load.replicas_to_keep(self.replicas, behind, pace.speed))
        self._end_frame(pace.speed * self.rule.audience.plots_lag)
        self.rule.observe(self.scene, self.observed, seconds, deadline)

    def step(self, deadline: float = math.inf) -> None:
        """One more row, cut short if it would pass the deadline."""
        pace = self.pace
        if pace.speed == MOVE_BY_MOVE:
            self._advance_to(None)
        else:
            self._reach(self._next_row_time(pace), deadline)
        self._record(is_one_move=pace.speed == MOVE_BY_MOVE)
        self._end_frame()
        self.rule.observe(self.scene, self.observed, seconds=0, deadline=-math.inf)

    def _make_single_moves(self, seconds: float, max_rows: float) -> None:
        self._owed_moves += seconds * self.rule.audience.rows_per_second
        due = int(self._owed_moves + 1e-9)
        for _ in range(int(min(due, max_rows))):
            self.step()
        self._owed_moves = max(0.0, self._owed_moves - due)

    def _next_row_time(self, pace: Pace) -> float:
        interval = min(pace.interval, LONGEST_CAR_ROW) if self.scene.view == CARS else pace.interval
        last = self.history.rows[-1].time
        if self.parameters.rules.discrete:
            return math.floor(last + 1e-9) + math.ceil(interval)
        return last + interval

    def _reach(self, moment: float, deadline: float) -> bool:
        return self.load.reach(self._advance_to, self.time, moment, deadline)

    def _advance_to(self, moment: float | None) -> None:
        self.observed[0].advance_to(moment)
        for twin in self.observed[1:]:
            twin.advance_to(self.time)

    def _record(self, is_one_move: bool = False) -> None:
        audience = self.rule.audience
        has_pixels = audience.has_pixels and audience.shows_sites
        for observed in self.observed:
            observed.is_compared = bool(self.rule.compared_span)
            observed.record(self._change, self.scene.view, is_one_move, has_pixels)
        self._change = ""

    def _end_frame(self, most_lag: float = 0.0) -> None:
        for observed in self.observed:
            observed.end_frame(most_lag)
        if self.observed[0].has_ring_point:
            current = self.history.average.estimates()["current"]
            self.ring_points[self.road.density] = current.mean or 0.0
