"""Commands that open the live app."""

import dataclasses
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

import typer

from dfc_model import InputError
from dfc_model.basics.errors import located_in
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range
from dfc_tui.app.launch import launch
from dfc_tui.cli.commands import command
from dfc_tui.cli.messages import BAD_INPUT, say
from dfc_tui.cli.options import annotated, number, path
from dfc_tui.cli.request import THEME_OPTIONS, Request
from dfc_tui.cli.shared_options import live_app
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import find_lesson, lesson_names, shipped_lessons, with_shipped
from dfc_tui.lessons.files import STEP_NUMBER, read_lesson, read_with_errors
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.review import problems
from dfc_tui.reports.report import Block, Table, show_blocks
from dfc_tui.simulation.scene import Limits, Scene
from dfc_tui.text.transliteration import printable
from dfc_tui.text.wording import measure_command

_STEP = re.compile(r", step \d+")


@command("Watch and teach", *live_app(AppSettings.fps), examples=["--preset cd --twin", "-L 2000"])
def run(request: Request) -> int:
    """Watch and steer the road live (the default command).

    Press ? in the app for its keys.
    """
    return _open(request, request.lesson(Limits()))


@command(
    "Watch and teach",
    annotated(
        "name",
        str,
        typer.Argument(
            help="A lesson from the list, or a .toml file.", autocompletion=lesson_names
        ),
    ),
    number("step", STEP_NUMBER, "Begin at this step", 1),
    path("check", "List what would strand a student in this file"),
    *live_app(AppSettings.fps),
    examples=["lesson pinning --step 3", "lesson --check my-lesson.toml"],
)
def lesson(request: Request) -> int:
    """List the lessons, or open one."""
    name = request.given.get("name")
    check = request.given.get("check")
    if check is not None:
        request.refuse_all_but("check", *THEME_OPTIONS, reason=Message("with `check`"))
        return _check(check)
    if name is not None or "from" in request.given:
        opening = request.lesson(Limits(), find_lesson(name) if name else None)
        return _open(request, opening, request.given.get("step", 1))
    request.refuse_all_but(*THEME_OPTIONS, reason="without a lesson to open")
    rows = [(name, f"{one.title}. {one.summary}") for name, one in shipped_lessons().items()]
    listing: list[Block] = [Table(("name", "lesson"), rows), "Open one with: dfc-tui lesson NAME"]
    show_blocks(listing, sys.stdout, request.theme)
    return 0


def _check(name: Path) -> int:
    """List all that is wrong with a lesson, and return the exit code."""
    if name.exists() or name.suffix:
        lesson, errors = read_with_errors(name)
    else:
        lesson = find_lesson(str(name))
        errors = []
    place = lesson.source or lesson.name
    errors += _beyond_the_limits(lesson, place)

    # What a step lacks because of an error is no problem of its own.
    faulty_steps = []
    for error in errors:
        if step := _STEP.match(error.removeprefix(place)):
            faulty_steps.append(f"{place}{step[0]}:")
    errors += [text for text in problems(lesson) if not text.startswith(tuple(faulty_steps))]

    for text in errors:
        say(f"Error: {text}")
    if errors:
        return BAD_INPUT
    print(printable(f"{place}: no problems in its {len(lesson.steps)} steps."))
    return 0


def _beyond_the_limits(lesson: Lesson, place: str) -> list[str]:
    """A refusal for each of its scenes that the live app could not run."""
    scenes: dict[str, Scene | None] = {place: lesson.scene}
    for step_number, step in enumerate(lesson.steps, 1):
        scenes[f"{place}, step {step_number}"] = step.scene
    refusals = []
    for where, scene in scenes.items():
        try:
            with located_in(where):
                Limits().check(scene or Scene())
        except InputError as error:
            refusals.append(str(error))
    return refusals


def _open(request: Request, opening: Lesson, step: int = 1) -> int:
    """Run the live app, and then print the command that measures the road it ended on."""
    Range(1, max(len(opening.steps), 1), whole=True).check("step", step)
    found = problems(opening) if opening.source else []
    for problem in found:
        say(f"Warning: {problem}")
    is_remote = any(name in os.environ for name in ("SSH_CONNECTION", "SSH_TTY"))
    theme = request.theme
    if "low_bandwidth" in request.given and "colors" not in request.given:
        theme = dataclasses.replace(theme, true_color=False)  # it doubles the bytes of a pixel
    settings = AppSettings(theme, is_remote=is_remote, **request.pick("fps", "low_bandwidth"))
    stored = request.stored or (
        read_lesson(Path(opening.source)).stored if opening.source else None
    )
    in_file = stored.parameters if stored else None
    notice = f"Warning: {found[0]}" if found else ""
    status, scene = launch(with_shipped([opening]), settings, step - 1, notice)
    line = measure_command(scene.parameters, request.file or opening.source, in_file)
    with suppress(OSError):  # the terminal may be gone
        os.write(sys.stdout.fileno(), f"{line}\n".encode())
    return status
