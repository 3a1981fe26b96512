"""What a lesson is. A scenario is a lesson without steps."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from dfc_model.basics.errors import located_in
from dfc_model.loading.stored_run import StoredResult
from dfc_model.model.parameters import KEYWORDS
from dfc_model.storage.documents import ResultKind
from dfc_model.theory.phase_words import unsigned
from dfc_tui.lessons.question import Question
from dfc_tui.simulation.scene import Limits, Scene

FORMAT = 1
HIDEABLE = ("theory", "readings", "current", "travel_time", "diagram")
SHARED_WITH_COMMANDS = ("start", "seed", "engine", "replicas")
RESTART = "restart"
FEEDBACK_SWITCH = "feedback"
CONTROLS = (*KEYWORDS, RESTART, FEEDBACK_SWITCH)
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

    def allows_phase(self, phase: str | None) -> bool:
        """A phase without a sign, such as LD, stands for both LD- and LD+."""
        if not self.phases:
            return True
        return phase is not None and (phase in self.phases or unsigned(phase) in self.phases)

    @property
    def stages(self) -> list["Goal"]:
        return [self] if self.first is None else [self.first, self]


@dataclass(frozen=True)
class LessonStep:
    """`scene` is whole: what the file leaves out comes from the scenes before it.

    `hide` holds until the step is done, and `withhold` throughout it.
    `span` is the time that the diagram holds, or 0 to leave that to the speed. If the
    step `pauses`, the road waits whenever a stage of its goal is met, or without a goal
    whenever its span has passed.
    """

    text: str
    scene: Scene | None = None
    restarts: bool = False
    question: Question | None = None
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
        return bool(self.question or self.goal)


class Look(NamedTuple):
    """How a file wants its road to be seen. `sites` are the first and the last in view."""

    palette: str | None = None
    sites: tuple[int, int] | None = None


@dataclass(frozen=True)
class Lesson:
    """`run_options` are those of SHARED_WITH_COMMANDS that the opening scene states."""

    title: str = ""
    summary: str = ""
    scene: Scene = field(default_factory=Scene)
    steps: tuple[LessonStep, ...] = ()
    run_options: Mapping[str, object] = field(default_factory=dict)
    look: Look = field(default_factory=Look)
    name: str = field(default="", compare=False)
    source: str = field(default="", compare=False)
    """The teacher's file that it came from, if any."""
    text: str = field(default="", compare=False, repr=False)
    """That file's TOML, which a class keeps."""
    garbled: tuple[str, ...] = field(default=(), compare=False)
    """A warning for each text in which TOML made a control character of a backslash."""

    @property
    def stored(self) -> StoredResult:
        """The opening scene, as the commands read it."""
        return StoredResult(ResultKind.SPACETIME, self.scene.parameters, self.run_options)

    def check(self, limits: Limits) -> None:
        limits.check(self.scene)
        for number, step in enumerate(self.steps, 1):
            with located_in(f"{self.source or self.name}, step {number}"):
                limits.check(step.scene or self.scene)
