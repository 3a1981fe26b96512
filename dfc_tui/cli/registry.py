"""The Typer application, and how a command joins it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import typer
from typer.core import TyperCommand

from dfc_tui.cli.options import Option, typer_command
from dfc_tui.cli.request import Request
from dfc_tui.cli.shared_options import LOOK

Command = Callable[[Request], int]

_HELP = {"help_option_names": ["--help", "-h"], "max_content_width": 100}
_new_typer = partial(
    typer.Typer, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False
)
cli = _new_typer(context_settings=_HELP)
COMMANDS: dict[str, typer.Typer] = {}
"""Each command by itself, which starts sooner than `cli` with them all."""


class _TextCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Hand on the values as typed: Typer would import Pydantic to check that text is text."""
        texts, surplus, _ = self.make_parser(ctx).parse_args(list(args))
        if surplus or "help" in texts:
            return super().parse_args(ctx, args)
        ctx.params = {parameter.name: texts.get(str(parameter.name)) for parameter in self.params}
        return []


def command(*options: Option) -> Callable[[Command], Command]:
    """Register a function under its own name, with its docstring as the help."""

    def register(function: Command) -> Command:
        parsing = typer_command((*options, *LOOK), lambda given: function(Request(given)))
        name = function.__name__
        for app in (cli, COMMANDS.setdefault(name, _new_typer())):
            app.command(name, cls=_TextCommand, help=function.__doc__, context_settings=_HELP)(
                parsing
            )
        return function

    return register
