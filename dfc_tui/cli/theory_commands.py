"""Commands that solve rather than simulate."""

from pathlib import Path

import numpy as np

import dfc_model
from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import Estimates
from dfc_model.basics.message import Message
from dfc_model.model.parameters import ALPHA, names_in
from dfc_model.model.parts import Part
from dfc_model.storage.documents import ResultKind
from dfc_model.studies.sweeps.spelling import parse_values
from dfc_model.theory.mean_field import DIFFUSION, PAPER_START, TIME
from dfc_model.theory.phase_diagram import DEFAULT_RESOLUTION, PLANES, RESOLUTION
from dfc_model.theory.reservoirs import TASEP_DIFFUSION
from dfc_model.theory.starts import STARTS
from dfc_tui.cli import shared_options as o
from dfc_tui.cli.commands import command
from dfc_tui.cli.delivery import deliver
from dfc_tui.cli.options import choice, number, option, switch
from dfc_tui.cli.request import Request


@command(
    "Solve", *o.ROAD, *o.without(o.REPORT, "plot"), examples=["predict --beta 0.6 --rho-star 0.35"]
)
def predict(request: Request) -> int:
    """Predict the phase, density and current of a long road."""
    return deliver(request, request.work(ResultKind.PREDICT, dfc_model.predict))


@command(
    "Solve",
    number("diffusion", DIFFUSION, "D of the viscous Burgers equation", TASEP_DIFFUSION),
    option(
        "time",
        f"The profile's time, or several as in 10,50,200: {TIME}",
        "the steady state",
        metavar="X",
    ),
    *o.ROAD,
    option(
        "start",
        f"How the road starts: {', '.join(STARTS)}, or the .json of a result with a profile",
        PAPER_START,
        metavar="NAME",
        autocompletion=lambda: list(STARTS),
        **o.IN_RUN,
    ),
    *o.REPORT,
    examples=["meanfield --preset cd", "meanfield --start empty --time 300"],
)
def meanfield(request: Request) -> int:
    """Solve the mean-field equations for the density profile."""
    if "time" in request.given:
        request = request.with_given(
            {"time": parse_values("time", "time", TIME, request.given["time"])}
        )
    if request.given.get("start", "").lower().endswith(".json"):
        request = request.with_given({"start": _profile_in(Path(request.given["start"]))})
    return deliver(request, request.work(ResultKind.MEANFIELD, dfc_model.meanfield))


def _profile_in(file: Path) -> Floats:
    result = dfc_model.load(file)
    profile = getattr(getattr(result, "measurement", result), "profile", None)
    if isinstance(profile, Estimates):
        return profile.mean
    if not isinstance(profile, np.ndarray):
        raise dfc_model.InputError(Message("`start`: {} holds no profile", file))
    return profile


@command("Solve", *o.ROAD, *o.REPORT, examples=["exact -L 12", "exact -L 1000 --rho-star 1"])
def exact(request: Request) -> int:
    """Solve a short road, or one without feedback, exactly."""
    return deliver(request, request.work(ResultKind.EXACT, dfc_model.exact))


@command(
    "Solve",
    choice("plane", PLANES, "(ρ*, β) at the given α±, or (α, β) uncontrolled", "feedback"),
    number("resolution", RESOLUTION, "Points along each axis", DEFAULT_RESOLUTION),
    *o.ROAD,
    *o.REPORT,
    examples=["phases --alpha-minus 0.4", "phases --plane plain --plot plain.png"],
)
def phases(request: Request) -> int:
    """Draw the phase diagram, coloured by density."""
    if ALPHA in request.given:
        request = request.with_defaults({"plane": "plain"})
    axes: tuple[str, ...] = ("beta", "rho_star")
    if request.options(ResultKind.PHASES, dfc_model.phases).get("plane") == "plain":
        axes = (ALPHA, *names_in(Part.RATES))
        request.note_unused(
            "rho_star", "sharpness", *names_in(Part.DETECTOR), reason="this plane has no feedback"
        )
    request.note_unused(*axes, reason="the diagram covers all its values")
    request.note_unused("delay", reason="the phases of an endless road do not depend on it")
    return deliver(request, request.work(ResultKind.PHASES, dfc_model.phases))


@command(
    "Solve",
    switch("simulate", "Search this very road by simulation, which is the default"),
    switch("no_simulate", "Give only the theory's answer, for an endless road"),
    *o.ROAD,
    *o.RUN,
    *o.REPORT,
    examples=["optimize --beta 0.4", "optimize --alpha-plus 0 --beta 0.1 --no-simulate"],
)
def optimize(request: Request) -> int:
    """Find the threshold with the top current and the shortest travel time."""
    request.note_unused("rho_star", reason="every threshold is tried")
    if "no_simulate" in request.given:
        if "simulate" in request.given:
            raise dfc_model.InputError(Message("`simulate` contradicts `no_simulate`"))
        request = request.with_given({"simulate": False})
    work = request.work(ResultKind.OPTIMIZE, dfc_model.optimize)
    if not work.options.get("simulate", True):
        # What was typed is refused by the model. A file's run is of no use to the theory.
        work = work.without(*work.options.keys() - request.given.keys() - {"simulate"})
    return deliver(request, work, "Simulating")
