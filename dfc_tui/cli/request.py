"""What a command was asked for: options over a preset, over a file, over the defaults."""

import dataclasses
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import typer

from dfc_model import InputError, Parameters, load_run, preset
from dfc_model.measuring.settings import Options
from dfc_model.measuring.stored_run import StoredRun, load_ring_options
from dfc_model.model.parameters import PARAMETER_NAMES
from dfc_model.model.progress import Progress
from dfc_tui.drawing.theme import Theme, detect_theme
from dfc_tui.lessons.files import read_lesson
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import AUTO_SPEED, Limits, Scene
from dfc_tui.text.wording import ARGUMENT

T = TypeVar("T")
THEME_OPTIONS = ("palette", "colors", "background", "ascii", "blocks")
_MEASURE_OPTIONS = tuple(Options.__annotations__)
RUN_OPTIONS = (*_MEASURE_OPTIONS, "jobs")


class Request:
    def __init__(self, context: typer.Context) -> None:
        self.given: dict[str, Any] = {
            name.removesuffix("_"): value
            for name, value in context.params.items()
            if value is not None and value is not False and value not in ((), [])
        }

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: self.given[name] for name in names if name in self.given}

    @cached_property
    def parameters(self) -> Parameters:
        source = self._source
        return self._parameters_over(
            (source.scene if isinstance(source, Lesson) else source).parameters
        )

    def run_options(self, *names: str) -> dict[str, Any]:
        """The options of `measure`, or some of them, as given or as the file states them."""
        source, names = self._source, names or _MEASURE_OPTIONS
        stored: Any = source.options if isinstance(source, StoredRun) else source.run_options
        return {name: stored[name] for name in names if name in stored} | self.pick(*names)

    def ring_options(self) -> dict[str, Any]:
        """Only a stored ring lends its run; an open road's would not suit."""
        is_stored = isinstance(self._source, StoredRun)
        stored = load_ring_options(self.given["from"]) if is_stored else {}
        names = ("time", "warmup", "replicas", "seed", "engine")
        return stored | (self.run_options(*names) if stored else {}) | self.pick(*names, "start")

    def work(self, function: Callable[..., T], *names: str, **more: Any) -> Callable[[Progress], T]:
        """A function of the model, for this road and with those of `names` that were given."""
        options = more | self.pick(*names)
        return lambda progress: function(self.parameters, progress=progress, **options)

    def lesson(self, limits: Limits, base: Lesson | None = None) -> Lesson:
        """What the live app opens with."""
        source = base or self._source
        lesson = source if isinstance(source, Lesson) else Lesson(scene=Scene(source.parameters))
        chosen = self.pick("start", "speed", "twin", "seed", "view", "engine")
        if chosen.get("speed") == AUTO_SPEED:
            chosen["speed"] = None
        scene = dataclasses.replace(
            lesson.scene,
            parameters=self._parameters_over(lesson.scene.parameters),
            **chosen,
        )
        lesson = dataclasses.replace(lesson, scene=scene)
        with self.naming_the_file(lesson.source):
            lesson.check(limits)
        return lesson

    @contextmanager
    def naming_the_file(self, file: str = "") -> Iterator[None]:
        """A refused value that no option gave is the file's, and has no flag to blame."""

        def renamed(match: re.Match[str]) -> str:
            is_files = (
                match[1] in (*PARAMETER_NAMES, "speed", *stored) and match[1] not in self.given
            )
            return f"{match[1]} (in {file})" if is_files else match[0]

        file = file or str(self.given.get("from", ""))
        stored = self.run_options() if "from" in self.given else {}
        try:
            yield
        except InputError as error:
            raise (type(error)(ARGUMENT.sub(renamed, str(error))) if file else error) from None

    @cached_property
    def theme(self) -> Theme:
        chosen = self.pick(*THEME_OPTIONS)
        if not sys.stdout.isatty():
            chosen.setdefault("colors", "none")
        return detect_theme(os.environ, sys.stdout.encoding, **chosen)

    @cached_property
    def _source(self) -> Lesson | StoredRun:
        path: Path | None = self.given.get("from")
        if path is None:
            return Lesson()
        return load_run(path) if path.suffix.lower() == ".json" else read_lesson(path)

    def _parameters_over(self, base: Parameters) -> Parameters:
        if "preset" in self.given:
            base = preset(self.given["preset"], base)
        return base.replace(**self.pick(*PARAMETER_NAMES))
