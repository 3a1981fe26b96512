"""What a command was asked for: options over a preset, over a file, over the defaults."""

import dataclasses
import inspect
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import typer

from dfc_model import InputError, Parameters, preset
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO
from dfc_model.measuring.settings import SETTING_NAMES
from dfc_model.measuring.stored_run import StoredResult, load_result
from dfc_model.model.parameters import ALPHA, BOTH_ALPHAS, ENDS, KEYWORDS, meaningless_on_a_ring
from dfc_model.model.presets import Preset
from dfc_model.public import Progress
from dfc_tui.cli.messages import say
from dfc_tui.drawing.theme import Theme, detect_theme
from dfc_tui.lessons.files import read_lesson
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import AUTO_NUMBERS, SCENE_OPTIONS, Limits, Scene
from dfc_tui.text.wording import flag

T = TypeVar("T")
THEME_OPTIONS = ("palette", "colors", "background", "ascii", "blocks")


class Request:
    """`given` holds the options that were typed, and `stored` those that --from supplied."""

    def __init__(self, context: typer.Context) -> None:
        self.given: dict[str, Any] = {
            name.removesuffix("_"): value
            for name, value in context.params.items()
            if value is not None and value is not False and value not in ((), [])
        }
        self.stored: dict[str, Any] = {}
        self.varied: dict[str, float] = {}
        """A sweep's first point, which stands in for the values that the grid replaces."""
        self._has_read_options = False
        self._is_ring = False

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: self.given[name] for name in names if name in self.given}

    def refuse_all_but(self, *names: str, reason: str) -> None:
        for name in self.given:
            if name not in names:
                raise InputError(Message("`{}` has no meaning {}", name, reason))

    def note_unused(self, *names: str, reason: str) -> None:
        """For options that a release accepted, and that scripts may therefore pass."""
        for name in self.pick(*names):
            say(f"Warning: {flag(name)} is not used, since {reason}.")

    @cached_property
    def parameters(self) -> Parameters:
        road = self._parameters_over(self._stored_parameters())
        if not road.bottleneck_site and "bottleneck" not in self.varied:
            self.note_unused("bottleneck_at", reason="there is no --bottleneck")
        return road.without_ends() if self._is_ring else road

    def close_the_road(self) -> None:
        """A ring has no ends. Options for them are refused, and a file's values left behind."""
        self._is_ring = True
        refused = list(self.pick("preset", ALPHA, *ENDS))
        if refused:
            raise meaningless_on_a_ring(refused[0])

    def options(self, function: Callable[..., object]) -> dict[str, Any]:
        """The keywords of a function of the model, as they were typed or as the file has them."""
        names = list(inspect.signature(function).parameters)
        if "options" in names:
            names += SETTING_NAMES
        if not self._has_read_options and self._source is not None:
            self.stored = self._source.options_for(function.__name__)
        self._has_read_options = True
        stored = {name: self.stored[name] for name in names if name in self.stored}
        return stored | self.pick(*names)

    def work(self, function: Callable[..., T]) -> Callable[[Progress], T]:
        """A call of a function of the model, for this road and with these options."""
        options = self.options(function)
        if options.get("ring") is not None:
            self.close_the_road()
        if "progress" in inspect.signature(function).parameters:
            return lambda progress: function(self.parameters, progress=progress, **options)
        return lambda _: function(self.parameters, **options)

    def lesson(self, limits: Limits, base: Lesson | None = None) -> Lesson:
        """What the live app opens with."""
        if base is not None and "from" in self.given:
            raise InputError(Message("`from` and a lesson both set the scene: give one of them"))
        lesson = base or self._source or Lesson()
        chosen = {}
        if isinstance(lesson, StoredResult):
            chosen = lesson.options_for("spacetime")
            lesson = Lesson(scene=Scene(lesson.parameters))
        chosen |= self.given
        changes = {name: chosen[name] for name in SCENE_OPTIONS if chosen.get(name) is not None}
        changes |= {name: None for name in AUTO_NUMBERS if changes.get(name) == AUTO}
        parameters = self._parameters_over(lesson.scene.parameters)
        with self.naming_the_file(lesson.source):
            scene = lesson.scene.replace(parameters=parameters, **changes)
            if scene.ring is not None:
                self.close_the_road()
            look = lesson.look._replace(**self.pick("palette"))
            lesson = dataclasses.replace(lesson, scene=scene, look=look)
            lesson.check(limits)
        return lesson

    @contextmanager
    def naming_the_file(self, file: str = "") -> Iterator[None]:
        """A refused value that no option gave is the file's, and has no flag to blame."""
        file = file or str(self.given.get("from", ""))

        def renamed(name: str) -> str:
            if name in self.given or name in self.varied:
                return Message("`{}`", name)
            if name in BOTH_ALPHAS and ALPHA in self.given:
                return Message("`{}`", ALPHA)
            if name in Preset._fields and "preset" in self.given:
                return Message("{} (of `preset` {})", name, self.given["preset"])
            if file and name in (*KEYWORDS, "speed", *self.stored):
                return f"{name} (in {file})"
            return Message("`{}`", name)

        try:
            yield
        except InputError as error:
            raise type(error)(Message.of(error).worded(renamed)) from None

    @cached_property
    def theme(self) -> Theme:
        chosen = self.pick(*THEME_OPTIONS)
        if not sys.stdout.isatty():
            chosen.setdefault("colors", "none")
        return detect_theme(os.environ, sys.stdout.encoding, **chosen)

    @cached_property
    def _source(self) -> Lesson | StoredResult | None:
        path: Path | None = self.given.get("from")
        if path is None:
            return None
        return load_result(path) if path.suffix.lower() == ".json" else read_lesson(path)

    def _stored_parameters(self) -> Parameters:
        if self._source is None:
            return Parameters()
        if isinstance(self._source, Lesson):
            return self._source.scene.parameters
        return self._source.parameters

    def _parameters_over(self, base: Parameters) -> Parameters:
        """The road that the preset and the typed options make of `base`."""
        if "preset" in self.given:
            if base.entry_rates is not None:
                raise InputError(
                    Message("`preset` sets α± and cannot apply to a road with `entry_rates`")
                )
            base = preset(self.given["preset"], base)
        typed = self.pick(*KEYWORDS)
        try:
            return base.replace(**typed)
        except InputError:
            if not self.varied:
                raise
        # That road is no point of the grid, so it need not be a valid one.
        return base.replace(**typed | self.varied)
