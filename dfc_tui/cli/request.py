"""What a command was asked for: options over a preset, over a file, over the defaults."""

import dataclasses
import os
import sys
from functools import cached_property
from pathlib import Path
from typing import Any

from dfc_model import Parameters, load_run, preset
from dfc_model.measuring.settings import Options
from dfc_model.measuring.stored_run import StoredRun
from dfc_model.model.parameters import PARAMETER_NAMES
from dfc_tui.drawing.look import Look, detect_look
from dfc_tui.lessons.files import read_lesson
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.session.scene import Scene


class Request:
    def __init__(self, given: dict[str, Any]) -> None:
        self.given = given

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
        source, names = self._source, names or tuple(Options.__annotations__)
        stored: Any = source.options if isinstance(source, StoredRun) else source.run_options
        return {name: stored[name] for name in names if name in stored} | self.pick(*names)

    def lesson(self, base: Lesson | None = None) -> Lesson:
        """What the live app opens with."""
        source = base or self._source
        lesson = source if isinstance(source, Lesson) else Lesson(scene=Scene(source.parameters))
        scene = dataclasses.replace(
            lesson.scene,
            parameters=self._parameters_over(lesson.scene.parameters),
            **self.pick("start", "speed", "twin", "seed"),
        )
        return dataclasses.replace(lesson, scene=scene)

    @cached_property
    def look(self) -> Look:
        chosen = self.pick("palette", "colors", "background", "ascii")
        if not sys.stdout.isatty():
            chosen.setdefault("colors", "none")
        return detect_look(os.environ, sys.stdout.encoding, **chosen)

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
