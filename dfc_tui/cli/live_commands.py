"""Commands that open the live app."""

import dataclasses
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from dfc_model import InputError
from dfc_model.model.errors import blaming
from dfc_model.model.ranges import Range
from dfc_tui.app.launch import launch
from dfc_tui.cli import aliases as o
from dfc_tui.cli.messages import BAD_INPUT, say
from dfc_tui.cli.options import examples, number, path
from dfc_tui.cli.request import Request
from dfc_tui.control.settings import FPS, AppSettings
from dfc_tui.lessons.catalog import find_lesson, lesson_names, shipped_lessons, with_shipped
from dfc_tui.lessons.files import STEP_NUMBER, read_lesson
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.review import problems
from dfc_tui.reports.report import Block, Table, show_blocks
from dfc_tui.simulation.scene import Limits
from dfc_tui.text.transliteration import printable
from dfc_tui.text.wording import measure_command

app = typer.Typer()
Fps = Annotated[float | None, number("fps", FPS, "Frames per second", AppSettings.fps, **o.LIVE)]
LessonName = Annotated[
    str | None,
    typer.Argument(help="A lesson from the list, or a .toml file.", autocompletion=lesson_names),
]
StepNumber = Annotated[int | None, number("step", STEP_NUMBER, "Begin at this step", 1)]
Check = Annotated[Path | None, path("check", "List what would strand a student in this file")]


@app.command(rich_help_panel="Watch and teach", epilog=examples("--preset cd --twin", "-L 2000"))
def run(
    context: typer.Context, alpha_minus: o.AlphaMinus = None, alpha_plus: o.AlphaPlus = None,
    beta: o.Beta = None, rho_star: o.RhoStar = None, length: o.Length = None,
    preset: o.Preset = None, from_: o.From = None, dynamics: o.Dynamics = None,
    hop_prob: o.HopProb = None, vmax: o.Vmax = None, sigma: o.Sigma = None, accel: o.Accel = None,
    decel: o.Decel = None, sharpness: o.Sharpness = None, start: o.LiveStart = None,
    seed: o.Seed = None, engine: o.LiveEngine = None, speed: o.Speed = None, twin: o.Twin = False,
    low_bandwidth: o.LowBandwidth = False, fps: Fps = None, view: o.View = None,
    blocks: o.Blocks = None, palette: o.Palette = None, colors: o.Colors = None,
    background: o.Background = None, ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Watch and steer the road live (the default command).

    Press ? in the app for its keys.
    """
    request = Request(context)
    return _open(request, request.lesson(Limits()))


@app.command(
    rich_help_panel="Watch and teach",
    epilog=examples("lesson pinning --step 3", "lesson --check my-lesson.toml"),
)
def lesson(
    context: typer.Context, name: LessonName = None, step: StepNumber = None, check: Check = None,
    alpha_minus: o.AlphaMinus = None, alpha_plus: o.AlphaPlus = None, beta: o.Beta = None,
    rho_star: o.RhoStar = None, length: o.Length = None, preset: o.Preset = None,
    from_: o.From = None, dynamics: o.Dynamics = None, hop_prob: o.HopProb = None,
    vmax: o.Vmax = None, sigma: o.Sigma = None, accel: o.Accel = None, decel: o.Decel = None,
    sharpness: o.Sharpness = None, start: o.LiveStart = None, seed: o.Seed = None,
    engine: o.LiveEngine = None, speed: o.Speed = None, twin: o.Twin = False,
    low_bandwidth: o.LowBandwidth = False, fps: Fps = None, view: o.View = None,
    blocks: o.Blocks = None, palette: o.Palette = None, colors: o.Colors = None,
    background: o.Background = None, ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """List the lessons, or open one."""
    request = Request(context)
    if check is not None:
        return _check(find_lesson(str(check)) if not check.exists() else read_lesson(check))
    if name is not None or from_ is not None:
        return _open(
            request, request.lesson(Limits(), find_lesson(name) if name else None), step or 1
        )
    if step is not None:
        raise InputError("`step` needs a lesson to open")
    rows = [(name, f"{one.title}. {one.summary}") for name, one in shipped_lessons().items()]
    listing: list[Block] = [Table(("name", "lesson"), rows), "Open one with: dfc-tui lesson NAME"]
    show_blocks(listing, sys.stdout, request.theme)
    return 0


def _check(lesson: Lesson) -> int:
    with blaming(lesson.source or lesson.name):
        Limits().check(lesson.scene)
    lesson.check(Limits())
    if warn_of_problems(lesson, "Error"):
        return BAD_INPUT
    print(
        printable(f"{lesson.source or lesson.name}: no problems in its {len(lesson.steps)} steps.")
    )
    return 0


def warn_of_problems(lesson: Lesson, level: str = "Warning") -> list[str]:
    found = problems(lesson)
    for problem in found:
        say(f"{level}: {problem}")
    return found


def _open(request: Request, opening: Lesson, step: int = 1) -> int:
    Range(1, max(len(opening.steps), 1), whole=True).check("step", step)
    found = warn_of_problems(opening) if opening.source else []
    is_remote = any(name in os.environ for name in ("SSH_CONNECTION", "SSH_TTY"))
    theme = request.theme
    if "low_bandwidth" in request.given and "colors" not in request.given:
        theme = dataclasses.replace(theme, true_color=False)  # it doubles the bytes of a pixel
    settings = AppSettings(theme, is_remote=is_remote, **request.pick("fps", "low_bandwidth"))
    status, parameters = launch(
        with_shipped([opening]), settings, step - 1, f"Warning: {found[0]}" if found else ""
    )
    with suppress(OSError):  # the terminal may be gone
        os.write(sys.stdout.fileno(), f"{measure_command(parameters)}\n".encode())
    return status
