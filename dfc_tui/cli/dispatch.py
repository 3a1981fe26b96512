"""From arguments to an exit code, with every refusal as one line."""

import importlib
import sys
from typing import Annotated

import typer

from dfc_model import DfcError, InputError, __version__
from dfc_tui.cli.messages import say
from dfc_tui.cli.registry import COMMANDS, cli
from dfc_tui.drawing.look import can_encode_glyphs
from dfc_tui.drawing.transliteration import write_only_ascii
from dfc_tui.wording import with_flags

FAILED, BAD_INPUT = 1, 2
_MODULES = ("live_commands", "serve_command", "simulation_commands", "theory_commands")


@cli.callback(invoke_without_command=True)
def _top(
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """See and measure the TASEP with density-feedback control.

    Cars enter a one-lane road at rate α− until its density reaches ρ*, then at α+, and leave at
    rate β. With no command, dfc-tui opens the live app. Each command has its own --help.
    """
    if version:
        print(f"dfc-tui {__version__}")
        raise typer.Exit


def dispatch(arguments: list[str]) -> int:
    if "--ascii" in arguments or not can_encode_glyphs(sys.stdout.encoding):
        write_only_ascii()
    if not arguments or (
        arguments[0][:1] == "-" and arguments[0] not in ("--help", "-h", "--version")
    ):
        arguments = ["run", *arguments]
    _register_until(name := arguments[0])
    try:
        if name in COMMANDS:
            app, arguments, title = COMMANDS[name], arguments[1:], f"dfc-tui {name}"
        else:
            app, title = cli, "dfc-tui"
        return app(arguments, prog_name=title, standalone_mode=False) or 0
    except typer.TyperException as error:
        say(f"Error: {error.format_message()}")
        return BAD_INPUT
    except DfcError as error:
        say(f"Error: {with_flags(str(error))}")
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except (OSError, MemoryError) as error:
        say(f"Error: {getattr(error, 'strerror', None) or 'out of memory'}")
        return FAILED


def _register_until(name: str) -> None:
    """A module registers its commands as it is imported, and the live app needs only the first."""
    for module in _MODULES:
        if name not in COMMANDS:
            importlib.import_module(f"dfc_tui.cli.{module}")
