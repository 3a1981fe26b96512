"""Commands that solve rather than simulate."""

from typing import Annotated

import typer

import dfc_model
from dfc_model import InputError
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.theory.mean_field import DIFFUSION, PAPER_START, TIME
from dfc_model.theory.phase_diagram import DEFAULT_RESOLUTION, PLANES, RESOLUTION
from dfc_model.theory.reservoirs import TASEP_DIFFUSION
from dfc_tui.cli import aliases as o
from dfc_tui.cli.delivery import deliver
from dfc_tui.cli.options import choice, examples, number, option
from dfc_tui.cli.request import RUN_OPTIONS, Request
from dfc_tui.reports.optimum import optimum_report
from dfc_tui.reports.planes import phases_report
from dfc_tui.reports.steady import exact_report, mean_field_report, prediction_report

app = typer.Typer()
# fmt: off
Diffusion = Annotated[float | None, number(
    "diffusion", DIFFUSION, "D of the viscous Burgers equation", TASEP_DIFFUSION)]
Moment = Annotated[float | None, number("time", TIME, "The profile's time", "the steady state")]
Start = Annotated[str | None, o.start(PAPER_START, {})]
Plane = Annotated[str | None, choice(
    "plane", PLANES, "(ρ*, β) at the given α±, or (α, β) uncontrolled", "feedback")]
Resolution = Annotated[int | None, number(
    "resolution", RESOLUTION, "Points along each axis", DEFAULT_RESOLUTION)]
Simulate = Annotated[bool, option("simulate", "Search a road of this L, not an endless one")]
# fmt: on


@app.command(rich_help_panel="Solve", epilog=examples("predict --beta 0.6 --rho-star 0.35"))
def predict(
    context: typer.Context, alpha_minus: o.AlphaMinus = None, alpha_plus: o.AlphaPlus = None,
    beta: o.Beta = None, rho_star: o.RhoStar = None, length: o.Length = None,
    preset: o.Preset = None, from_: o.From = None, dynamics: o.Dynamics = None,
    hop_prob: o.HopProb = None, vmax: o.Vmax = None, sigma: o.Sigma = None, accel: o.Accel = None,
    decel: o.Decel = None, sharpness: o.Sharpness = None, format: o.Format = None,
    output: o.Output = None, palette: o.Palette = None, colors: o.Colors = None,
    background: o.Background = None, ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Predict the phase, density and current of a long road."""
    request = Request(context)
    return deliver(request, lambda _: dfc_model.predict(request.parameters), prediction_report)


@app.command(
    rich_help_panel="Solve",
    epilog=examples("meanfield --preset cd", "meanfield --start empty --time 300"),
)
def meanfield(
    context: typer.Context, diffusion: Diffusion = None, time: Moment = None, start: Start = None,
    alpha_minus: o.AlphaMinus = None, alpha_plus: o.AlphaPlus = None, beta: o.Beta = None,
    rho_star: o.RhoStar = None, length: o.Length = None, preset: o.Preset = None,
    from_: o.From = None, dynamics: o.Dynamics = None, hop_prob: o.HopProb = None,
    vmax: o.Vmax = None, sigma: o.Sigma = None, accel: o.Accel = None, decel: o.Decel = None,
    sharpness: o.Sharpness = None, format: o.Format = None, output: o.Output = None,
    plot: o.Plot = None, palette: o.Palette = None, colors: o.Colors = None,
    background: o.Background = None, ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Solve the mean-field equations for the density profile."""
    request = Request(context)
    options = request.pick("diffusion", "time") | request.run_options("start")
    return deliver(
        request, lambda _: dfc_model.meanfield(request.parameters, **options), mean_field_report
    )


@app.command(rich_help_panel="Solve", epilog=examples("exact -L 12", "exact -L 1000 --rho-star 1"))
def exact(
    context: typer.Context, alpha_minus: o.AlphaMinus = None, alpha_plus: o.AlphaPlus = None,
    beta: o.Beta = None, rho_star: o.RhoStar = None, length: o.Length = None,
    preset: o.Preset = None, from_: o.From = None, dynamics: o.Dynamics = None,
    hop_prob: o.HopProb = None, vmax: o.Vmax = None, sigma: o.Sigma = None, accel: o.Accel = None,
    decel: o.Decel = None, sharpness: o.Sharpness = None, format: o.Format = None,
    output: o.Output = None, plot: o.Plot = None, palette: o.Palette = None,
    colors: o.Colors = None, background: o.Background = None, ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Solve a short road, or one without feedback, exactly."""
    request = Request(context)
    return deliver(request, lambda _: dfc_model.exact(request.parameters), exact_report)


@app.command(
    rich_help_panel="Solve",
    epilog=examples("phases --alpha-minus 0.4", "phases --plane plain --plot plain.png"),
)
def phases(
    context: typer.Context, plane: Plane = None, resolution: Resolution = None,
    alpha_minus: o.AlphaMinus = None, alpha_plus: o.AlphaPlus = None, beta: o.Beta = None,
    rho_star: o.RhoStar = None, length: o.Length = None, preset: o.Preset = None,
    from_: o.From = None, dynamics: o.Dynamics = None, hop_prob: o.HopProb = None,
    vmax: o.Vmax = None, sigma: o.Sigma = None, accel: o.Accel = None, decel: o.Decel = None,
    sharpness: o.Sharpness = None, format: o.Format = None, output: o.Output = None,
    plot: o.Plot = None, palette: o.Palette = None, colors: o.Colors = None,
    background: o.Background = None, ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Draw the phase diagram, coloured by density."""
    request = Request(context)
    return deliver(request, request.work(dfc_model.phases, "plane", "resolution"), phases_report)


@app.command(
    rich_help_panel="Solve",
    epilog=examples("optimize --beta 0.4", "optimize --alpha-plus 0 --beta 0.1 --simulate"),
)
def optimize(
    context: typer.Context, simulate: Simulate = False, alpha_minus: o.AlphaMinus = None,
    alpha_plus: o.AlphaPlus = None, beta: o.Beta = None, rho_star: o.RhoStar = None,
    length: o.Length = None, preset: o.Preset = None, from_: o.From = None,
    dynamics: o.Dynamics = None, hop_prob: o.HopProb = None, vmax: o.Vmax = None,
    sigma: o.Sigma = None, accel: o.Accel = None, decel: o.Decel = None,
    sharpness: o.Sharpness = None, time: o.Time = None, warmup: o.Warmup = None,
    replicas: o.Replicas = None, seed: o.Seed = None, start: o.Start = None,
    engine: o.Engine = None, jobs: o.Jobs = None, target_error: o.TargetError = None,
    max_time: o.MaxTime = None, format: o.Format = None, output: o.Output = None,
    plot: o.Plot = None, palette: o.Palette = None, colors: o.Colors = None,
    background: o.Background = None, ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Find the threshold with the top current and the shortest trip.

    Where no theory applies, it simulates without being asked.
    """
    request = Request(context)
    parameters, unused = request.parameters, request.pick(*RUN_OPTIONS)
    if unused and not simulate and dynamics_of(parameters).bulk() is not None:
        raise InputError(f"`{next(iter(unused))}` has no meaning without `simulate`")
    work = request.work(dfc_model.optimize, "simulate", "jobs", **request.run_options())
    return deliver(request, work, optimum_report, "Simulating")
