"""The lessons that ship with dfc-tui."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from dfc_model import InputError
from dfc_model.model.errors import named, quoted, suggestion
from dfc_tui.lessons.files import read_lesson
from dfc_tui.lessons.lesson import Lesson


@cache
def shipped_lessons() -> dict[str, Lesson]:
    """By name. The number that a file's name begins with only sets the order."""
    paths = sorted(
        Path(__file__).parent.glob("*.toml"), key=lambda p: int(p.stem.partition("-")[0])
    )
    lessons = {path.stem.partition("-")[2]: read_lesson(path) for path in paths}
    return {name: replace(lesson, name=name, source="") for name, lesson in lessons.items()}


def with_shipped(own: Sequence[Lesson]) -> list[Lesson]:
    """One's own lessons first, and then those of ours that are not among them."""
    ours = {lesson.name for lesson in own if not lesson.source}
    return [*own, *(lesson for name, lesson in shipped_lessons().items() if name not in ours)]


def find_lesson(name: str) -> Lesson:
    """A shipped lesson, or the file at a path."""
    if shipped := named(name, shipped_lessons()):
        return shipped_lessons()[shipped]
    if Path(name).suffix or Path(name).name != name:
        return read_lesson(Path(name))
    raise InputError(f"no lesson is called {quoted(name)}: {suggestion(name, shipped_lessons())}")


def lesson_names() -> list[str]:
    return list(shipped_lessons())
