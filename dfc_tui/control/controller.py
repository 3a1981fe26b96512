"""The state of the live app, and the guards on every change to it.

What the keys do with it is in `steering.py` and `viewing.py`.
"""

import math
import time
from collections.abc import Sequence
from typing import Any

from dfc_model import InputError, Parameters
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO
from dfc_model.model.keywords import changed_names
from dfc_model.model.parameters import (
    ALPHA,
    SETTABLE,
    names_in,
    refuse_on_a_ring,
)
from dfc_model.model.parts import Part
from dfc_tui.control.guide import Guide
from dfc_tui.control.lesson_shelf import LessonShelf
from dfc_tui.control.prompt import Prompt
from dfc_tui.control.settings import AppSettings
from dfc_tui.control.view import View
from dfc_tui.drawing.diagram_rows import CARS
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.history import Snapshot
from dfc_tui.simulation.scene import Scene
from dfc_tui.simulation.simulation import Audience, Simulation

WORK_SECONDS = 0.03
"""The longest that simulating may keep the keys waiting."""
_FEWER_REPLICAS = "This computer is busy, so the picture averages fewer roads, and is noisier."
_LETTERS_A_SECOND = 25
_SECONDS_TO_NOTICE = 1.5
_LONGEST_NOTICE = 7.0


class Controller:
    """The app's state. A refusal is an InputError, and `message` shows while it is read.

    It opens the first of `lessons`, at the index `step`. Whoever holds it may set these:

    Attributes:
        guide: What leads through the lessons.
        banner: What the title bar says in place of the model's name.
        why_locked: Why the road may not be touched just now, if it may not.
        withheld: The parts of the screen that stay hidden, whatever the guide says.
        slide: Another's road, which is shown in place of this one.
        is_unseen: Whether nobody is looking, so that the road may rest.
        aside: A road that runs and is shown for a while, as this one waits. It cannot be changed.
    """

    def __init__(self, lessons: Sequence[Lesson], settings: AppSettings, step: int = 0) -> None:
        self.simulation = Simulation(lessons[0].scene, settings.limits, settings.rows_per_second)
        self.shelf = LessonShelf(lessons, self.simulation)
        self.guide: Guide = self.shelf
        self.banner = ""
        self.why_locked = ""
        self.withheld: tuple[str, ...] = ()
        self.slide: Snapshot | None = None
        self.is_unseen = False
        self.aside: Simulation | None = None
        self.view = View(lambda: self.shown, settings.theme, settings.saves_bytes)
        self._message = ""
        self._message_until = 0.0
        self.is_error = False
        self.prompt: Prompt | None = None
        self._is_own_machine = settings.is_own_machine
        self._selected = "beta"
        self._is_paused = False
        self._waits_for_a_change = False
        self.open_lesson(0, step)

    # What is on show

    @property
    def shown(self) -> Snapshot:
        return self.slide or (self.aside or self.simulation).snapshot()

    @property
    def parameters(self) -> Parameters:
        return self.shown.scene.parameters

    @property
    def is_paused(self) -> bool:
        return self._is_paused or self._waits_for_a_change

    @is_paused.setter
    def is_paused(self, is_paused: bool) -> None:
        self._is_paused = is_paused
        self._waits_for_a_change = False

    @property
    def is_still(self) -> bool:
        """Whether nothing will change until something is done."""
        is_held = self.is_paused and self.aside is None
        return self.is_unseen or (self.slide is None and (is_held or bool(self.why_locked)))

    @property
    def hidden(self) -> tuple[str, ...]:
        return self.guide.hidden + self.withheld

    @property
    def adjustable(self) -> list[str]:
        if self.why_locked or self.aside:
            return []
        return [name for name in self.shown.controls if name in self.shelf.controls]

    @property
    def selected(self) -> str:
        names = self.adjustable
        return self._selected if self._selected in names or not names else names[0]

    @property
    def message(self) -> str:
        return self._message if self.message_seconds > 0 else ""

    @property
    def message_seconds(self) -> float:
        """How much longer the message is on show."""
        return max(0.0, self._message_until - time.monotonic()) if self._message else 0.0

    def say(self, message: str, is_error: bool = False, stays: bool = False) -> None:
        """It gives way to the key hints once it has been read, unless it `stays` until a key.

        A refusal always stays, since its user may need to read it twice.
        """
        seconds = min(_SECONDS_TO_NOTICE + len(message) / _LETTERS_A_SECOND, _LONGEST_NOTICE)
        self._message = message
        self._message_until = math.inf if stays or is_error else time.monotonic() + seconds
        self.is_error = is_error

    def type(self, key: str, text: str) -> None:
        """A key for the open prompt."""
        prompt = self.prompt
        if prompt is None:
            return
        if key in ("enter", "escape"):
            self.prompt = None
        else:
            prompt.edit(key, text)
        if key == "enter" and prompt.text:
            prompt.accept(prompt.text)

    # Running

    def run(self, seconds: float, max_rows: float, work: float = WORK_SECONDS) -> None:
        """Simulate what `seconds` are worth, within `work` seconds of the clock."""
        if self.why_locked or self.is_unseen:
            return
        if self.aside is not None:
            self._run_aside(self.aside, seconds, max_rows, work)
        if self.is_paused or self.aside is not None:
            return
        simulation = self.simulation
        player = self.shelf.player
        self.view.viewport.rows_back = 0
        simulation.audience = Audience(
            shows_sites=self.view.shows_sites and simulation.scene.view in (AUTO, CARS),
            rows=self.view.visible_rows,
            least_speed=player.least_speed if player else 0,
            span=player.step.span if player else 0,
        )
        replicas_before = simulation.replicas
        simulation.run(seconds, time.monotonic() + work, max_rows)
        if simulation.replicas < replicas_before and self._is_own_machine and not self.message:
            self.say(_FEWER_REPLICAS)
        if self.guide.observe():
            self._waits_for_a_change = True
            self.say("The road waits for you. Space or a change lets it run on.")

    def set_aside(self, scene: Scene, span: float) -> None:
        """Show this scene in place of the user's road. With a `span`, it stops after that time."""
        self.aside = self.simulation.another(scene)
        self.aside.audience = Audience(span=span)

    def _run_aside(self, aside: Simulation, seconds: float, max_rows: float, work: float) -> None:
        view = self.view
        aside.audience = aside.audience._replace(
            shows_sites=view.shows_sites, rows=view.visible_rows
        )
        if not 0 < aside.audience.span <= aside.time:
            aside.run(seconds, time.monotonic() + work, max_rows)
        self.guide.observe()

    # Changing the road

    def require_free(self, *controls: str) -> None:
        """Refuse, unless the teacher and the lesson leave these controls to the user."""
        if self.why_locked:
            raise InputError(self.why_locked)
        if self.aside is not None:
            raise InputError("This road belongs to your teacher's question.")
        if all(name in self.shelf.controls for name in controls):
            return
        if not self.adjustable:
            raise InputError("This step leaves the road as it is.")
        free = " and ".join(SETTABLE[name].symbol for name in self.adjustable)
        raise InputError(f"This step uses only {free}.")

    def require_meaning(self, name: str) -> None:
        if self.parameters.is_ring:
            refuse_on_a_ring([name])
        if (
            name in (ALPHA, *names_in(Part.TWO_RATE_LAW), "rho_star", "length")
            and self.parameters.entry_rates
        ):
            raise InputError(
                Message("`{}` does not apply: a table sets this road's entry rate", name)
            )

    def select(self, name: str) -> None:
        self.require_free(name)
        self.require_meaning(name)
        if name in names_in(Part.FEEDBACK):  # a plain road shows it again
            self.simulation.keep_controls([name])
        self._selected = name

    def update(self, restart: bool = False, **changes: Any) -> None:
        """Change fields of the scene, as far as the lesson and the teacher allow."""
        self.apply(self.simulation.scene.replace(**changes), restart)

    def change(self, **values: object) -> None:
        """Set some of SETTABLE."""
        for name in values:
            self.require_meaning(name)
        self.apply(self.simulation.scene.with_values(values))

    def apply(self, new: Scene, restart: bool = False, label: str = "") -> None:
        """Go over to a new scene, if everything in which it differs is free to be changed.

        `label` marks the change in the diagram.
        """
        changed = changed_names(self.simulation.parameters, new.parameters)
        if "dynamics" in changed:
            changed = ["dynamics"]  # its own parameters come and go with it
        elif ALPHA in changed and ALPHA not in self.shelf.controls:
            changed = [*(name for name in changed if name != ALPHA), *names_in(Part.ALPHAS)]
        self.require_free(*changed)
        self.simulation.apply(new, restart, label)
        if changed or restart:
            self.stop_waiting()

    def stop_waiting(self) -> None:
        """A road that a lesson has paused runs on after any change."""
        self._waits_for_a_change = False

    # Lessons

    def open_lesson(self, number: int, step: int | None = None) -> None:
        self.guide.open(number, step)
        self.is_paused = False
        lesson = self.shelf.lessons[number]
        self.view.take(lesson.look)
        if not lesson.steps:
            self.say(": ".join(filter(None, (lesson.title, lesson.summary))))

    def turn_page(self, direction: int, skips: bool = False) -> None:
        self.say(self.guide.turn(direction, skips), stays=True)
        self.is_paused = False

    def reset_step(self) -> None:
        self.require_free()
        self.shelf.require_player().reset()
        self.is_paused = False

    def leave_lesson(self) -> None:
        self.say(self.guide.leave())
        self.stop_waiting()
