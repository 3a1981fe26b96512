"""Everything that the live app shows, and every way to steer it."""

import dataclasses
import time
from collections.abc import Sequence
from typing import Any

from dfc_model import InputError, Parameters, preset
from dfc_model.dynamics.base.ring import EVEN, JAM
from dfc_model.model.parameters import BOTTLENECK, ENDS, PARAMETER_NAMES, TWO_RATE_LAW
from dfc_model.model.presets import PAPER_PANELS, PRESETS
from dfc_model.model.ranges import AUTO
from dfc_model.model.rules import DYNAMICS
from dfc_tui.control.increments import next_in, next_rung, stepped
from dfc_tui.control.lesson_shelf import LessonShelf
from dfc_tui.control.prompt import Prompt
from dfc_tui.control.settings import AppSettings
from dfc_tui.control.view import View
from dfc_tui.drawing.diagram_rows import CARS, VIEWS
from dfc_tui.lessons.card import Card
from dfc_tui.lessons.lesson import RESTART, Lesson
from dfc_tui.simulation.history import Snapshot
from dfc_tui.simulation.scene import ADJUSTABLE, RING, SPEEDS, Scene
from dfc_tui.simulation.simulation import ROWS_PER_SECOND, Simulation

WORK_SECONDS = 0.03
"""The longest that simulating may keep the keys waiting."""
_TO_KEEP_UP = "To keep its speed"
_FIRST_SHARPNESS, _FIRST_BOTTLENECK = 10, 0.3
_RING_RESTARTS = {"empty": EVEN, "full": JAM, "step": JAM, "predicted": EVEN}


class Controller:
    """The app's state. A refusal is an InputError, and `message` shows until the next key.

    It opens the first of `lessons`, at the index `step`.
    """

    banner = ""
    """What the title bar says in place of the model's name."""
    why_locked = ""
    """Why the road may not be touched just now, if it may not."""

    def __init__(self, lessons: Sequence[Lesson], settings: AppSettings, step: int = 0) -> None:
        self.simulation = Simulation(lessons[0].scene, settings.limits, settings.rows_per_second)
        self.shelf = LessonShelf(lessons, self.simulation)
        self.view = View(lambda: self.shown, settings.theme, settings.saves_bytes)
        self.message, self.is_error, self.is_paused = "", False, False
        self.prompt: Prompt | None = None
        self._selected = "beta"
        self.open_lesson(0, step)

    @property
    def shown(self) -> Snapshot:
        return self.simulation.snapshot()

    @property
    def parameters(self) -> Parameters:
        return self.shown.scene.parameters

    @property
    def is_still(self) -> bool:
        """Whether nothing will change until something is done."""
        return self.is_paused

    @property
    def hidden(self) -> tuple[str, ...]:
        return self.shelf.player.hidden if self.shelf.player else ()

    @property
    def adjustable(self) -> list[str]:
        names = () if self.why_locked else self.shelf.controls
        return [name for name in self.shown.controls if name in names]

    @property
    def selected(self) -> str:
        names = self.adjustable
        return self._selected if self._selected in names or not names else names[0]

    @property
    def asks_a_question(self) -> bool:
        return bool(self.shelf.player and self.shelf.player.step.choices)

    def card(self, next_key: str, corner: str) -> Card | None:
        return self.shelf.card(next_key, corner)

    def run(self, seconds: float, max_rows: float, work: float = WORK_SECONDS) -> None:
        if self.is_paused or self.why_locked:
            return
        simulation, player = self.simulation, self.shelf.player
        self.view.viewport.rows_back = 0
        simulation.shows_sites = self.view.shows_sites and simulation.scene.view in (AUTO, CARS)
        simulation.least_speed = player.least_speed if player else 0
        before = simulation.replicas
        simulation.run(seconds, time.monotonic() + work, max_rows)
        is_line_free = not self.message or self.message.startswith(_TO_KEEP_UP)
        if (count := simulation.replicas) < before and is_line_free:
            self.say(f"{_TO_KEEP_UP}, this machine now runs {count} of its {before} roads.")
        if player is not None:
            player.observe()

    def say(self, message: str, is_error: bool = False) -> None:
        self.message, self.is_error = message, is_error

    def require_free(self, *controls: str) -> None:
        if self.why_locked:
            raise InputError(self.why_locked)
        if any(name not in self.shelf.controls for name in controls):
            free = " and ".join(f"`{name}`" for name in self.adjustable)
            raise InputError(
                f"This step uses only {free}." if free else "This step leaves the road as it is."
            )

    def update(self, restart: bool = False, **changes: Any) -> None:
        """Change fields of the scene, as far as the lesson and the teacher allow."""
        self._apply(self.simulation.scene.replace(**changes), restart)

    def change(self, **values: object) -> None:
        """Set some of ADJUSTABLE."""
        for name in values:
            self._require_meaning(name)
        self._apply(self.simulation.scene.with_values(**values))

    def _apply(self, new: Scene, restart: bool = False) -> None:
        old = self.simulation.scene
        is_same = old.parameters.dynamics == new.parameters.dynamics
        names = (RING, *PARAMETER_NAMES) if is_same else ("dynamics",)
        self.require_free(*(name for name in names if old.value(name) != new.value(name)))
        self.simulation.apply(new, restart)

    def _require_meaning(self, name: str) -> None:
        if name in ENDS and self.shown.scene.ring is not None:
            raise InputError(f"`{name}` has no meaning on a ring")
        if name in (*TWO_RATE_LAW, "rho_star") and self.parameters.entry_rates:
            raise InputError(f"`{name}` does not apply: a table sets this road's entry rate")

    def select(self, name: str) -> None:
        self.require_free(name)
        self._require_meaning(name)
        self._selected = name

    def select_next(self, direction: int) -> None:
        self.require_free(self.selected)
        self._selected = next_in(self.adjustable, self.selected, direction)

    def nudge(self, name: str, direction: int) -> None:
        self.select(name)
        value = stepped(self.simulation.scene, name, direction)
        if value == self.simulation.scene.value(name):
            self.say(f"{ADJUSTABLE[name].symbol} goes no {'higher' if direction > 0 else 'lower'}.")
        self.change(**{name: value})

    def begin_typing(self) -> None:
        self.require_free(name := self.selected)
        allowed = self.simulation.scene.range_of(name)
        if name == "length":
            allowed = dataclasses.replace(allowed, high=self.simulation.limits.length)
        question = f"{ADJUSTABLE[name].symbol} ({allowed}) ="
        self.prompt = Prompt(
            question, lambda text: self.change(**{name: allowed.parse(name, text)})
        )

    def type(self, key: str, text: str) -> None:
        if (prompt := self.prompt) and key in ("enter", "escape"):
            self.prompt = None
            if key == "enter" and prompt.text:
                prompt.accept(prompt.text)
        elif prompt:
            prompt.edit(key, text)

    def press_digit(self, digit: int) -> None:
        """An answer while a question is asked, and otherwise a preset."""
        if self.asks_a_question:
            self.require_free()
            self.shelf.require_player().choose(digit)
        else:
            self.use_preset(list(PRESETS)[digit - 1])

    def use_preset(self, name: str) -> None:
        self.require_free(*PRESETS[name]._fields)
        self._require_meaning("alpha_minus")
        self.update(parameters=preset(name, self.parameters))
        source = f", the paper's Fig. 4{PAPER_PANELS[name]}" if name in PAPER_PANELS else ""
        self.say(
            f"Preset {name}{source}." + " It replaced the lesson's rates." * bool(self.shelf.player)
        )

    def next_dynamics(self) -> None:
        """Switch to the next dynamics that accepts this road."""
        name, refusals = self.parameters.dynamics, []
        while (name := next_in(list(DYNAMICS), name)) != self.parameters.dynamics:
            try:
                parameters = self.parameters.replace(dynamics=name)
            except InputError as refusal:
                refusals.append(refusal)
                continue
            self.update(parameters=parameters)
            passed = f" Passed over, since {refusals[0]}." if refusals else ""
            self.say(f"Dynamics: {parameters.rules.describe(parameters)}.{passed}".replace("`", ""))
            return
        raise refusals[0]

    def toggle_smooth(self) -> None:
        is_step = self.parameters.sharpness is None
        self.change(sharpness=_FIRST_SHARPNESS if is_step else None)
        self.select("sharpness")
        self.say("Smooth feedback: K sets how sharp." if is_step else "Feedback switches at ρ*.")

    def place_bottleneck(self, place: float) -> None:
        """Move the bottleneck, or make one if there is none. A green light stays green."""
        if "bottleneck" in self.shown.controls:
            self.change(bottleneck_at=place)
            return
        self.change(bottleneck=_FIRST_BOTTLENECK, bottleneck_at=place)
        self.select("bottleneck")
        self.say("A bottleneck: r is its hop rate, and x its place.")

    def move_bottleneck(self, direction: int) -> None:
        self.place_bottleneck(stepped(self.simulation.scene, "bottleneck_at", direction))

    def toggle_light(self) -> None:
        is_red = self.parameters.bottleneck == 0
        self.change(bottleneck=1 if is_red else 0)
        self.say(f"The light is {'green' if is_red else 'red'}.")

    def remove_bottleneck(self) -> None:
        self.change(bottleneck=1)
        self.simulation.revealed -= set(BOTTLENECK)

    def toggle_delay(self) -> None:
        self.change(delay=0 if (was_late := self.parameters.delay) else self.parameters.length)
        if was_late:
            self.simulation.revealed.discard("delay")
        else:
            self.select("delay")
        self.say("Control acts at once." if was_late else "Control now sees the density τ ago.")

    def toggle_ring(self) -> None:
        """A ring begins with the cars that the road had, or with 3 in 10 sites if it had few."""
        self.require_free(RING, RESTART)
        if self.simulation.scene.ring is None:
            density = round(self.simulation.road.density, 2)
            self.update(ring=density if density >= 0.05 else 0.3)
            self.select(RING)
        else:
            self.update(ring=None)

    def restart(self, start: str) -> None:
        self.require_free(RESTART)
        start = start if self.simulation.scene.ring is None else _RING_RESTARTS[start]
        self.update(start=start, restart=True)
        self.say(f"Restarted {start} with seed {self.simulation.seed}.")

    def toggle_pause(self) -> None:
        self.require_free()
        self.is_paused = not self.is_paused

    def step(self) -> None:
        self.require_free()
        self.is_paused, self.view.viewport.rows_back = True, 0
        self.simulation.step(time.monotonic() + WORK_SECONDS)

    def change_speed(self, direction: int) -> None:
        self.update(speed=next_rung(SPEEDS, self.simulation.speed, direction))

    def next_view(self) -> None:
        self.update(view=next_in(VIEWS, self.simulation.scene.view))
        self.say(f"View: {self.simulation.scene.view}.")

    def zoom(self, factor: float, around: float = 0.5) -> None:
        """Zoom the diagram. Down at single sites, the automatic speed slows for cars at once."""
        self.view.viewport.zoom(factor, around)
        if factor > 1 and self.view.shows_sites and not self.why_locked:
            self.simulation.auto.end_settling()
            scene = self.simulation.scene
            if (scene.speed or 0) > ROWS_PER_SECOND and scene.view == AUTO:
                self.say("Single cars show once you slow down.")

    def scroll_pages(self, pages: int) -> None:
        self.scroll_back(-pages * max(2, self.view.visible_rows // 4 * 2))

    def scroll_back(self, rows: int) -> None:
        self.require_free()
        self.is_paused = True
        self.view.scroll_back(rows)

    def toggle_twin(self) -> None:
        self.update(twin=not self.simulation.scene.twin)
        if self.simulation.scene.twin:
            self.say("The twin has the same random numbers, and keeps α− however full it gets.")

    def toggle_follow(self) -> None:
        self.require_free()
        self.simulation.follow(self.simulation.history.followed is None)

    def open_lesson(self, number: int, step: int | None = None) -> None:
        self.require_free()
        self.shelf.open(number, step)
        self.is_paused, lesson = False, self.shelf.lessons[number]
        self.view.show_all()
        if not lesson.steps:
            self.say(": ".join(filter(None, (lesson.title, lesson.summary))))

    def turn_page(self, direction: int, skips: bool = False) -> None:
        self.require_free()
        if not self.shelf.turn(direction, skips):
            self.say("The lesson is complete. The road is yours.")
        self.is_paused = False

    def reset_step(self) -> None:
        self.require_free()
        self.shelf.require_player().reset()
        self.is_paused = False

    def leave_lesson(self) -> None:
        self.require_free()
        self.shelf.close()

    def ask_for_name(self) -> None:
        raise InputError("Names, codes and hands are for a class, which dfc-tui serve opens.")

    def ask_for_code(self) -> None:
        self.ask_for_name()

    def toggle_hand(self) -> None:
        self.ask_for_name()
