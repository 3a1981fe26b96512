"""The Typer application, and the decorator that adds a command to it."""

import inspect
from collections.abc import Callable
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from dfc_model import __version__
from dfc_model.model.presets import PRESETS
from dfc_tui.cli.options import Option, choice, switch
from dfc_tui.cli.request import Request

Handler = Callable[[Request], int]
"""It returns the exit code."""


class _PlainSwitches:
    """Typer writes <bool> beside each switch, its own too, as if it took a value."""

    def get_params(self, context: Any) -> Any:
        parameters = super().get_params(context)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""
        return parameters


class _Command(_PlainSwitches, TyperCommand): ...


class _Group(_PlainSwitches, TyperGroup): ...


app = typer.Typer(
    cls=_Group,
    context_settings={"help_option_names": ["--help", "-h"]},
    pretty_exceptions_enable=False,
)


def command(panel: str, *options: Option, examples: list[str]) -> Callable[[Handler], Handler]:
    """Make a function a command that takes these options, listed in that panel of the help."""

    def register(function: Handler) -> Handler:
        add_command = app.command(
            function.__name__, rich_help_panel=panel, epilog=_epilog(examples), cls=_Command
        )
        add_command(_for_typer(function, *options))
        return function

    return register


def _for_typer(function: Callable[[Request], Any], *options: Option) -> Callable[..., Any]:
    """Typer reads the options from a signature, and parses them into the context."""

    def parsed(context: typer.Context, **_: object) -> Any:
        return function(Request.of(context))

    arguments = [inspect.signature(parsed).parameters["context"], *options]
    parsed.__signature__ = inspect.Signature(arguments)  # type: ignore[attr-defined]
    parsed.__annotations__ = {argument.name: argument.annotation for argument in arguments}
    parsed.__doc__ = function.__doc__
    return parsed


def _epilog(examples: list[str]) -> str:
    return "Examples:\n\n" + "\n".join(f"dfc-tui {line}" for line in examples)


def _overview(request: Request) -> None:
    """See and measure the TASEP with density-feedback control.

    The totally asymmetric simple exclusion process (TASEP) is a one-lane road of hopping cars.

    Cars enter at rate α−, or α+ once the density reaches ρ*, and leave at β.
    With no command, dfc-tui opens the live app. Each command has its own --help.
    """
    if "version" in request.given:
        print(f"dfc-tui {__version__}")
        raise typer.Exit


_OVERVIEW_OPTIONS = (
    switch("version", "Show the version"),
    # --preset goes to `run`, and stands here so that the shell can complete it.
    choice("preset", PRESETS, "", hidden=True),
)
_add_overview = app.callback(
    invoke_without_command=True, epilog=_epilog(["--preset cd", "measure --beta 0.4"])
)
_add_overview(_for_typer(_overview, *_OVERVIEW_OPTIONS))
