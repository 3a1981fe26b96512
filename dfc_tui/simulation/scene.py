"""What a simulation is set to, and how far its user may take it."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from dfc_model import InputError, Parameters, Prediction
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO, UNIT, Range
from dfc_model.dynamics.base.ring import EVEN, RING_STARTS
from dfc_model.live.replicas import REPLICAS, check_replicas
from dfc_model.live.road import check_ring_start, resolve_live_engine
from dfc_model.model.parameters import ALPHA, BOTH_ALPHAS, ENDS, FEEDBACK, SETTABLE, Quantity
from dfc_model.theory.prediction import prediction_if_any
from dfc_model.theory.starts import check_start, default_start, has_given_cars
from dfc_tui.drawing.diagram_rows import has_regimes

_RING_SITES = 4000  # a ring is a Road of its own, whose random numbers take as much memory
MOVE_BY_MOVE = 0
SPEEDS = (MOVE_BY_MOVE, *(digit * 10**power for power in range(5) for digit in (2, 5, 10)))
"""In time units (or steps) per second."""
SPEED = Range(SPEEDS[0], SPEEDS[-1], whole=True)
RING = "ring"
ADJUSTABLE = {RING: Quantity("ρ", "Density of the ring", UNIT, 0.01), **SETTABLE}
AUTO_NUMBERS = {"speed": SPEED, "replicas": REPLICAS}
"""The numbers of a Scene that may be left to the app, with their ranges."""


@dataclass(frozen=True)
class Scene:
    """A `speed` or `replicas` of None is the automatic one, and a `ring` is its density.

    A ring keeps the parameters of the ends, unused, for when it is opened again.
    """

    parameters: Parameters = field(default_factory=Parameters)
    start: str = "empty"
    speed: int | None = None
    twin: bool = False
    seed: int | None = None
    view: str = AUTO
    engine: str = AUTO
    replicas: int | None = None
    ring: float | None = None

    def __post_init__(self) -> None:
        if self.ring is None:
            if self.start in RING_STARTS:
                raise InputError(Message("`start` {} is for a `ring`", self.start))
            check_start(self.parameters, self.start)
        else:
            check_ring_start(self.parameters, self.ring, self.start)
            resolve_live_engine(self.engine, self.parameters, self.ring)
            if self.twin:
                raise InputError(Message("a `twin` does without control, and a `ring` has none"))

    def replace(self, **changes: Any) -> "Scene":
        """A start, an engine or a twin that no longer fits gives way, unless it is stated."""
        ring = changes.get("ring", self.ring)
        road = changes.get("parameters", self.parameters)
        usual_start = Scene.start if ring is None else EVEN
        has_other_cars = ring != self.ring or road.length != self.parameters.length
        if (ring is None) != (self.ring is None):
            changes = {"start": usual_start, "engine": AUTO, "twin": False} | changes
        elif has_given_cars(self.start) and has_other_cars:
            changes.setdefault("start", usual_start)
        elif self.start == "predicted":
            changes.setdefault("start", default_start(road))
        return dataclasses.replace(self, **changes)

    @property
    def prediction(self) -> Prediction | None:
        return prediction_if_any(self.parameters) if self.ring is None else None

    @property
    def has_regimes(self) -> bool:
        """Whether cars differ by the rate that they entered under."""
        return has_regimes(self.parameters, is_ring=self.ring is not None)

    def value(self, name: str) -> Any:
        """The value of one of ADJUSTABLE."""
        return self.ring if name == RING else getattr(self.parameters, name)

    def range_of(self, name: str) -> Range:
        return UNIT if name == RING else self.parameters.range_of(name)

    def with_values(self, **values: Any) -> "Scene":
        ring = values.pop(RING, self.ring)
        return self.replace(parameters=self.parameters.replace(**values), ring=ring)

    def in_use(self, kept: Iterable[str] = ()) -> list[str]:
        """The names among ADJUSTABLE that act on this road, or that are `kept` on show.

        A plain road has α in place of the feedback's parameters, unless both rates are kept.
        """
        names = {*self.parameters.in_use, *kept} - {ALPHA}
        if self.ring is not None:
            names = names - set(ENDS) | {RING}
        elif not self.parameters.has_feedback and not set(BOTH_ALPHAS) <= set(kept):
            names = names - set(FEEDBACK) | {ALPHA}
        return [name for name in ADJUSTABLE if name in names]


SCENE_OPTIONS = tuple(each.name for each in fields(Scene) if each.name != "parameters")


class Limits(NamedTuple):
    """`sites` caps the sites of all the replicas together, and so their memory."""

    length: int = 10_000
    speed: int = SPEEDS[-1]
    sites: int = 1_000_000
    place: str = "in the live app"

    def check(self, scene: Scene) -> None:
        lengths = Range(1, self.length, whole=True)
        speeds = Range(0, self.speed, whole=True)
        try:
            lengths.check("length", scene.parameters.length)
            speeds.check("speed", scene.speed or 0)
            least = 1 if scene.ring is None else _RING_SITES
            check_replicas(scene.replicas or 1, max(scene.parameters.length, least), self.sites)
        except InputError as error:
            raise InputError(Message("{}, {}", self.place, error)) from None


def with_feedback_switched(road: Parameters, other: Parameters | None) -> Parameters:
    """Turn the feedback off or on. `other` is the road as it was before the last such switch.

    The first time, a road keeps α− as its α, or takes the paper's rates.
    """
    if road.has_feedback:
        plain = road.without_feedback()
        if other is None or other.has_feedback:
            return plain
        return plain.replace(alpha=other.alpha)
    if other is None or not other.has_feedback:
        other = Parameters()
    if other.entry_rates is not None:
        return road.replace(entry_rates=other.entry_rates, delay=other.delay)
    names = [name for name in FEEDBACK if name != "rho_star"]  # which the plain road has kept
    return road.replace(**{name: getattr(other, name) for name in names})
