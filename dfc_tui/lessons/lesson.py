"""What a lesson is. A scenario is a lesson without steps."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dfc_model import InputError
from dfc_model.model.errors import located_in
from dfc_model.model.parameters import PARAMETER_NAMES
from dfc_tui.simulation.scene import RING, Limits, Scene

FORMAT = 1
HIDEABLE = ("theory", "readings", "travel_time")
MAX_CHOICES = 5
SHARED_WITH_COMMANDS = ("start", "seed", "engine", "replicas", RING)
RESTART = "restart"
CONTROLS = (*PARAMETER_NAMES, RING, RESTART)
RING_POINTS = "points"
"""In a goal: at how many densities the student has measured a ring."""


@dataclass(frozen=True)
class Goal:
    """Met once all of it has been true for `hold` time units, after `first` has been.

    `ranges` bounds parameters and running averages, by name. `phases` are predicted ones. A ring's
    points count only if their densities lie so far `apart`.
    """

    phases: tuple[str, ...] = ()
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    hold: float = 200.0
    first: "Goal | None" = None
    hint: str = ""
    apart: float = 0.0

    @property
    def stages(self) -> list["Goal"]:
        return [self] if self.first is None else [self.first, self]


@dataclass(frozen=True)
class LessonStep:
    """`scene` is whole: what the file leaves out comes from the scenes before it.

    `hide` holds until the step is done, and `withhold` throughout it. Choices without an `answer`
    are a poll. `span` is the time that the diagram holds, or 0 to leave that to the speed. If the
    step `pauses`, the road waits whenever a stage of its goal is met, or without a goal
    whenever its span has passed.
    """

    text: str
    scene: Scene | None = None
    restarts: bool = False
    choices: tuple[str, ...] = ()
    answer: int | None = None
    goal: Goal | None = None
    explanation: str = ""
    hide: tuple[str, ...] = ()
    controls: tuple[str, ...] = CONTROLS
    withhold: tuple[str, ...] = ()
    span: float = 0.0
    pauses: bool = False

    @property
    def all_hidden(self) -> tuple[str, ...]:
        """What is hidden until the step is done."""
        return self.hide + self.withhold

    @property
    def is_task(self) -> bool:
        return bool(self.choices or self.goal)


@dataclass(frozen=True)
class Lesson:
    """`run_options` are those of SHARED_WITH_COMMANDS that the opening scene states."""

    title: str = ""
    summary: str = ""
    scene: Scene = field(default_factory=Scene)
    steps: tuple[LessonStep, ...] = ()
    run_options: Mapping[str, object] = field(default_factory=dict)
    name: str = field(default="", compare=False)
    source: str = field(default="", compare=False)
    """The teacher's file that it came from, if any."""
    garbled: tuple[str, ...] = field(default=(), compare=False)
    """A warning for each text in which TOML made a control character of a backslash."""

    def options_for(self, function: str) -> dict[str, object]:
        """What a function of the model can take from the opening scene."""
        names = {"spacetime": SHARED_WITH_COMMANDS, "ring": ("seed",)}.get(
            function, ("start", "seed")
        )
        if self.scene.ring is not None and function == "ring":
            return {"density": self.scene.ring, "start": self.scene.start, "seed": self.scene.seed}
        if self.scene.ring is not None and function != "spacetime":
            raise InputError(f"{self.source} is a ring, and {function} needs an open road")
        return {name: self.run_options[name] for name in names if name in self.run_options}

    def check(self, limits: Limits) -> None:
        limits.check(self.scene)
        for number, step in enumerate(self.steps, 1):
            with located_in(f"{self.source or self.name}, step {number}"):
                limits.check(step.scene or self.scene)
