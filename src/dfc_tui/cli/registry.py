"""The Typer application, and how a command joins it."""

from collections.abc import Callable

import typer

from dfc_tui.cli.options import Option, typer_command
from dfc_tui.cli.request import Request
from dfc_tui.cli.shared_options import LOOK

Command = Callable[[Request], int]

cli = typer.Typer(
    name="dfc-tui",
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
)


def command(*options: Option) -> Callable[[Command], Command]:
    """Register a function under its own name, with its docstring as the help."""

    def register(function: Command) -> Command:
        parsing = typer_command((*options, *LOOK), lambda given: function(Request(given)))
        cli.command(function.__name__, help=function.__doc__)(parsing)
        return function

    return register
