"""Commands that open the live app."""

import os
import sys
from contextlib import suppress

from dfc_tui.app.launch import launch
from dfc_tui.app.settings import FPS, AppSettings
from dfc_tui.cli.options import Option
from dfc_tui.cli.registry import command
from dfc_tui.cli.request import Request
from dfc_tui.cli.shared_options import MODEL, SEED, start_option
from dfc_tui.lessons.catalog import find_lesson, shipped_lessons
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.reports.report import Block, Table, show_blocks
from dfc_tui.session.scene import SPEED, Scene
from dfc_tui.wording import measure_command

LIVE = (
    start_option(Scene.start),
    Option("speed", SPEED, "Time units per second, where 0 is a move a row", Scene.speed),
    Option("twin", bool, "Show a second road without feedback"),
    SEED,
    Option("low_bandwidth", bool, "Sweep the diagram and slow the plots, for a poor link"),
)


def fps_option(default: float) -> Option:
    return Option("fps", FPS, "The most frames per second", default)


@command(*MODEL, *LIVE, fps_option(AppSettings.fps))
def run(request: Request) -> int:
    """Watch and steer the road live (the default command).

    Press ? in the app for its keys.
    """
    return _open(request, request.lesson())


@command(
    Option("name", str, "A lesson from the list, or a .toml file", metavar="NAME", positional=True),
    *MODEL,
    *LIVE,
    fps_option(AppSettings.fps),
)
def lesson(request: Request) -> int:
    """List the lessons, or open one."""
    if "name" in request.given:
        return _open(request, request.lesson(find_lesson(request.given["name"])))
    if "from" in request.given:
        return _open(request, request.lesson())
    rows = [(name, f"{one.title}. {one.summary}") for name, one in shipped_lessons().items()]
    blocks: list[Block] = [Table(("name", "lesson"), rows), "Open one with: dfc-tui lesson NAME"]
    show_blocks(blocks, sys.stdout, request.look)
    return 0


def _open(request: Request, opening: Lesson) -> int:
    is_remote = any(name in os.environ for name in ("SSH_CONNECTION", "SSH_TTY"))
    settings = AppSettings(
        request.look, is_remote=is_remote, **request.pick("fps", "low_bandwidth")
    )
    status, parameters = launch(opening, settings)
    with suppress(OSError):  # the terminal may be gone
        os.write(sys.stdout.fileno(), f"{measure_command(parameters)}\n".encode())
    return status
