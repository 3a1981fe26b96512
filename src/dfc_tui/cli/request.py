"""What a command was asked for: options over a preset, over a file, over the defaults."""

import dataclasses
import os
import sys
from functools import cached_property
from pathlib import Path
from typing import Any

from dfc_model import Parameters, load_run, preset
from dfc_model.measuring.settings import Options
from dfc_model.parameters import PARAMETER_NAMES
from dfc_model.stored import StoredRun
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

    def run_options(self) -> dict[str, Any]:
        """A JSON result lends all its run options. A scenario's start and seed are the app's."""
        stored = self._source.options if isinstance(self._source, StoredRun) else {}
        return {**stored, **self.pick(*Options.__annotations__)}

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

    def scene_options(self) -> dict[str, Any]:
        """The start and the seed, for a command that runs one road."""
        source = self._source
        stored = (
            self.run_options()
            if isinstance(source, StoredRun)
            else dataclasses.asdict(source.scene)
        )
        kept = {name: stored.get(name) for name in ("start", "seed") if "from" in self.given}
        return kept | self.pick("start", "seed")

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
