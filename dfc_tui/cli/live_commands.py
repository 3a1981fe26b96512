"""Commands that open the live app."""

import dataclasses
import os
import sys
from contextlib import suppress
from typing import Annotated

import typer

from dfc_tui.app.launch import launch
from dfc_tui.cli import aliases as o
from dfc_tui.cli.options import examples, number
from dfc_tui.cli.request import Request
from dfc_tui.control.settings import FPS, AppSettings
from dfc_tui.lessons.catalog import find_lesson, lesson_names, shipped_lessons
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.reports.report import Block, Table, show_blocks
from dfc_tui.text.wording import measure_command

app = typer.Typer()
Fps = Annotated[float | None, number("fps", FPS, "Frames per second", AppSettings.fps, **o.LIVE)]
LessonName = Annotated[
    str | None,
    typer.Argument(help="A lesson from the list, or a .toml file.", autocompletion=lesson_names),
]


@app.command(rich_help_panel="Watch and teach", epilog=examples("--preset cd --twin", "-L 2000"))
def run(
    context: typer.Context, alpha_minus: o.AlphaMinus = None, alpha_plus: o.AlphaPlus = None,
    beta: o.Beta = None, rho_star: o.RhoStar = None, length: o.Length = None,
    preset: o.Preset = None, from_: o.From = None, dynamics: o.Dynamics = None,
    hop_prob: o.HopProb = None, vmax: o.Vmax = None, sharpness: o.Sharpness = None,
    start: o.LiveStart = None, seed: o.Seed = None, engine: o.LiveEngine = None,
    speed: o.Speed = None, twin: o.Twin = False, low_bandwidth: o.LowBandwidth = False,
    fps: Fps = None, view: o.View = None, blocks: o.Blocks = None, palette: o.Palette = None,
    colors: o.Colors = None, background: o.Background = None, ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Watch and steer the road live (the default command).

    Press ? in the app for its keys.
    """
    request = Request(context)
    return _open(request, request.lesson())


@app.command(
    rich_help_panel="Watch and teach", epilog=examples("lesson pinning", "lesson my-lesson.toml")
)
def lesson(
    context: typer.Context, name: LessonName = None, alpha_minus: o.AlphaMinus = None,
    alpha_plus: o.AlphaPlus = None, beta: o.Beta = None, rho_star: o.RhoStar = None,
    length: o.Length = None, preset: o.Preset = None, from_: o.From = None,
    dynamics: o.Dynamics = None, hop_prob: o.HopProb = None, vmax: o.Vmax = None,
    sharpness: o.Sharpness = None, start: o.LiveStart = None, seed: o.Seed = None,
    engine: o.LiveEngine = None, speed: o.Speed = None, twin: o.Twin = False,
    low_bandwidth: o.LowBandwidth = False, fps: Fps = None, view: o.View = None,
    blocks: o.Blocks = None, palette: o.Palette = None, colors: o.Colors = None,
    background: o.Background = None, ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """List the lessons, or open one."""
    request = Request(context)
    if "name" in request.given:
        return _open(request, request.lesson(find_lesson(request.given["name"])))
    if "from" in request.given:
        return _open(request, request.lesson())
    rows = [(name, f"{one.title}. {one.summary}") for name, one in shipped_lessons().items()]
    listing: list[Block] = [Table(("name", "lesson"), rows), "Open one with: dfc-tui lesson NAME"]
    show_blocks(listing, sys.stdout, request.theme)
    return 0


def _open(request: Request, opening: Lesson) -> int:
    is_remote = any(name in os.environ for name in ("SSH_CONNECTION", "SSH_TTY"))
    theme = request.theme
    if "low_bandwidth" in request.given and "colors" not in request.given:
        theme = dataclasses.replace(theme, true_color=False)  # it doubles the bytes of a pixel
    settings = AppSettings(theme, is_remote=is_remote, **request.pick("fps", "low_bandwidth"))
    status, parameters = launch(opening, settings)
    with suppress(OSError):  # the terminal may be gone
        os.write(sys.stdout.fileno(), f"{measure_command(parameters)}\n".encode())
    return status
