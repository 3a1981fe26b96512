"""What a command was asked for: options over a preset, over a file, over the defaults."""

import dataclasses
import inspect
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any, Generic, TypeVar

import typer

from dfc_model import InputError, Parameters
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO
from dfc_model.loading.stored_run import StoredResult, how_to_repeat
from dfc_model.measuring.settings import SETTING_NAMES
from dfc_model.model.keywords import ROAD_KEYS, read_keywords
from dfc_model.model.parameters import ALPHA, KEYWORDS, names_in
from dfc_model.model.parts import Part
from dfc_model.model.presets import Preset
from dfc_model.public import Progress
from dfc_model.storage.documents import ResultKind
from dfc_model.studies.rings.run import STARTS_OF_A_STUDY
from dfc_model.studies.sweeps.grid import Axes, first_point
from dfc_model.theory.starts import BOTH, has_given_cars, start_fits
from dfc_tui.cli.messages import say
from dfc_tui.drawing.theme import Theme, detect_theme
from dfc_tui.lessons.files import read_lesson
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import AUTO_NUMBERS, SCENE_OPTIONS, Limits, Scene
from dfc_tui.text.wording import flag

T = TypeVar("T")

THEME_OPTIONS = ("palette", "colors", "background", "ascii", "blocks")


@dataclass(frozen=True)
class Work(Generic[T]):
    """A call of a function of the model, which waits for a way to show its progress."""

    function: Callable[..., T]
    parameters: Parameters
    options: Mapping[str, Any]

    def __call__(self, progress: Progress) -> T:
        if "progress" in inspect.signature(self.function).parameters:
            return self.function(self.parameters, progress=progress, **self.options)
        return self.function(self.parameters, **self.options)

    def without(self, *names: str) -> "Work[T]":
        options = {name: value for name, value in self.options.items() if name not in names}
        return Work(self.function, self.parameters, options)


@dataclass(frozen=True)
class Request:
    """`given` holds the options that were typed, and `source` the file that --from names."""

    given: Mapping[str, Any]
    source: Lesson | StoredResult | None
    command: str = ""

    @classmethod
    def of(cls, context: typer.Context) -> "Request":
        given = {
            name.removesuffix("_"): value
            for name, value in context.params.items()
            if value is not None and value is not False and value not in ((), [])
        }
        return cls({}, None, context.command.name or "").with_given(given)

    def with_given(self, options: Mapping[str, Any]) -> "Request":
        """As if these had been typed."""
        source = _read(options["from"]) if "from" in options else self.source
        return Request(MappingProxyType({**self.given, **options}), source, self.command)

    def with_defaults(self, options: Mapping[str, Any]) -> "Request":
        """A copy with these values for the options that were not typed."""
        return self.with_given({k: v for k, v in options.items() if k not in self.given})

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: self.given[name] for name in names if name in self.given}

    def refuse_all_but(self, *names: str, reason: str) -> None:
        for name in self.given:
            if name not in names:
                raise InputError(Message("`{}` has no meaning {}", name, reason))

    def note_unused(self, *names: str, reason: str) -> None:
        """Warn of options that do nothing on this road."""
        for name in self.pick(*names):
            say(f"Warning: {flag(name)} is not used, since {reason}.")

    @cached_property
    def theme(self) -> Theme:
        chosen = self.pick(*THEME_OPTIONS)
        if not sys.stdout.isatty():
            chosen.setdefault("colors", "none")
        return detect_theme(os.environ, sys.stdout.encoding, **chosen)

    @property
    def stored(self) -> StoredResult | None:
        return self.source.stored if isinstance(self.source, Lesson) else self.source

    @property
    def file(self) -> str:
        return str(self.given.get("from", ""))

    def parameters(self, kind: ResultKind) -> Parameters:
        """The road, for a command that makes this kind of result."""
        base = self.stored.parameters_for(kind) if self.stored else Parameters()
        if kind == ResultKind.RING:
            base = base.without_ends()
        typed = self.pick(*ROAD_KEYS)
        with self.naming_the_file():
            try:
                return read_keywords(typed, base)
            except InputError:
                if not (axes := self.axes(kind)):
                    raise
            # That road is no point of the grid, so it need not be a valid one.
            return read_keywords(typed | first_point(axes), base)

    def axes(self, kind: ResultKind) -> Axes:
        """What a sweep varies, as far as it has values."""
        stored = self.stored.options_for(kind) if self.stored else {}
        axes = self.given.get("vary", stored.get("vary", {}))
        return {name: values for name, values in axes.items() if values}

    def options(self, kind: ResultKind, function: Callable[..., object]) -> dict[str, Any]:
        """The keywords of a function of the model, as they were typed or as the file has them."""
        names = [name for name in inspect.signature(function).parameters if name not in ROAD_KEYS]
        if "options" in names:
            names += SETTING_NAMES
        stored = self.stored.options_for(kind) if self.stored else {}
        return {name: stored[name] for name in names if name in stored} | self.pick(*names)

    def work(self, kind: ResultKind, function: Callable[..., T]) -> Work[T]:
        """The call that was asked for. It says what of the flags or the file it cannot use."""
        parameters = self.parameters(kind)
        axes = self.axes(kind)
        work = Work(function, parameters, self.options(kind, function))
        if not parameters.bottleneck_site and "bottleneck" not in axes:
            self.note_unused("bottleneck_at", reason="there is no --bottleneck")
        if not (parameters.has_feedback or axes or work.options.get("before")):
            self.note_unused(*names_in(Part.READING), reason="this road has no feedback")
        self._note_a_study_of_rings(kind, parameters)
        start = work.options.get("start")
        if start is None or "start" in self.given:
            return work
        if kind == ResultKind.RING:
            fits = start in STARTS_OF_A_STUDY
        else:
            has_other_lengths = set(axes.get("length", ())) - {parameters.length}
            is_shared = start == BOTH and kind != ResultKind.MEANFIELD
            fits = is_shared or start_fits(parameters, start)
            fits = fits and not (has_given_cars(start) and has_other_lengths)
        if fits:
            return work
        _note_start_set_aside(start, self.file)
        return work.without("start")

    def lesson(self, limits: Limits, base: Lesson | None = None) -> Lesson:
        """What the live app opens with."""
        if base is not None and self.source is not None:
            raise InputError(Message("`from` and a lesson both set the scene: give one of them"))
        lesson = base or self.source or Lesson()
        if isinstance(lesson, StoredResult):
            lesson = self._lesson_of(lesson)
        changes = self.pick(*SCENE_OPTIONS)
        changes |= {name: None for name in AUTO_NUMBERS if changes.get(name) == AUTO}
        with self.naming_the_file(lesson.source):
            scene = lesson.scene.with_values(self.pick(*ROAD_KEYS), **changes)
            look = lesson.look._replace(**self.pick("palette"))
            opening = dataclasses.replace(lesson, scene=scene, look=look)
            opening.check(limits)
        earlier = lesson.scene.start
        if has_given_cars(earlier) and scene.start != earlier and "start" not in self.given:
            _note_start_set_aside(earlier, lesson.source or self.file)
        self._note_a_study_of_rings(ResultKind.SPACETIME, scene.parameters)
        return opening

    def _lesson_of(self, stored: StoredResult) -> Lesson:
        parameters = stored.parameters_for(ResultKind.SPACETIME)
        options = stored.options_for(ResultKind.SPACETIME)
        changes = {name: options[name] for name in SCENE_OPTIONS if name in options}
        if "start" in changes and not start_fits(parameters, changes["start"]):
            _note_start_set_aside(changes.pop("start"), self.file)
        with self.naming_the_file():
            return Lesson(scene=Scene().replace(parameters=parameters, when_open=None, **changes))

    def _note_a_study_of_rings(self, kind: ResultKind, parameters: Parameters) -> None:
        is_study = self.stored is not None and self.stored.kind == ResultKind.RING
        if is_study and kind != ResultKind.RING and not parameters.is_ring:
            say(f"Warning: {self.file} holds many rings, so this is an open road with their cars.")

    @contextmanager
    def naming_the_file(self, file: str = "") -> Iterator[None]:
        """A refused value that no option gave is the file's, and has no flag to blame."""
        file = file or self.file
        in_the_file = {*KEYWORDS, "speed", *(self.stored.options if self.stored else ())}

        def blamed(name: str) -> str:
            if name in self.given or name in self.given.get("vary", ()):
                return Message("`{}`", name)
            if name in names_in(Part.ALPHAS) and ALPHA in self.given:
                return Message("`alpha`")
            if name in Preset._fields and "preset" in self.given:
                return Message("{} (of `preset` {})", name, self.given["preset"])
            if file and name in in_the_file:
                return f"{name} (in {file})"
            return Message("`{}`", name)

        try:
            yield
        except InputError as error:
            raise type(error)(Message.of(error).worded(blamed)) from None


def _read(path: Path) -> Lesson | StoredResult:
    return how_to_repeat(path) if path.suffix.lower() in (".json", ".csv") else read_lesson(path)


def _note_start_set_aside(start: str, file: str) -> None:
    what = "The cars" if has_given_cars(start) else f"The start {start}"
    say(f"Warning: {what} in {file} cannot begin this run, which takes its usual start.")
