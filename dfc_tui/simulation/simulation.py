"""The running simulation: a road, perhaps its twin, and their clock."""

import copy
import itertools
import math
import time
from collections.abc import Iterable
from typing import Any, NamedTuple

from dfc_model import Parameters, Road
from dfc_model.basics.arrays import Floats
from dfc_model.kernels.engines import LiveEngine
from dfc_model.live.replicas import Replicas, replicas_for_a_picture
from dfc_model.model.keywords import changed_names, stated_names
from dfc_model.model.parameters import SETTABLE, names_in
from dfc_model.model.parts import Part
from dfc_model.theory.starts import draw_seed, start_profile
from dfc_model.theory.time_scales import crossing_time
from dfc_tui.drawing.diagram_rows import AVERAGE, CARS, LONGEST_CAR_ROW
from dfc_tui.simulation.auto_speed import AUTO_ROWS_PER_SECOND, CAR_SPEED, AutoSpeed
from dfc_tui.simulation.comparison import Comparison
from dfc_tui.simulation.history import History, Snapshot
from dfc_tui.simulation.observed_road import ObservedRoad
from dfc_tui.simulation.scene import MOVE_BY_MOVE, Limits, Scene

ROWS_PER_SECOND = 20.0
_SLICE_SECONDS = (0.004, 0.04)  # between looks at the deadline; long slices are more efficient
_SLOWEST_RATE = 2e6  # sites × time units per second, until the true rate is known
_TRIAL_SLICES = 10
_ROWS_IN_A_PERIOD = 6
_MOST_OWED_SECONDS = 0.5
_KEEPABLE = names_in(Part.OPTIONAL & ~Part.RING | Part.ALPHAS)
_RUNS = itertools.count()


class SavedRoad(NamedTuple):
    replicas: Replicas
    mean_field: Floats | None


class Checkpoint(NamedTuple):
    scene: Scene
    seed: int
    saved: list[SavedRoad]


class Audience(NamedTuple):
    """What the screen and a lesson ask of the pace.

    Attributes:
        shows_sites: Whether each site in view has a pixel of its own.
        rows: How many rows the diagram has room for.
        least_speed: The automatic speed is at least this.
        span: The time that the diagram must hold, or 0.
    """

    shows_sites: bool = True
    rows: int = 24
    least_speed: float = 0.0
    span: float = 0.0


class Simulation:
    """A change that is refused raises InputError, and leaves everything as it was."""

    def __init__(
        self,
        scene: Scene,
        limits: Limits,
        rows_per_second: float = ROWS_PER_SECOND,
        share: float = 1.0,
    ) -> None:
        self.limits = limits
        self.scene = scene
        self.audience = Audience()
        self._rows_per_second = rows_per_second
        self._comparison: Comparison | None = None
        self._share = share
        self._owed_moves = 0.0
        self._owed_time = 0.0
        self._kept_controls: set[str] = set()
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
        return self.road.time

    @property
    def speed(self) -> float:
        if self._comparison is not None:
            return min(self._comparison.speed(self.audience.rows), self.limits.speed)
        return self.auto.speed if self.scene.speed is None else self.scene.speed

    @property
    def _pace(self) -> str:
        if self._comparison is not None:
            return "comparing"
        return self.auto.reason if self.scene.speed is None else ""

    @property
    def wants_numba(self) -> bool:
        """Whether the road is so far behind that loading Numba repays the seconds it takes."""
        is_far_behind = self.is_lagging and self._rate < self.speed / 2
        return (
            is_far_behind
            and self.road.engine == LiveEngine.PASSAGE
            and self._slices > _TRIAL_SLICES
        )

    @property
    def replicas(self) -> int:
        return self.observed[0].replicas.count

    @property
    def ring_points(self) -> dict[float, float]:
        if not self.parameters.is_ring:
            return {}
        return self._ring_points.setdefault(self.parameters.replace(ring=0), {})

    @property
    def span(self) -> float:
        """The time that the diagram is made to hold, or 0."""
        if self._comparison is not None:
            return self._comparison.interval * self.audience.rows
        if self.audience.span:
            return self.audience.span
        return self.auto.span if self.scene.speed is None else 0.0

    def snapshot(self) -> Snapshot:
        return Snapshot(
            scene=self.scene,
            seed=self.seed,
            run=self._run,
            histories=[observed.history for observed in self.observed],
            time=self.time,
            speed=self.speed,
            pace=self._pace,
            is_lagging=self.is_lagging,
            controls=self.scene.in_use(self._kept_controls),
            span=self.span,
            ring_points=self.ring_points,
        )

    def another(self, scene: Scene) -> "Simulation":
        return Simulation(scene, self.limits, self._rows_per_second, self._share)

    def use_share(self, share: float, rows_per_second: float) -> None:
        """Of the usual replicas. Those that it drops come back with later changes."""
        self._share = share
        self._rows_per_second = rows_per_second
        count = self._replica_count(self.scene)
        for observed in self.observed:
            if count < observed.replicas.count:
                observed.catch_up()
                observed.replicas.resize(count)

    def _replica_count(self, scene: Scene) -> int:
        usual = scene.replicas or replicas_for_a_picture(scene.parameters)
        return max(1, round(usual * self._share**2))

    def keep_controls(self, names: Iterable[str]) -> None:
        """Keep optional controls on show while they have no effect, as for a green light.

        Any parameter of the feedback keeps α− and α+ apart, even where they are equal.
        """
        wanted = set(names)
        if wanted & set(names_in(Part.FEEDBACK)) and not self.parameters.entry_rates:
            wanted |= set(names_in(Part.ALPHAS))
        self._kept_controls |= wanted & set(_KEEPABLE) & set(SETTABLE)

    def drop_controls(self, names: Iterable[str] = _KEEPABLE) -> None:
        self._kept_controls -= set(names)

    def apply(self, scene: Scene, restart: bool = False, label: str = "") -> None:
        """The cars stay where they are, unless `restart`, a new length or a ring forbids it.

        A `label` names a change that is made to be compared, in the diagram's margin.
        """
        self.limits.check(scene)
        old = self.scene
        is_another_road = scene.parameters.length != old.parameters.length
        is_another_road |= scene.parameters.is_ring != old.parameters.is_ring
        if restart or is_another_road:
            self._restart(scene)
        elif _what_runs(scene) != _what_runs(old):
            self._retune(scene, label)
        elif scene != old:
            self._end_comparison()
        self.scene = scene
        if scene.parameters.entry_rates:
            self.drop_controls(names_in(Part.ALPHAS))
        self.keep_controls(stated_names(scene.parameters))
        if scene.twin != (len(self.observed) > 1):
            del self.observed[1:]
            if scene.twin:
                self.observed.append(self.observed[0].twin())
            self.auto.note_change(self.time)

    def _restart(self, scene: Scene) -> None:
        seed = draw_seed() if scene.seed is None else scene.seed
        road = Road(scene.parameters, start=scene.start, seed=seed, engine=scene.engine)
        replicas = Replicas(road, self._replica_count(scene), scene.start, seed)
        mean_field = start_profile(scene.parameters, scene.start)
        self.seed = seed
        self._begin(ObservedRoad(replicas, mean_field, self.limits.rows))

    def _retune(self, scene: Scene, label: str) -> None:
        self._change = label or _symbol_of_change(self.parameters, scene.parameters)
        self.auto.note_change(self.time)
        count = self._replica_count(scene)
        if scene.replicas == self.scene.replicas:
            # Replicas that were dropped come back by doubling, as the machine may still be busy.
            count = min(count, 2 * self.replicas)
        for observed in self.observed:
            observed.retune(scene.parameters, count)
        if label and scene.speed is None and scene.view != CARS and not self.audience.span:
            self._begin_comparison()
        else:
            self._end_comparison()

    def _begin_comparison(self) -> None:
        self._comparison = Comparison(self._interval_to_compare())
        self._run = next(_RUNS)
        for observed in self.observed:
            observed.begin_comparison(self._comparison.interval, before=self.parameters)

    def _interval_to_compare(self) -> float:
        """The time in the rows on show, unless they could not hold what the change does."""
        rows = self.history.rows
        parameters = self.road.parameters
        present = rows[-1].time - rows[-2].time if len(rows) > 1 else 0.0
        if period := self.observed[0].visible_period:
            suitable = period / _ROWS_IN_A_PERIOD
            interval = present if suitable / 2 <= present <= suitable else suitable
        elif present > LONGEST_CAR_ROW and not crossing_time(parameters):
            interval = present
        else:
            interval = max(present, self.auto.interval_for(parameters, self.audience.rows))
        return math.ceil(interval) if parameters.rules.discrete else interval

    def _end_comparison(self) -> None:
        self._comparison = None
        for observed in self.observed:
            observed.end_comparison()

    def update(self, restart: bool = False, **changes: Any) -> None:
        """Apply the present scene with some of its fields changed."""
        self.apply(self.scene.replace(**changes), restart)

    def checkpoint(self) -> Checkpoint:
        for observed in self.observed:
            observed.catch_up()
        saved = [SavedRoad(each.replicas, each.history.mean_field) for each in self.observed]
        return Checkpoint(self.scene, self.seed, copy.deepcopy(saved))

    def restore(self, checkpoint: Checkpoint) -> None:
        self.scene = checkpoint.scene
        self.seed = checkpoint.seed
        main, *twins = copy.deepcopy(checkpoint.saved)
        self._begin(ObservedRoad(main.replicas, main.mean_field, self.limits.rows))
        for saved in twins:
            twin = ObservedRoad(
                saved.replicas, saved.mean_field, self.limits.rows, heeds_threshold=False
            )
            twin.history.row_count = self.history.row_count
            self.observed.append(twin)

    def follow(self, follow: bool) -> None:
        for observed in self.observed:
            observed.road.follow_next_car(follow)
            observed.end_frame()

    def run(self, seconds: float, deadline: float = math.inf, max_rows: float = math.inf) -> None:
        """Simulate what `seconds` are worth at this speed, or give up at a monotonic deadline.

        Past `max_rows`, time goes into the next row, so the clock never waits for a screen.
        """
        audience = self.audience
        self.auto.update(seconds, self.observed[0], audience.shows_sites, audience.least_speed)
        if self._comparison is not None:
            self._comparison.seconds += seconds
            if self._comparison.is_over:
                self._end_comparison()
        self.is_lagging = False
        if self.speed == MOVE_BY_MOVE:
            self._make_single_moves(seconds, max_rows)
            return
        end = self.time + seconds * self.speed + self._owed_time
        while max_rows >= 1:
            due = self._next_row_time()
            if due > end + 1e-9:
                break
            is_reached = self._reach(due, deadline)
            if not is_reached:
                break
            self._record()
            max_rows -= 1
        self.is_lagging = not self._reach(end, deadline)
        self._make_up_lost_time(end - self.time)
        self._end_frame()

    def _make_single_moves(self, seconds: float, max_rows: float) -> None:
        self._owed_moves += seconds * self._rows_per_second
        due = int(self._owed_moves + 1e-9)
        for _ in range(int(min(due, max_rows))):
            self.step()
        self._owed_moves = max(0.0, self._owed_moves - due)

    def _make_up_lost_time(self, behind: float) -> None:
        """While there are replicas, lost time is made up, and if it cannot be, they are halved."""
        was_behind = self._owed_time > 0
        self._owed_time = 0.0
        if not self.is_lagging or self.replicas == 1:
            return
        self.is_lagging = False
        most_owed = _MOST_OWED_SECONDS * self.speed
        self._owed_time = min(behind, most_owed)
        if was_behind and behind > most_owed / 2:
            half = self.replicas // 2
            for observed in self.observed:
                observed.replicas.resize(half)
            self._owed_time /= 2

    def _end_frame(self) -> None:
        for observed in self.observed:
            observed.end_frame()
        if self.observed[0].has_ring_point:
            current = self.history.average.estimates()["current"]
            self.ring_points[self.road.density] = current.mean or 0.0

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
        self.observed = [main]
        self._comparison = None
        self._run = next(_RUNS)
        self.auto = AutoSpeed(length, self.limits.speed)
        self.auto.note_change(self.time)
        self.is_lagging = False
        self._change = ""
        self._owed_time = 0.0
        self._rate = _SLOWEST_RATE / length  # time units per second of work
        self._slices = 0
        main.record("")

    def _next_row_time(self) -> float:
        """When the present row ends. That follows from the speed, or from a span to be held."""
        rows_per_second = self._rows_per_second
        if self.scene.speed is None and self.speed > CAR_SPEED:
            rows_per_second = min(rows_per_second, AUTO_ROWS_PER_SECOND)
        interval = self.speed / rows_per_second
        if self.span:
            interval = max(self.span / max(self.audience.rows, 2), interval / 2)
        if self._comparison is not None:
            interval = self._comparison.interval
        if self.scene.view == CARS:
            interval = min(interval, LONGEST_CAR_ROW)
        last = self.history.rows[-1].time
        if self.parameters.rules.discrete:
            return math.floor(last + 1e-9) + math.ceil(interval)
        return last + interval

    def _reach(self, moment: float, deadline: float) -> bool:
        """Advance in slices that fit before the deadline. False if it came first."""
        shortest, longest = _SLICE_SECONDS
        while self.time < moment:
            began = time.monotonic()
            if began > deadline - shortest:
                return False
            before = self.time
            stride = self._rate * min(max(deadline - began, shortest), longest)
            self._advance_to(min(moment, before + max(stride, 1)))
            took = time.monotonic() - began
            # A short slice that `moment` has cut off says little about the machine.
            if took > shortest or before + stride < moment:
                self._rate = min((self.time - before) / max(took, 1e-6), 2 * self._rate)
                self._slices += 1
        return True

    def _advance_to(self, moment: float | None) -> None:
        self.observed[0].advance_to(moment)
        for twin in self.observed[1:]:
            twin.advance_to(self.time)

    def _record(self, is_one_move: bool = False) -> None:
        for observed in self.observed:
            observed.record(self._change, self.scene.view == AVERAGE, is_one_move)
        self._change = ""


def _what_runs(scene: Scene) -> tuple[object, ...]:
    return scene.parameters, scene.replicas


def _symbol_of_change(before: Parameters, after: Parameters) -> str:
    names = changed_names(before, after)
    if not names:
        return ""
    is_one_change = len(names) == 1 or tuple(names) in map(
        names_in, (Part.BOTTLENECK, Part.DETECTOR)
    )
    return SETTABLE[names[0]].symbol if is_one_change and names[0] in SETTABLE else "new"
