"""From arguments to an exit code, with every refusal as one line."""

import sys
import warnings

import typer

from dfc_model import DfcError, InputError
from dfc_tui.cli.messages import BAD_INPUT, FAILED, say
from dfc_tui.drawing.theme import can_encode_glyphs
from dfc_tui.text.transliteration import write_only_ascii
from dfc_tui.text.wording import with_flags

_OWN_OPTIONS = ("--help", "-h", "--version", "--install-completion", "--show-completion")


def dispatch(arguments: list[str]) -> int:
    if "--ascii" in arguments or not can_encode_glyphs(sys.stdout.encoding):
        write_only_ascii()
    from dfc_tui.cli.commands import app  # only now, as its help is worded for that encoding

    if not arguments or (arguments[0][:1] == "-" and arguments[0] not in _OWN_OPTIONS):
        arguments = ["run", *arguments]
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}")
            return app(arguments, prog_name="dfc-tui", standalone_mode=False) or 0
    except typer.TyperException as error:
        say(f"Error: {error.format_message()}")
        return BAD_INPUT
    except DfcError as error:
        say(f"Error: {with_flags(str(error))}")
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except MemoryError:
        say("Error: out of memory")
    except OSError as error:
        say(f"Error: {error.strerror or error}")
    return FAILED
