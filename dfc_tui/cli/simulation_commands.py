"""Commands that simulate."""

from pathlib import Path
from typing import Any

import dfc_model
from dfc_model import InputError
from dfc_model.model.errors import require_extra
from dfc_model.paper.findings import FULL, Findings
from dfc_model.storage.files import check_writable
from dfc_model.studies import spacetime as recording
from dfc_model.studies.sweeps.grid import MAX_POINTS, parse_axes
from dfc_model.studies.sweeps.points import METHODS
from dfc_tui.cli.delivery import INTERRUPTED, PICTURE_FORMATS, deliver
from dfc_tui.cli.messages import progress_bar, say
from dfc_tui.cli.options import Option
from dfc_tui.cli.registry import command
from dfc_tui.cli.request import Request
from dfc_tui.cli.shared_options import ENGINE, FORMAT, MODEL, OUTPUT, PLOT, RUN, SEED, START
from dfc_tui.reports.paper import paper_report, write_paper
from dfc_tui.reports.planes import spacetime_report
from dfc_tui.reports.steady import measurement_report
from dfc_tui.reports.sweep import sweep_report
from dfc_tui.wording import FLOW


@command(*MODEL, *RUN, *OUTPUT, PLOT)
def measure(request: Request) -> int:
    """Measure density, current, travel time and profile, with errors.

    Ctrl+C keeps what was measured. --from result.json repeats a stored run.
    """

    def compute() -> dfc_model.Measurement:
        with progress_bar("Measuring", request.look) as progress:
            options = request.pick("jobs") | request.run_options()
            return dfc_model.measure(request.parameters, progress=progress, **options)

    return deliver(request, compute, measurement_report)


@command(
    Option(
        "vary",
        list,
        "A parameter and its values: beta=0.05:0.95:19 (first:last:count) or L=50,100,200. "
        f"Repeat it for a grid of up to {MAX_POINTS:,} points",
        metavar="NAME=VALUES",
    ),
    Option("method", METHODS, "How each point is found", METHODS[0]),
    Option("quantity", FLOW, "What the figure shows", FLOW[0]),
    Option("output", Path, "A .csv or .json file that gets each point as it finishes", alias="-o"),
    Option("resume", bool, "Compute only the points that --output lacks"),
    Option("scheduler", str, "Run the points on this Dask scheduler", metavar="ADDRESS"),
    *MODEL,
    *RUN,
    FORMAT,
    PLOT,
)
def sweep(request: Request) -> int:
    """Measure or predict over a grid of parameters."""
    axes = parse_axes(request.given.get("vary", ()))
    if "plot" in request.given and len(axes) > 2:
        raise InputError("`plot` can show one or two varied parameters, not more")
    options: dict[str, Any] = request.pick("method", "output", "resume", "scheduler", "jobs")
    simulates = options.get("method", METHODS[0]) == "simulate"
    options |= (
        request.run_options() if simulates else request.pick(*(option.name for option in RUN))
    )

    def compute() -> dfc_model.Sweep:
        with progress_bar("Sweeping", request.look, uses_engine=simulates) as progress:
            return dfc_model.sweep(request.parameters, axes, progress=progress, **options)

    quantity = request.given.get("quantity", FLOW[0])
    status = deliver(request, compute, lambda r: sweep_report(r, quantity), writes_output=False)
    if "output" in options:
        advice = "Add --resume to finish" if status == INTERRUPTED else "Wrote"
        say(f"{advice} {options['output']}")
    return status


@command(
    *MODEL,
    Option("rows", recording.ROWS, "Rows of the diagram", recording.DEFAULT_ROWS),
    Option(
        "interval",
        recording.INTERVAL,
        "Time between rows, or 0 for a row per move as in the paper",
        recording.DEFAULT_INTERVAL,
    ),
    Option("warmup", recording.WARMUP, "Time before the first row", recording.DEFAULT_WARMUP),
    START,
    SEED,
    *OUTPUT,
    PLOT,
)
def spacetime(request: Request) -> int:
    """Draw a space-time diagram, in the paper's colours."""
    request.given.setdefault("palette", "paper")
    options = request.pick("rows", "interval", "warmup") | request.run_options("start", "seed")

    def compute() -> dfc_model.SpaceTime:
        with progress_bar("Recording", request.look, uses_engine=False) as progress:
            return dfc_model.spacetime(request.parameters, progress=progress, **options)

    return deliver(request, compute, spacetime_report)


@command(
    Option("output", Path, "The folder for figures, data and report", metavar="DIR", alias="-o"),
    Option("full", bool, f"Use the paper's {FULL.replicas} long replicas for each point"),
    Option("pictures", PICTURE_FORMATS, "Format of the figures", PICTURE_FORMATS[0]),
    SEED,
    ENGINE,
    FORMAT,
)
def paper(request: Request) -> int:
    """Recompute every figure of the paper, and check its claims."""
    folder: Path | None = request.given.get("output")
    if folder is None:
        raise InputError("`output` must name a folder for the figures, as in --output paper")
    require_extra("matplotlib", "plot", "paper")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"`output`: cannot make the folder {folder}: {error.strerror}") from None
    check_writable("output", folder / "report.md")

    def compute() -> Findings:
        with progress_bar("Computing", request.look) as progress:
            options = request.pick("full", "seed", "engine")
            findings = dfc_model.reproduce_paper(progress=progress, **options)
        write_paper(findings, folder, request.given.get("pictures", PICTURE_FORMATS[0]))
        say(f"Wrote {folder / 'report.md'}, with the figures and their data beside it")
        return findings

    return deliver(request, compute, paper_report, writes_output=False)
