"""From arguments to an exit code, with every refusal as one line."""

import sys
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import shellingham  # type: ignore[import-untyped]
import typer

from dfc_model import ConvergenceWarning, DfcError, InputError
from dfc_tui.cli.messages import BAD_INPUT, FAILED, say, warn
from dfc_tui.drawing.theme import can_encode_glyphs
from dfc_tui.text.transliteration import write_only_ascii
from dfc_tui.text.wording import with_flags

_OWN_OPTIONS = ("--help", "-h", "--version", "--install-completion", "--show-completion")


def dispatch(arguments: list[str]) -> int:
    """Run a command line, and return its exit code. Without a command, it opens the live app."""
    if "--ascii" in arguments or not can_encode_glyphs(sys.stdout.encoding):
        write_only_ascii()
    # Only now, as the help is worded for that encoding. Each module adds its commands to the app.
    from dfc_tui.cli import (  # noqa: F401
        live_commands,
        marks_command,
        plot_command,
        serve_command,
        simulation_commands,
        theory_commands,
    )
    from dfc_tui.cli.commands import app

    if not arguments or (arguments[0][:1] == "-" and arguments[0] not in _OWN_OPTIONS):
        arguments = ["run", *arguments]
    try:
        _refuse_to_install_for_powershell(arguments)
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: warn(message)
            warnings.simplefilter("ignore", ConvergenceWarning)  # each report prints its own
            return app(arguments, prog_name="dfc-tui", standalone_mode=False) or 0
    except SystemExit as ending:
        if arguments[0] == "--install-completion" and not ending.code:
            _complete_on_the_first_tab()
        raise
    except typer.TyperException as error:
        say(f"Error: {_in_words(error, arguments[0])}")
        return BAD_INPUT
    except DfcError as error:
        say(f"Error: {with_flags(error)}")
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except MemoryError:
        say("Error: out of memory")
    except OSError as error:
        place = f": {error.filename}" if error.filename else ""
        say(f"Error: {error.strerror or error}{place}")
    return FAILED


def _in_words(error: typer.TyperException, command: str) -> str:
    """Say where a misplaced option belongs, in place of suggesting one that is spelled alike."""
    from dfc_tui.cli.commands import app

    option = getattr(error, "option_name", "")
    if not hasattr(error, "possibilities"):
        return error.format_message()
    commands: Any = typer.main.get_command(app)
    if option.lstrip("-") == "ring":
        return f"{command} needs a road with open ends, so it has no --ring"
    if option.lstrip("-") in commands.commands:
        return f"{option} is no option, but a command: dfc-tui {option.lstrip('-')}"
    owners = [
        name
        for name, each in commands.commands.items()
        if any(option in parameter.opts for parameter in each.params)
    ]
    if owners:
        return f"{option} is no option of {command}, but of {', '.join(owners)}"
    return error.format_message()


def _refuse_to_install_for_powershell(arguments: list[str]) -> None:
    """Typer would set the user's execution policy to Unrestricted."""
    if "--install-completion" not in arguments:
        return
    shells = {word.lower() for word in arguments}
    with suppress(shellingham.ShellDetectionFailure, OSError, RuntimeError):
        shells.add(shellingham.detect_shell()[0])
    if shells & {"powershell", "pwsh"}:
        raise InputError(
            "installing that would change PowerShell's execution policy. Add it to your profile "
            "yourself: dfc-tui --show-completion >> $PROFILE"
        )


def _complete_on_the_first_tab() -> None:
    """zsh loads Typer's file as the body of a function, so its first call only defines another."""
    script = Path.home() / ".zfunc" / "_dfc-tui"
    call = '\n_dfc_tui_completion "$@"\n'
    if not script.exists():
        return
    text = script.read_text()
    if call not in text:
        script.write_text(text + call)
