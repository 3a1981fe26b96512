"""Starting the live app in a terminal."""

import os
import sys

from dfc_model import InputError, Parameters
from dfc_tui.app.importing import collector_off
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson


def launch(lesson: Lesson, settings: AppSettings) -> tuple[int, Parameters]:
    """Run until the user leaves. Returns the exit code and the last parameters."""
    lesson.check(settings.limits)
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(
            "the live app needs a terminal (over SSH, use ssh -t); "
            "for numbers without one, use dfc-tui measure"
        )
    if os.environ.get("TERM") in ("dumb", "unknown"):
        raise InputError(
            f"TERM={os.environ['TERM']} cannot draw the live app: set TERM, or use spacetime"
        )
    # Textual reads these as it is imported.
    os.environ["TEXTUAL_COLOR_SYSTEM"] = settings.theme.color_system
    os.environ["TEXTUAL_DISABLE_KITTY_KEY"] = "1"
    for name in ("NO_COLOR", "COLUMNS", "LINES"):
        os.environ.pop(name, None)
    if not settings.theme.colors:
        os.environ["NO_COLOR"] = "1"
    with collector_off():
        from dfc_tui.app.app import DfcApp

        driver = None
        if sys.platform != "win32":
            from dfc_tui.app.terminal.driver import PacedDriver

            driver = PacedDriver
        app = DfcApp(lesson, settings, driver)
    app.run(size=settings.window())
    return app.return_code or 0, app.controller.parameters
