"""The lesson and scenario format, read and written. docs/lessons.md describes it."""

import dataclasses
import json
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from dfc_model import InputError, Parameters
from dfc_model.basics.errors import located_in, named, quoted
from dfc_model.basics.ranges import AUTO, SEED, UNIT, Range
from dfc_model.dynamics.base.dynamics import LIVE_ENGINES
from dfc_model.measuring.result import OBSERVABLES
from dfc_model.model.ends import RING_STARTS
from dfc_model.model.keywords import ROAD_KEYS, keywords_of, read_keywords
from dfc_model.model.parameters import RING, SETTABLE
from dfc_model.model.presets import PRESETS
from dfc_model.model.rules import DYNAMICS
from dfc_model.storage.files import read_text
from dfc_model.theory.phase_words import unsigned
from dfc_model.theory.prediction import PHASES
from dfc_model.theory.starts import STARTS, as_start, given_cars, has_given_cars
from dfc_tui.drawing.diagram_rows import VIEWS
from dfc_tui.drawing.palettes import PALETTES
from dfc_tui.lessons.lesson import (
    CONTROLS,
    FORMAT,
    HIDEABLE,
    RING_POINTS,
    SHARED_WITH_COMMANDS,
    Goal,
    Lesson,
    LessonStep,
    Look,
)
from dfc_tui.lessons.question import (
    ANY_NUMBER,
    MAX_CHOICES,
    ChoiceQuestion,
    NumberQuestion,
    Question,
)
from dfc_tui.lessons.toml_table import MAX_BYTES, TomlTable
from dfc_tui.simulation.scene import AUTO_NUMBERS, SCENE_OPTIONS, SET_ASIDE, Scene
from dfc_tui.text.prose import one_line

# In characters, since a step must fit on 80×24.
_TITLE = 60
_LINE = 120
_PARAGRAPH = 480
_MAX_STEPS = 50
STEP_NUMBER = Range(1, _MAX_STEPS, whole=True)
_SCENE_KEYS = (*ROAD_KEYS, *SCENE_OPTIONS, *SET_ASIDE)
_STEP_KEYS = (
    "text",
    "scene",
    "choices",
    "answer",
    "tolerance",
    "goal",
    "explanation",
    "hint",
    "hide",
    "withhold",
    "controls",
    "span",
    "pause",
)
_DURATION = Range(0, 1e9)
_PARAMETER_RANGES = {name: quantity.range for name, quantity in SETTABLE.items()}
_GOAL_RANGES = (
    _PARAMETER_RANGES
    | dict.fromkeys(OBSERVABLES, UNIT)
    | {"travel_time": _DURATION, RING_POINTS: Range(0, 1000, whole=True)}
)
_SYMBOLS = {quantity.symbol: f"write {name}" for name, quantity in SETTABLE.items()}
_GOAL_PHASES = tuple(dict.fromkeys((*PHASES, *map(unsigned, PHASES))))


def read_lesson(path: Path, text: str | None = None) -> Lesson:
    """From the file, or from the `text` that it once had."""
    lesson, errors = read_with_errors(path, text)
    if errors:
        first, *others = errors
        more = f" (and {len(others)} more, which lesson --check lists)" if others else ""
        raise InputError(first + more)
    return lesson


def read_with_errors(path: Path, text: str | None = None) -> tuple[Lesson, list[str]]:
    """The lesson without what is wrong in it, and every error. Broken TOML is still refused."""
    text = read_text(path, MAX_BYTES) if text is None else text
    top = TomlTable.parse(text, path)
    _check_format(top)
    top.allow(
        ("format", "title", "summary", "scene", "look", "step"),
        dict.fromkeys(_SCENE_KEYS, "put it under [scene]"),
    )
    opening = _scene(top.table("scene"), Scene())
    scene = opening
    steps = []
    step_tables: list[TomlTable] = top.attempt([], top.tables, "step", _MAX_STEPS)
    for table in step_tables:
        step = _step(table, scene)
        steps.append(step)
        scene = step.scene or scene
    title = top.text("title", _TITLE) or one_line(path.stem[:_TITLE])
    lesson = Lesson(
        title=title,
        summary=top.text("summary", _LINE),
        scene=opening,
        steps=tuple(steps),
        run_options=_stated_run_options(top.table("scene"), opening),
        look=_look(top.table("look"), opening.parameters.length),
        name=one_line(path.stem),
        source=str(path),
        text=text,
        garbled=tuple(top.garbled),
    )
    return lesson, top.errors


def _check_format(top: TomlTable) -> None:
    """A file in another format is refused at once, as its keys may mean something else."""
    if "format" not in top:
        top.note(f"format is missing: begin the file with format = {FORMAT}")
        return
    found = top.content["format"]
    if found != FORMAT or isinstance(found, bool):
        fix = ", without quotes" if isinstance(found, str) else ""
        raise top.error(f"this version reads format = {FORMAT}{fix}, not {quoted(found)}")


def _stated_run_options(table: TomlTable, scene: Scene) -> dict[str, object]:
    """What the file itself says of the run, in the words that the commands take."""
    stated = {}
    for key in SHARED_WITH_COMMANDS:
        if key in table:
            value = getattr(scene, key)
            stated[key] = AUTO if value is None else value
    return stated


def scenario_text(scene: Scene, look: Look | None = None) -> str:
    lines = [f"format = {FORMAT}", *_table_lines("scene", _scene_values(scene))]
    for name in SET_ASIDE:
        if (parameters := getattr(scene, name)) is not None:
            lines += _table_lines(f"scene.{name}", keywords_of(parameters))
    if look is not None:
        lines += _table_lines("look", look._asdict())
    return "\n".join(lines) + "\n"


def _scene_values(scene: Scene) -> dict[str, Any]:
    """The keys of a [scene] that gives this very scene back."""
    values = keywords_of(scene.parameters)
    values |= {name: getattr(scene, name) for name in SCENE_OPTIONS}
    values |= {name: AUTO for name in AUTO_NUMBERS if values[name] is None}
    if has_given_cars(scene.start):
        cars = given_cars(scene.start, scene.parameters.length)
        values["start"] = "".join("1" if car else "0" for car in cars)
    return values


def _table_lines(name: str, values: dict[str, Any]) -> list[str]:
    """JSON writes numbers, texts and lists as TOML does."""
    lines = [f"{key} = {json.dumps(value)}" for key, value in values.items() if value is not None]
    return ["", f"[{name}]", *lines]


def _scene(table: TomlTable, before: Scene) -> Scene:
    """The scene `before`, changed by each of the table's values that is sound."""
    values = _sound_values(table, _SCENE_KEYS)
    for name in SET_ASIDE:
        if name in table:
            values[name] = table.attempt(None, _road_set_aside, table.table(name))
    return table.attempt(before, _changed, table, before, values)


def _road_set_aside(table: TomlTable) -> Parameters:
    values = _sound_values(table, ROAD_KEYS)
    with located_in(table.place):
        return read_keywords(values)


def _sound_values(table: TomlTable, keys: tuple[str, ...]) -> dict[str, Any]:
    """Every other entry is noted as an error."""
    table.allow(keys, _SYMBOLS)
    # TOML has no None, so a file spells it as auto, as false, or as an empty list.
    values: dict[str, Any] = {}
    for key in AUTO_NUMBERS:
        if named(table.content.get(key), [AUTO]):
            values[key] = None
    if table.content.get(RING) is False:
        values[RING] = None
    if "entry_rates" in table:
        values["entry_rates"] = table.content["entry_rates"] or None
    for key, read in _scene_readers(table).items():
        if key in table and key not in values:
            value = table.attempt(None, read)
            if value is not None:
                values[key] = value
    return {key: value for key, value in values.items() if key in keys}


def _scene_readers(table: TomlTable) -> dict[str, Callable[[], Any]]:
    """For each key of a scene, a call that gives its checked value."""
    ranges = _PARAMETER_RANGES | AUTO_NUMBERS | {"seed": SEED}
    choices: dict[str, Iterable[str]] = {
        "preset": PRESETS,
        "dynamics": DYNAMICS,
        "view": VIEWS,
        "engine": LIVE_ENGINES,
    }
    return {
        "twin": partial(table.switch, "twin"),
        "start": partial(_start, table),
        **{key: partial(table.number, key, allowed) for key, allowed in ranges.items()},
        **{key: partial(table.choice, key, known) for key, known in choices.items()},
    }


def _start(table: TomlTable) -> str:
    """A name, or the cars: a list of 0s and 1s, or those digits as one text."""
    value = table.content["start"]
    if isinstance(value, str) and not value[:1].isdigit():
        return table.choice("start", (*STARTS, *RING_STARTS))
    with located_in(table.place):
        return as_start(value)


def _span_if_any(table: TomlTable, key: str, allowed: Range) -> tuple[float, float] | None:
    return table.attempt(None, table.span, key, allowed) if key in table else None


def _look(table: TomlTable, length: int) -> Look:
    table.allow(Look._fields)
    look = Look()
    if "palette" in table:
        look = look._replace(palette=table.attempt(None, table.choice, "palette", PALETTES))
    sites = Range(1, length, whole=True)
    span = _span_if_any(table, "sites", sites)
    if span is not None:
        first, last = span
        look = look._replace(sites=(int(first), int(last)))
    return look


def _changed(table: TomlTable, before: Scene, values: dict[str, Any]) -> Scene:
    """The scene with the preset applied first, and then the other values."""
    keywords = {name: value for name, value in values.items() if name in ROAD_KEYS}
    options = {name: value for name, value in values.items() if name not in ROAD_KEYS}
    with located_in(table.place):
        return before.with_values(keywords, **options)


def _step(table: TomlTable, before: Scene) -> LessonStep:
    """One [[step]], whose scene builds on the one `before`. Its faults are noted."""
    misplaced = dict.fromkeys((*OBSERVABLES, "phase", "hold"), "put it under [step.goal]")
    misplaced |= dict.fromkeys(_SCENE_KEYS, "put it under [step.scene] or [step.goal]")
    table.allow(_STEP_KEYS, misplaced)
    text = table.text("text", _PARAGRAPH)
    if not text:
        table.note('text is missing: add text = "what the student reads"')
    question = _question(table, text)
    goal = _goal_of_step(table)
    return LessonStep(
        text=text,
        scene=_scene(table.table("scene"), before) if "scene" in table else None,
        restarts="start" in table.table("scene"),
        question=question,
        goal=goal,
        explanation=table.text("explanation", _PARAGRAPH),
        hide=table.choices("hide", HIDEABLE),
        withhold=table.choices("withhold", HIDEABLE),
        controls=table.choices("controls", CONTROLS) if "controls" in table else CONTROLS,
        span=table.number_or("span", _DURATION, LessonStep.span),
        pauses="pause" in table and table.attempt(False, table.switch, "pause"),
    )


def _question(table: TomlTable, text: str) -> Question | None:
    """A step's question. Whatever is wrong with it is noted."""
    if not any(key in table for key in ("choices", "answer", "tolerance")):
        return None
    if "goal" in table:
        table.note("a step has choices or a number to give, or a goal, not both: split it in two")
    if "tolerance" in table:
        return _number_question(table, text)
    choices = table.texts("choices", _LINE)
    if not 2 <= len(choices) <= MAX_CHOICES:
        advice = "" if choices else "; or for a number to be typed, give a tolerance"
        table.note(f'choices must list 2 to {MAX_CHOICES} texts, as in ["yes", "no"]{advice}')
    right = None
    if "answer" in table and choices:
        right = int(table.number_or("answer", Range(1, len(choices), whole=True), 1))
    return ChoiceQuestion(text, right, choices)


def _number_question(table: TomlTable, text: str) -> Question:
    if "choices" in table:
        table.note("a tolerance is for a number to be typed, and this step has choices")
    if "answer" not in table:
        table.note("answer is missing: a tolerance needs the right number, as in answer = 0.21")
    tolerance = table.number_or("tolerance", Range(0, ANY_NUMBER.high), 0)
    return NumberQuestion(text, table.number_or("answer", ANY_NUMBER, 0), tolerance)


def _goal_of_step(table: TomlTable) -> Goal | None:
    """A step's goal, with its hint. Keys that mean nothing without a goal are noted."""
    if "goal" in table:
        goal = _goal(table.table("goal"))
        if "hint" in table:
            return dataclasses.replace(goal, hint=table.text("hint", _TITLE))
        return goal
    if "hint" in table:
        table.note("a hint is for a goal, and this step has none")
    if "pause" in table and "span" not in table:
        table.note("a pause is for a goal or a span, and this step has neither")
    return None


def _goal(table: TomlTable, may_nest: bool = True) -> Goal:
    """A [step.goal]. If it `may_nest`, it may hold a `first` goal, which may not."""
    keys = ["phase", "hold", "hint", "apart", *_GOAL_RANGES]
    if may_nest:
        keys.append("first")
    table.allow(keys, _SYMBOLS | dict.fromkeys(_STEP_KEYS, "move it above [step.goal]"))
    if not table.content:
        table.note("it is empty: give a phase, a range such as density = [0.4, 0.5], or hold")
    if "apart" in table and RING_POINTS not in table:
        table.note(f"apart is for a goal with {RING_POINTS}, and this one has none")
    phases = tuple(named(name, _GOAL_PHASES) or name for name in table.texts("phase", _TITLE))
    for name in phases:
        if name not in _GOAL_PHASES:
            table.note(f"phase cannot be {quoted(name)}: use one of {', '.join(_GOAL_PHASES)}")
    ranges = {}
    for key, allowed in _GOAL_RANGES.items():
        span = _span_if_any(table, key, allowed)
        if span is not None:
            ranges[key] = span
    return Goal(
        phases=phases,
        ranges=ranges,
        hold=table.number_or("hold", _DURATION, Goal.hold),
        first=_goal(table.table("first"), may_nest=False) if "first" in table else None,
        hint=table.text("hint", _TITLE),
        apart=table.number_or("apart", UNIT, Goal.apart),
    )
