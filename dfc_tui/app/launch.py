"""Starting the live app in a terminal."""

import os
import sys
from collections.abc import Sequence
from typing import Any

from dfc_model import DfcError, InputError
from dfc_model.kernels.background import compile_in_background
from dfc_tui.app.importing import collector_off
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import Scene


def launch(
    lessons: Sequence[Lesson], settings: AppSettings, step: int, notice: str
) -> tuple[int, Scene]:
    """Run until the user leaves. Returns the exit code and the last scene."""
    driver = prepare_terminal(settings)
    with collector_off():
        from dfc_tui.app.app import DfcApp

        app = DfcApp(Cockpit(Guide(lessons, settings), step), driver)
    if notice:
        app.cockpit.say(notice, is_error=True)
    app.run(size=settings.window())
    if app.fault:
        raise DfcError(f"the live road stopped with {app.fault}")
    return app.return_code or 0, app.cockpit.simulation.scene


def prepare_terminal(settings: AppSettings) -> Any:
    """Call this before Textual is imported. Returns the class of driver to use."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(
            "the live app needs a terminal (over SSH, use ssh -t); "
            "for numbers without one, use dfc-tui measure"
        )
    if os.environ.get("TERM") in ("dumb", "unknown"):
        raise InputError(
            f"TERM={os.environ['TERM']} cannot draw the live app: set TERM, or use spacetime"
        )
    prepare_textual(settings.theme)
    compile_in_background()
    if sys.platform == "win32":
        from dfc_tui.app.terminal.windows_driver import ConsoleDriver

        return ConsoleDriver
    with collector_off():
        from dfc_tui.app.terminal.driver import PacedDriver

    return PacedDriver


def prepare_textual(theme: Theme) -> None:
    """Textual reads these as it is imported."""
    os.environ["TEXTUAL_COLOR_SYSTEM"] = theme.color_system
    os.environ["TEXTUAL_DISABLE_KITTY_KEY"] = "1"
    for name in ("NO_COLOR", "COLUMNS", "LINES"):
        os.environ.pop(name, None)
    if not theme.colors:
        os.environ["NO_COLOR"] = "1"
