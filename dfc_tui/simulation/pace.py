"""The one rule for the pace.

Single cars are the picture. The road is fast-forwarded while its profile is visibly on its way,
and shown in time-lapse for as long as single cars could not show what it does.
"""

from collections.abc import Sequence

from dfc_model.basics.ranges import AUTO
from dfc_tui.drawing.diagram_rows import CARS
from dfc_tui.simulation import speeds
from dfc_tui.simulation.observed_road import ObservedRoad
from dfc_tui.simulation.scene import Scene
from dfc_tui.simulation.settling import Settling
from dfc_tui.simulation.speeds import Audience, Comparison, Pace, Reason

_LONGEST_FAST_FORWARD = 8.0  # seconds, after the last change
_FOR_A_QUESTION = 10  # × L time units a second
_COPIES_ARE_FASTER = 1.5  # than a fast-forward, which makes up for their long chunks


class PaceRule:
    """Sets the pace of one road and its twin. Whoever shows them keeps `audience` up to date."""

    def __init__(self, top_speed: float) -> None:
        self.audience = Audience()
        self._top_speed = top_speed
        self._settlings: list[Settling] = []
        self._comparison: Comparison | None = None
        self._keeps_cars = False
        self._seconds_forwarded = 0.0

    @property
    def is_on_its_way(self) -> bool:
        return any(settling.is_on_its_way for settling in self._settlings)

    @property
    def compared_span(self) -> float:
        """The time in the diagram while it compares before and after a switch, or else 0."""
        return self._comparison.span if self._comparison else 0.0

    def pace(self, scene: Scene, observed: ObservedRoad) -> Pace:
        if scene.speed is not None:
            return speeds.by_hand(scene.speed, self.audience)
        pace = self._automatic_pace(scene, observed)
        return pace._replace(speed=min(pace.speed, self._top_speed))

    def _automatic_pace(self, scene: Scene, observed: ObservedRoad) -> Pace:
        """A lesson's span and a choice of the cars come first, and then what the road does."""
        audience = self.audience
        parameters = observed.road.parameters
        if observed.replicas.is_waiting:  # A fast-forward would pass with no replicas to show it.
            return speeds.for_cars(audience)
        if audience.span:
            return speeds.for_a_span(audience)
        if scene.view == CARS:
            return speeds.for_cars(audience)
        if self._comparison is not None:
            return self._comparison.pace(audience)
        if lapse := speeds.for_a_moving_shock(parameters, observed.history.period, audience):
            return lapse
        shows_cars = audience.shows_sites and scene.view == AUTO
        if self.is_on_its_way and not (shows_cars and self._keeps_cars):
            return speeds.fast(parameters, audience, Reason.FAST_FORWARD)
        if shows_cars:
            return speeds.for_cars(audience)
        return speeds.fast(parameters, audience, Reason.TIME_LAPSE)

    # What the user does

    def note_start(self, roads: Sequence[ObservedRoad]) -> None:
        self._settlings = [Settling() for _ in roads]
        self.note_change(roads)

    def note_change(self, roads: Sequence[ObservedRoad], kept_span: float = 0.0) -> None:
        """With a `kept_span`, the diagram goes on holding that time, unless the shock moves now."""
        is_compared = kept_span and not roads[0].shock_moves
        self._comparison = Comparison(kept_span) if is_compared else None
        self._keeps_cars = False
        self._seconds_forwarded = 0.0
        for settling, observed in zip(self._settlings, roads, strict=True):
            _begin(settling, observed)

    def note_twin(self, roads: Sequence[ObservedRoad]) -> None:
        """The twin has come or gone."""
        del self._settlings[1:]
        self._seconds_forwarded = 0.0
        for twin in roads[1:]:
            self._settlings.append(Settling())
            _begin(self._settlings[-1], twin)

    def span_to_compare(self, scene: Scene, observed: ObservedRoad) -> float:
        """The time that the diagram holds now, if that is to show a shock's movement, or else 0."""
        pace = self.pace(scene, observed)
        is_for_the_shock = observed.shock_moves or self._comparison is not None
        if pace.reason == Reason.TIME_LAPSE and is_for_the_shock:
            return pace.interval * self.audience.rows
        return 0.0

    def end_comparison(self) -> None:
        self._comparison = None

    def keep_cars(self) -> None:
        """Let no fast-forward take the cars away before the next change."""
        self._keeps_cars = True

    # As the road runs

    def observe(
        self, scene: Scene, roads: Sequence[ObservedRoad], seconds: float, deadline: float
    ) -> None:
        """Call this after each tick. Copies may use what is left until the monotonic deadline."""
        pace = self.pace(scene, roads[0])
        roads[0].history.asked = self.audience.asked
        if self._comparison is not None:
            self._comparison.seconds += seconds
        if pace.reason == Reason.FAST_FORWARD:
            self._seconds_forwarded += seconds
        ahead = seconds * self._speed_of_copies(pace, roads)
        for settling, observed in zip(self._settlings, roads, strict=True):
            history = observed.history
            settling.observe(observed.road.time, history.profile, history.average.count)
            if self._seconds_forwarded > _LONGEST_FAST_FORWARD:
                settling.give_up(history.profile)
            if ahead and (profile := observed.read_ahead(ahead, deadline)) is not None:
                settling.compare(history.profile, observed.readings_time, profile)

    def _speed_of_copies(self, pace: Pace, roads: Sequence[ObservedRoad]) -> float:
        """The speed of the unseen copies. They run only if the picture holds the readings up."""
        audience = self.audience
        if pace.reason == Reason.FAST_FORWARD or audience.span or roads[0].replicas.is_waiting:
            return 0.0
        if audience.asked and roads[0].history.average.is_measured and roads[0].awaits_readings:
            return min(_FOR_A_QUESTION * roads[0].road.parameters.length, self._top_speed)
        if pace.reason is None:
            return 0.0
        is_awaited = not self.is_on_its_way and any(road.awaits_readings for road in roads)
        if not (is_awaited or audience.goal_speed):
            return 0.0
        usual = _COPIES_ARE_FASTER * speeds.fast_speed(roads[0].road.parameters)
        if pace.speed * _COPIES_ARE_FASTER >= max(usual, audience.goal_speed):
            return 0.0
        return min(max(usual, audience.goal_speed), self._top_speed)


def _begin(settling: Settling, observed: ObservedRoad) -> None:
    history = observed.history
    settling.begin(history.parameters, observed.road.time, history.profile, history.average.count)
