"""The lessons that ship with dfc-tui."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from dfc_model import InputError
from dfc_model.basics.errors import named, quoted, suggestion
from dfc_tui.lessons.files import read_lesson
from dfc_tui.lessons.lesson import Lesson


@cache
def shipped_lessons() -> dict[str, Lesson]:
    """By name. The number that a file's name begins with only sets the order."""
    numbered = []
    for path in Path(__file__).parent.glob("*.toml"):
        number, _, name = path.stem.partition("-")
        numbered.append((int(number), name, path))
    return {
        name: replace(read_lesson(path), name=name, source="") for _, name, path in sorted(numbered)
    }


def with_shipped(own: Sequence[Lesson]) -> list[Lesson]:
    """One's own lessons first, and then those of ours that are not among them.

    A class's record knows a lesson by its name, so one that repeats a name gets a number.
    """
    ours = {lesson.name for lesson in own if not lesson.source}
    others = [lesson for name, lesson in shipped_lessons().items() if name not in ours]
    lessons = []
    times_seen: Counter[str] = Counter()
    for lesson in (*own, *others):
        times_seen[lesson.name] += 1
        count = times_seen[lesson.name]
        lessons.append(lesson if count == 1 else replace(lesson, name=f"{lesson.name} ({count})"))
    return lessons


def find_lesson(name: str) -> Lesson:
    """A shipped lesson, or the file at a path."""
    if shipped := named(name, shipped_lessons()):
        return shipped_lessons()[shipped]
    if Path(name).suffix or Path(name).name != name:
        return read_lesson(Path(name))
    raise InputError(f"no lesson is called {quoted(name)}: {suggestion(name, shipped_lessons())}")


def lesson_names() -> list[str]:
    return list(shipped_lessons())
