"""Everything that the live app shows, and every way to steer it."""

import dataclasses
import time
from collections.abc import Sequence
from typing import TypeVar

from dfc_model import Parameters, preset
from dfc_model.model.dynamics_facts import DYNAMICS
from dfc_model.model.parameters import QUANTITIES
from dfc_model.model.presets import PAPER_PANELS, PRESETS
from dfc_model.model.ranges import Range
from dfc_tui.control.increments import next_rung, stepped
from dfc_tui.control.viewport import Viewport
from dfc_tui.drawing.diagram_rows import AUTO_VIEW, CARS, DENSITY, VIEWS
from dfc_tui.drawing.palettes import PALETTES
from dfc_tui.drawing.theme import BACKGROUNDS, BLOCKS, Theme
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.player import Player
from dfc_tui.simulation.history import Snapshot
from dfc_tui.simulation.scene import SPEEDS
from dfc_tui.simulation.simulation import ROWS_PER_SECOND, Simulation

WORK_SECONDS = 0.03
"""The longest that simulating may keep the keys waiting."""
_FIRST_SHARPNESS = 10
_LONGEST_VALUE = 24
Item = TypeVar("Item")


class Controller:
    """A method that refuses raises InputError. `message` is for the user, until the next key."""

    def __init__(self, simulation: Simulation, theme: Theme, is_sweeping: bool = False) -> None:
        self.simulation, self.theme, self.is_sweeping = simulation, theme, is_sweeping
        self.is_paused = False
        self.player: Player | None = None
        self.message, self.is_error = "", False
        self.typed: str | None = None
        """The value so far, while one is being typed."""
        self.pane_size = (50, 12)
        """The columns and lines of one road's diagram."""
        self.hidden: frozenset[str] = frozenset()
        self._selected = "beta"
        self._viewport, self._viewed = Viewport(self.parameters.length), -1

    @property
    def shown(self) -> Snapshot:
        return self.simulation.snapshot()

    @property
    def parameters(self) -> Parameters:
        return self.shown.scene.parameters

    @property
    def viewport(self) -> Viewport:
        shown = self.shown
        if self._viewport.length != shown.scene.parameters.length:
            self._viewport = Viewport(shown.scene.parameters.length)
        if not self.is_paused or self._viewed != shown.run:
            self._viewport.rows_back, self._viewed = 0, shown.run
        self._viewport.widest = self._pixels if shown.scene.view == CARS else self._viewport.length
        return self._viewport

    @property
    def _pixels(self) -> int:
        return self.pane_size[0] * self.theme.sites_per_column

    @property
    def _visible_rows(self) -> int:
        return self.pane_size[1] * self.theme.rows_per_line

    @property
    def adjustable(self) -> list[str]:
        return [name for name in QUANTITIES if getattr(self.parameters, name) is not None]

    @property
    def selected(self) -> str:
        return self._selected if self._selected in self.adjustable else "beta"

    def run(self, seconds: float, max_rows: float, work: float = WORK_SECONDS) -> None:
        if not self.is_paused:
            simulation = self.simulation
            simulation.shows_sites = (
                self.viewport.count <= self._pixels and simulation.scene.view != DENSITY
            )
            simulation.least_speed = self.player.least_speed if self.player else 0
            simulation.run(seconds, time.monotonic() + work, max_rows)
            if self.player is not None:
                self.player.observe()

    def say(self, message: str, is_error: bool = False) -> None:
        self.message, self.is_error = message, is_error

    def select(self, name: str) -> None:
        self._selected = name

    def select_next(self, direction: int) -> None:
        self._selected = _next(self.adjustable, self.selected, direction)

    def change(self, **values: object) -> None:
        self.simulation.update(parameters=self.parameters.replace(**values))

    def nudge(self, name: str, direction: int) -> None:
        self.select(name)
        value = stepped(self.parameters, name, direction)
        if value == getattr(self.parameters, name):
            self.say(f"{QUANTITIES[name].symbol} goes no {'higher' if direction > 0 else 'lower'}.")
        self.change(**{name: value})

    def range_of(self, name: str) -> Range:
        allowed, longest = self.parameters.range_of(name), self.simulation.limits.length
        return dataclasses.replace(allowed, high=longest) if name == "length" else allowed

    def begin_typing(self) -> None:
        self.typed = ""

    def type(self, key: str, text: str) -> None:
        name, typed = self.selected, self.typed or ""
        if key in ("enter", "escape"):
            self.typed = None
            if key == "enter" and typed:
                self.change(**{name: self.range_of(name).parse(name, typed)})
        else:
            kept = typed[:-1] if key == "backspace" else typed
            self.typed = (kept + "".join(filter(str.isprintable, text)))[:_LONGEST_VALUE]

    def press_digit(self, digit: int) -> None:
        """An answer while a lesson asks for one, and otherwise a preset."""
        if self.player is not None and self.player.step.choices:
            self.player.choose(digit)
        else:
            self.use_preset(list(PRESETS)[digit - 1])

    def use_preset(self, name: str) -> None:
        self.simulation.update(parameters=preset(name, self.parameters))
        source = f", the paper's Fig. 4{PAPER_PANELS[name]}" if name in PAPER_PANELS else ""
        self.say(f"Preset {name}{source}.")

    def next_dynamics(self) -> None:
        self.change(dynamics=_next(list(DYNAMICS), self.parameters.dynamics))
        self.say(f"Dynamics: {self.parameters.rules.describe(self.parameters)}.")

    def toggle_smooth(self) -> None:
        is_step = self.parameters.sharpness is None
        self.change(sharpness=_FIRST_SHARPNESS if is_step else None)
        self.select("sharpness")
        self.say("Smooth feedback: K sets how sharp." if is_step else "Feedback switches at ρ*.")

    def restart(self, start: str) -> None:
        self.simulation.update(start=start, restart=True)
        self.say(f"Restarted {start} with seed {self.simulation.seed}.")

    def toggle_pause(self) -> None:
        self.is_paused = not self.is_paused

    def step(self) -> None:
        self.is_paused, self.viewport.rows_back = True, 0
        self.simulation.step(time.monotonic() + WORK_SECONDS)

    def change_speed(self, direction: int) -> None:
        self.simulation.update(speed=next_rung(SPEEDS, self.simulation.speed, direction))

    def use_auto_speed(self) -> None:
        self.simulation.update(speed=None)

    def next_view(self) -> None:
        self.simulation.update(view=_next(VIEWS, self.simulation.scene.view))
        self.say(f"View: {self.simulation.scene.view}.")

    def next_blocks(self) -> None:
        self.theme = dataclasses.replace(self.theme, blocks=_next(BLOCKS, self.theme.blocks))
        self.say(f"Cars are drawn in {self.theme.blocks} blocks.")

    def zoom(self, factor: float, around: float = 0.5) -> None:
        """Whoever zooms down to single sites wants their cars now, settled or not."""
        self.viewport.zoom(factor, around)
        if factor > 1 and self.viewport.count <= self._pixels:
            self.simulation.auto.relax()
            if (
                self.shown.scene.speed or 0
            ) > ROWS_PER_SECOND and self.shown.scene.view == AUTO_VIEW:
                self.say("Single cars show once you slow down.")

    def scroll_pages(self, pages: int) -> None:
        self.scroll_back(-pages * max(2, self._visible_rows // 4 * 2))

    def scroll_back(self, rows: int) -> None:
        self.is_paused = True
        oldest = max(0, len(self.shown.roads[0].rows) - self._visible_rows)
        self.viewport.rows_back = min(max(self.viewport.rows_back + rows, 0), oldest)

    def show_all(self) -> None:
        self._viewport = Viewport(self.parameters.length)

    def toggle_twin(self) -> None:
        self.simulation.update(twin=not self.simulation.scene.twin)
        if self.simulation.scene.twin:
            self.say("The twin has the same random clocks, and keeps α− however full it gets.")

    def toggle_follow(self) -> None:
        self.simulation.follow(self.simulation.history.followed is None)

    def toggle_sweeping(self) -> None:
        self.is_sweeping = not self.is_sweeping
        self.say("Sweeping: new rows overwrite old ones." if self.is_sweeping else "Scrolling.")

    def next_palette(self) -> None:
        self.theme = dataclasses.replace(self.theme, palette=_next(PALETTES, self.theme.palette))
        self.say(f"Palette: {self.theme.palette}.")

    def toggle_background(self) -> None:
        background = _next(BACKGROUNDS, self.theme.background or BACKGROUNDS[0])
        self.theme = dataclasses.replace(self.theme, background=background)

    def open_lesson(self, lesson: Lesson) -> None:
        """A scenario has no steps to play, so it only shows its title."""
        lesson.check(self.simulation.limits)
        self.simulation.apply(lesson.scene, restart=True)
        self.player = Player(lesson, self.simulation) if lesson.steps else None
        self.is_paused = False
        self.show_all()
        if not lesson.steps:
            self.say(": ".join(filter(None, (lesson.title, lesson.summary))))

    def turn_page(self, direction: int) -> None:
        if self.player is None:
            return
        self.is_paused = False
        if not self.player.turn(direction):
            self.player = None
            self.say("The lesson is complete. The road is yours.")

    def leave_lesson(self) -> None:
        self.player = None


def _next(items: Sequence[Item], item: Item, direction: int = 1) -> Item:
    return items[(items.index(item) + direction) % len(items)]
