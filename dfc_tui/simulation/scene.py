"""What a simulation is set to, and how far its user may take it."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from dfc_model import InputError, Parameters, Prediction
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO, Range
from dfc_model.live.replicas import REPLICAS, check_replicas
from dfc_model.live.road import resolve_live_engine
from dfc_model.model.ends import EVEN, RING_STARTS
from dfc_model.model.keywords import read_keywords
from dfc_model.model.parameters import RING
from dfc_model.model.parts import Part
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_model.theory.starts import check_start, start_fits
from dfc_tui.simulation.setting_aside import opened

MOVE_BY_MOVE = 0
SPEEDS = (MOVE_BY_MOVE, *(digit * 10**power for power in range(5) for digit in (2, 5, 10)))
"""In time units (or steps) per second."""
SPEED = Range(SPEEDS[0], SPEEDS[-1], whole=True)
AUTO_NUMBERS = {"speed": SPEED, "replicas": REPLICAS}
"""The numbers of a Scene that may be left to the app, with their ranges."""


@dataclass(frozen=True)
class Scene:
    """A `speed` or `replicas` of None is the automatic one.

    A ring remembers the road as it was `when_open`. `when_switched` is the road as it was when the
    feedback was last turned off or on.
    """

    parameters: Parameters = field(default_factory=Parameters)
    start: str = "empty"
    speed: int | None = None
    twin: bool = False
    seed: int | None = None
    view: str = AUTO
    engine: str = AUTO
    replicas: int | None = None
    when_open: Parameters | None = None
    when_switched: Parameters | None = None

    def __post_init__(self) -> None:
        is_ring = self.parameters.is_ring
        if self.start in RING_STARTS and not is_ring:
            raise InputError(Message("`start` {} is for a `ring`", self.start))
        check_start(self.parameters, self.start)
        resolve_live_engine(self.engine, self.parameters)
        if self.twin and is_ring:
            raise InputError(Message("a `twin` does without control, and a `ring` has none"))

    def replace(self, **changes: Any) -> "Scene":
        """A start, an engine or a twin that no longer fits gives way, unless it is stated."""
        parameters = changes.get("parameters", self.parameters)
        usual: dict[str, Any] = {"start": EVEN if parameters.is_ring else Scene.start}
        if parameters.is_ring != self.parameters.is_ring:
            when_open = self.parameters if self.parameters.stated_in(Part.OPEN_ENDS) else None
            changes = usual | {"engine": AUTO, "twin": False, "when_open": when_open} | changes
        elif not start_fits(parameters, self.start):
            changes = usual | changes
        return dataclasses.replace(self, **changes)

    @property
    def prediction(self) -> Prediction | None:
        return PHASE_THEORY.answer_if_any(self.parameters)

    def with_values(self, values: Mapping[str, Any], **changes: Any) -> "Scene":
        """With these keywords for its road, and these `changes`. A ring opens to its old ends."""
        base = self.parameters
        if base.is_ring and values.get(RING, base.ring) is None:
            base = opened(base, self.when_open).parameters
        return self.replace(parameters=read_keywords(values, base), **changes)


SET_ASIDE = ("when_open", "when_switched")
SCENE_OPTIONS = tuple(f.name for f in fields(Scene) if f.name not in ("parameters", *SET_ASIDE))


class Limits(NamedTuple):
    """`sites` caps the sites of all the replicas together, and so their memory."""

    length: int = 10_000
    speed: int = SPEEDS[-1]
    sites: int = 1_000_000
    place: str = "in the live app"
    rows: int = 3000
    """Of the diagram's past, which are kept to scroll back through."""

    def check(self, scene: Scene) -> None:
        lengths = Range(1, self.length, whole=True)
        speeds = Range(0, self.speed, whole=True)
        try:
            lengths.check("length", scene.parameters.length)
            speeds.check("speed", scene.speed or 0)
            check_replicas(scene.replicas or 1, scene.parameters.length, self.sites)
        except InputError as error:
            raise InputError(Message("{}, {}", self.place, error)) from None
