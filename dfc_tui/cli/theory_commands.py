"""Commands that solve rather than simulate."""

import dfc_model
from dfc_model import InputError
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.theory.mean_field import DIFFUSION, PAPER_START, TIME
from dfc_model.theory.phase_diagram import DEFAULT_RESOLUTION, PLANES, RESOLUTION
from dfc_model.theory.reservoirs import TASEP_DIFFUSION
from dfc_tui.cli.delivery import deliver
from dfc_tui.cli.messages import progress_bar
from dfc_tui.cli.options import Option
from dfc_tui.cli.registry import command
from dfc_tui.cli.request import Request
from dfc_tui.cli.shared_options import MODEL, OUTPUT, PLOT, RUN, start_option
from dfc_tui.reports.optimum import optimum_report
from dfc_tui.reports.planes import phases_report
from dfc_tui.reports.steady import exact_report, mean_field_report, prediction_report


@command(*MODEL, *OUTPUT)
def predict(request: Request) -> int:
    """Predict the phase, density and current of a long road."""
    return deliver(request, lambda: dfc_model.predict(request.parameters), prediction_report)


@command(
    *MODEL,
    Option("diffusion", DIFFUSION, "D of the viscous Burgers equation", TASEP_DIFFUSION),
    Option("time", TIME, "Give the profile at this time", "the steady state"),
    start_option(PAPER_START),
    *OUTPUT,
    PLOT,
)
def meanfield(request: Request) -> int:
    """Solve the mean-field equations for the density profile."""
    options = request.pick("diffusion", "time") | request.run_options("start")
    return deliver(
        request, lambda: dfc_model.meanfield(request.parameters, **options), mean_field_report
    )


@command(*MODEL, *OUTPUT, PLOT)
def exact(request: Request) -> int:
    """Solve a short road, or one without feedback, exactly."""
    return deliver(request, lambda: dfc_model.exact(request.parameters), exact_report)


@command(
    *MODEL,
    Option("plane", tuple(PLANES), "(ρ*, β) at the given α±, or (α, β) uncontrolled", "feedback"),
    Option("resolution", RESOLUTION, "Points along each axis", DEFAULT_RESOLUTION),
    *OUTPUT,
    PLOT,
)
def phases(request: Request) -> int:
    """Draw the phase diagram, coloured by density."""

    def compute() -> dfc_model.PhaseDiagram:
        with progress_bar("Predicting", request.look, uses_engine=False) as progress:
            options = request.pick("plane", "resolution")
            return dfc_model.phases(request.parameters, progress=progress, **options)

    return deliver(request, compute, phases_report)


@command(*MODEL, Option("simulate", bool, "Confirm the theory at this L"), *RUN, *OUTPUT, PLOT)
def optimize(request: Request) -> int:
    """Find the ρ* with the top current and the shortest trip.

    Where no theory applies, it simulates a grid of thresholds.
    """
    parameters, simulate = request.parameters, "simulate" in request.given
    unused = request.pick(*(option.name for option in RUN))
    if unused and not simulate and dynamics_of(parameters).bulk() is not None:
        raise InputError(f"`{next(iter(unused))}` has no meaning without `simulate`")

    def compute() -> dfc_model.Optimum:
        with progress_bar("Simulating", request.look) as progress:
            options = request.pick("simulate", "jobs") | request.run_options()
            return dfc_model.optimize(parameters, progress=progress, **options)

    return deliver(request, compute, optimum_report)
