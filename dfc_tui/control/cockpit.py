"""The state of the live app, and the guards on every change to it.

What the keys do with it is in `steering.py` and `viewing.py`.
"""

import math
import time
from typing import Any

from dfc_model import InputError, Parameters
from dfc_model.basics.message import Message
from dfc_model.kernels.background import background_compiler
from dfc_model.model.keywords import changed_names
from dfc_model.model.parameters import ALPHA, SETTABLE, names_in, refuse_on_a_ring
from dfc_model.model.parts import Part
from dfc_tui.control.guide import Guide
from dfc_tui.control.prompt import Prompt
from dfc_tui.control.view import Subject, View
from dfc_tui.drawing.diagram_rows import CARS
from dfc_tui.frame.acts import Cue
from dfc_tui.frame.parts import Notice
from dfc_tui.simulation.scene import Scene
from dfc_tui.simulation.simulation import Simulation
from dfc_tui.simulation.speeds import Audience

WORK_SECONDS = 0.03
"""The longest that simulating may keep the keys waiting."""
_FEWER_REPLICAS = "This computer is busy, so the picture averages fewer roads, and is noisier."
_LETTERS_A_SECOND = 25
_SECONDS_TO_NOTICE = 1.5
_LONGEST_NOTICE = 7.0
_TYPING_SECONDS = 10.0


class Cockpit:
    """Where one user steers a road. It changes only by its methods, and a refusal is an InputError.

    It opens the first of the guide's lessons, at the index `step`.
    """

    def __init__(self, guide: Guide, step: int = 0) -> None:
        self._guide = guide
        self._compiler_failure = ""
        self._settings = guide.settings
        self._view = View(self._subject, guide.settings.theme, guide.settings.saves_bytes)
        self._rows_per_second = guide.settings.rows_per_second
        self._notice: Notice | None = None
        self._notice_until = 0.0
        self._prompt: Prompt | None = None
        self._prompted_on: object = None
        self._typed_at = 0.0
        self._selected = "beta"
        self._is_paused = False
        self._waits_for_a_change = False
        self.open_lesson(0, step)

    # What is on show

    @property
    def guide(self) -> Guide:
        return self._guide

    @property
    def view(self) -> View:
        return self._view

    @property
    def simulation(self) -> Simulation:
        """The user's own."""
        return self._guide.simulation

    @property
    def shown(self) -> Simulation:
        """The user's own, unless a teacher's question has brought its road along."""
        return self._guide.aside or self.simulation

    @property
    def parameters(self) -> Parameters:
        return self.shown.parameters

    @property
    def is_paused(self) -> bool:
        return self._is_paused or self._waits_for_a_change

    @property
    def is_still(self) -> bool:
        """Whether no road of its own will change until something is done."""
        guide = self._guide
        return bool(guide.why_locked) or (self.is_paused and guide.aside is None)

    @property
    def adjustable(self) -> list[str]:
        """The parameters that the user may change just now."""
        if self._guide.why_locked or self._guide.aside:
            return []
        return [name for name in self.simulation.controls.names if name in self._guide.controls]

    @property
    def selected(self) -> str:
        names = self.adjustable
        return self._selected if self._selected in names or not names else names[0]

    def _subject(self) -> Subject:
        if (slide := self._guide.slide) is not None:
            diagram = slide.diagram
            return Subject(diagram.length, slide.rows.edition, 0, diagram.insists_on_cars)
        shown = self.shown
        return Subject(
            length=shown.parameters.length,
            run=shown.run_number,
            kept_rows=len(shown.history.rows),
            insists_on_cars=shown.scene.view == CARS,
        )

    # Notices, and lines that are typed

    @property
    def notice(self) -> Notice | None:
        """Why the road is locked is said for as long as it is, unless there is newer word."""
        if self.notice_seconds > 0:
            return self._notice
        return Notice(self._guide.why_locked) if self._guide.why_locked else None

    @property
    def notice_seconds(self) -> float:
        """How much longer the notice is on show."""
        return max(0.0, self._notice_until - time.monotonic()) if self._notice else 0.0

    def say(
        self, text: str, is_error: bool = False, cue: Cue | None = None, stays: bool = False
    ) -> None:
        """Show a notice. It goes once it has been read, unless it `stays` until the next act.

        A refusal always stays, since its user may need to read it twice.
        """
        seconds = min(_SECONDS_TO_NOTICE + len(text) / _LETTERS_A_SECOND, _LONGEST_NOTICE)
        self._notice = Notice(text, is_error, cue) if text else None
        self._notice_until = math.inf if stays or is_error else time.monotonic() + seconds

    @property
    def prompt(self) -> Prompt | None:
        return self._prompt

    def ask(self, prompt: Prompt | None) -> None:
        """Open a prompt, or with None close the one that is open."""
        self._prompt = prompt
        self._prompted_on = self._guide.card_id
        self._typed_at = time.monotonic()

    @property
    def is_typing(self) -> bool:
        """Whether a prompt has had a key so lately that more are likely to follow."""
        return self._prompt is not None and time.monotonic() - self._typed_at < _TYPING_SECONDS

    def type(self, key: str, text: str) -> None:
        """A key for the open prompt."""
        prompt = self._prompt
        if prompt is None:
            return
        self._typed_at = time.monotonic()
        if key not in ("enter", "escape"):
            prompt.edit(key, text)
            return
        self._prompt = None
        if key == "escape" or not prompt.text:
            return
        if prompt.is_a_number and self._prompted_on != self._guide.card_id:
            raise InputError("That was typed for an earlier step, so it was not taken.")
        try:
            prompt.accept(prompt.text)
        except InputError as refusal:
            if str(refusal) == self._guide.why_locked:  # It waits for the end of the pause.
                self._prompt = prompt
            raise

    def reply(self, text: str) -> None:
        """A whole line for the open prompt. An empty one closes it."""
        if self._prompt is not None:
            self._prompt.text = ""
        self.type("paste", text)
        self.type("enter", "")

    # Running

    def pause(self, is_paused: bool = True) -> None:
        self._is_paused = is_paused
        self._waits_for_a_change = False

    def use_share(self, share: float, rows_per_second: float) -> None:
        """Go on with this share of the usual replicas, on a machine that others use too."""
        self._rows_per_second = rows_per_second
        self.simulation.use_share(share)

    def run(self, seconds: float, max_rows: float, work: float = WORK_SECONDS) -> None:
        """Simulate what `seconds` are worth, within `work` seconds of the clock."""
        if self.is_still:
            return
        shown = self.shown
        audience = self.tell_the_audience()
        self._view.viewport.rows_back = 0
        replicas_before = shown.replicas
        has_shown_its_span = shown is not self.simulation and 0 < audience.span <= shown.time
        if not has_shown_its_span:
            shown.run(seconds, time.monotonic() + work, max_rows)
        if shown.replicas < replicas_before and self._settings.is_own_machine and not self.notice:
            self.say(_FEWER_REPLICAS)
        if self._guide.observe():
            self._waits_for_a_change = True
            self.say("The road waits for you, or for a change.", cue=Cue("pause", "lets it run on"))

    def attend_to_the_compiler(self) -> None:
        """Start compiling what the road has asked for, and say once if that has failed."""
        if compiler := background_compiler():
            compiler.work()
            if compiler.failure != self._compiler_failure:
                self._compiler_failure = compiler.failure
                self.say(
                    f"The road runs slowly, and without replicas: {compiler.failure}", is_error=True
                )

    def tell_the_audience(self) -> Audience:
        """Bring the pace up to date with the window and the lesson."""
        window = self._view.window
        self.shown.rule.audience = Audience(
            shows_sites=self._view.shows_sites,
            rows=max(window.rows, 2),
            has_pixels=window.has_pixels,
            rows_per_second=self._rows_per_second,
            goal_speed=self._guide.goal_speed,
            span=self._guide.span,
            asked=self._guide.asked,
            plots_lag=self._settings.plots_lag,
        )
        return self.shown.rule.audience

    # Changing the road

    def require_free(self, *controls: str) -> None:
        """Refuse, unless the teacher and the lesson leave these controls to the user."""
        self._guide.require_unlocked()
        if all(name in self._guide.controls for name in controls):
            return
        if not self.adjustable:
            raise InputError("This step leaves the road as it is.")
        free = " and ".join(SETTABLE[name].symbol for name in self.adjustable)
        raise InputError(f"This step uses only {free}.")

    def require_meaning(self, name: str) -> None:
        """Refuse a parameter that this road has no use for."""
        if self.parameters.is_ring:
            refuse_on_a_ring([name])
        set_by_a_table = (ALPHA, *names_in(Part.TWO_RATE_LAW), "rho_star", "length")
        if name in set_by_a_table and self.parameters.entry_rates:
            raise InputError(
                Message("`{}` does not apply: a table sets this road's entry rate", name)
            )

    def select(self, name: str) -> None:
        self.require_free(name)
        self.require_meaning(name)
        if name in names_in(Part.FEEDBACK):  # a plain road shows it again
            self.simulation.controls.keep([name])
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

        `label` marks a switch in the diagram.
        """
        changed = changed_names(self.simulation.parameters, new.parameters)
        if "dynamics" in changed:
            changed = ["dynamics"]  # its own parameters come and go with it
        elif ALPHA in changed and ALPHA not in self._guide.controls:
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
        self._guide.open(number, step)
        self.pause(False)
        lesson = self._guide.lessons[number]
        self._view.take(lesson.look)
        if not lesson.steps:
            self.say(": ".join(filter(None, (lesson.title, lesson.summary))))

    def turn_page(self, direction: int, skips: bool = False) -> None:
        self._guide.turn(direction, skips)
        self.pause(False)

    def reset_step(self) -> None:
        self.require_free()
        self._guide.require_player().reset()
        self.pause(False)

    def leave_lesson(self) -> None:
        if notice := self._guide.leave():
            self.say(*notice)
        self.stop_waiting()
