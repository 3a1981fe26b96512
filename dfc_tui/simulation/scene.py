"""What a simulation is set to, and how far its user may take it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from dfc_model import InputError, Parameters
from dfc_model.model.ranges import Range
from dfc_model.theory.starts import check_start
from dfc_tui.drawing.diagram_rows import AUTO_VIEW

MOVE_BY_MOVE = 0
SPEEDS = (MOVE_BY_MOVE, *(digit * 10**power for power in range(5) for digit in (2, 5, 10)))
"""In time units (or steps) per second."""
SPEED = Range(SPEEDS[0], SPEEDS[-1], whole=True)
AUTO_SPEED = "auto"


@dataclass(frozen=True)
class Scene:
    """A `speed` of None is the automatic one."""

    parameters: Parameters = field(default_factory=Parameters)
    start: str = "empty"
    speed: int | None = None
    twin: bool = False
    seed: int | None = None
    view: str = AUTO_VIEW
    engine: str = "auto"

    def __post_init__(self) -> None:
        check_start(self.parameters, self.start)


class Limits(NamedTuple):
    length: int = 10_000
    speed: int = SPEEDS[-1]
    place: str = "in the live app"

    def check(self, scene: Scene) -> None:
        lengths, speeds = Range(1, self.length, whole=True), Range(0, self.speed, whole=True)
        try:
            lengths.check("length", scene.parameters.length)
            speeds.check("speed", scene.speed or 0)
        except InputError as error:
            raise InputError(f"{self.place}, {error}") from None
