"""The Typer application."""

from typing import Annotated

import typer

from dfc_model import __version__
from dfc_model.model.presets import PRESETS
from dfc_tui.cli import live_commands, serve_command, simulation_commands, theory_commands
from dfc_tui.cli.options import choice, examples

app = typer.Typer(
    context_settings={"help_option_names": ["--help", "-h"]}, pretty_exceptions_enable=False
)
for module in (live_commands, serve_command, simulation_commands, theory_commands):
    app.add_typer(module.app)


@app.callback(invoke_without_command=True, epilog=examples("--preset cd", "measure --beta 0.4"))
def overview(
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
    # It goes to `run`, and stands here so that the shell can complete it.
    preset: Annotated[str | None, choice("preset", PRESETS, "", hidden=True)] = None,
) -> None:
    """See and measure the TASEP with density-feedback control.

    Cars enter at rate α−, or α+ once the density reaches ρ*, and leave at β.
    With no command, dfc-tui opens the live app. Each command has its own --help.
    """
    if version:
        print(f"dfc-tui {__version__}")
        raise typer.Exit
