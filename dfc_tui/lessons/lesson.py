"""What a lesson is. A scenario is a lesson without steps."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dfc_tui.simulation.scene import Limits, Scene

FORMAT = 1
MEASURED = ("density", "current", "travel_time", "plus_fraction")


@dataclass(frozen=True)
class Goal:
    """Met once all of it has been true for `hold` time units.

    `ranges` bounds parameters and running averages, by name. `phases` are predicted ones.
    """

    phases: tuple[str, ...] = ()
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    hold: float = 200.0


@dataclass(frozen=True)
class Step:
    """`scene` is whole: what the file leaves out comes from the scenes before it."""

    text: str
    scene: Scene | None = None
    restarts: bool = False
    choices: tuple[str, ...] = ()
    answer: int | None = None
    goal: Goal | None = None
    explanation: str = ""


@dataclass(frozen=True)
class Lesson:
    """`run_options` are the start and the seed, where the opening scene states them."""

    title: str = ""
    summary: str = ""
    scene: Scene = field(default_factory=Scene)
    steps: tuple[Step, ...] = ()
    run_options: Mapping[str, object] = field(default_factory=dict)

    def check(self, limits: Limits) -> None:
        for scene in (self.scene, *(step.scene for step in self.steps if step.scene)):
            limits.check(scene)
