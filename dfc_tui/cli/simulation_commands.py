"""Commands that simulate."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import dfc_model
from dfc_model import InputError
from dfc_model.live.road import LIVE_ENGINES
from dfc_model.measuring.settings import RANGES
from dfc_model.model.errors import require_extra
from dfc_model.model.progress import Progress
from dfc_model.model.ranges import UNIT
from dfc_model.paper.findings import FULL, Findings
from dfc_model.storage.files import check_writable, is_stream
from dfc_model.studies import spacetime as record
from dfc_model.studies.rings.run import DEFAULT_TIME, RING_STARTS
from dfc_model.studies.sweeps.grid import MAX_POINTS, parse_axes, parse_values
from dfc_model.studies.sweeps.points import METHODS
from dfc_tui.cli import aliases as o
from dfc_tui.cli.delivery import INTERRUPTED, PICTURE_FORMATS, deliver
from dfc_tui.cli.messages import say
from dfc_tui.cli.options import choice, examples, number, option, path
from dfc_tui.cli.request import RUN_OPTIONS, Request
from dfc_tui.drawing.diagram_rows import AUTO_VIEW, CARS, LONGEST_CAR_ROW
from dfc_tui.reports.fluctuations import fluctuations_report
from dfc_tui.reports.paper import paper_report, write_paper
from dfc_tui.reports.planes import spacetime_report
from dfc_tui.reports.ring import ring_report
from dfc_tui.reports.steady import measurement_report
from dfc_tui.reports.sweep import sweep_report
from dfc_tui.text.wording import FLOW

app = typer.Typer()
# fmt: off
Vary = Annotated[list[str] | None, option(
    "vary", "A parameter and its values: beta=0.05:0.95:19 (first:last:count), "
    "L=16:1024:7:log or L=50,100,200. "
    f"Repeat it for a grid of up to {MAX_POINTS:,} points", metavar="SPEC")]
Method = Annotated[str | None, choice("method", METHODS, "How each point is found", METHODS[0])]
Quantity = Annotated[str | None, choice("quantity", FLOW, "What the figure shows", FLOW[0])]
SweepFile = Annotated[Path | None, path(
    "output", "A .csv or .json file that gets each point as it finishes", short="-o")]
Resume = Annotated[bool, option("resume", "Compute only the points that --output lacks")]
Scheduler = Annotated[str | None, option(
    "scheduler", "Run the points on this Dask scheduler", metavar="ADDRESS")]
SeriesFile = Annotated[Path | None, path(
    "series", "Write one replica's N(t) and exits to this CSV file", **o.OUTPUT)]
Densities = Annotated[str | None, option(
    "density", "A value, a list such as 0.1,0.2, or first:last:count",
    "all, and closely around the peak", metavar="SPEC", **o.ROAD)]
RingStart = Annotated[str | None, choice(
    "start", RING_STARTS, "Evenly spaced cars, or one jam", RING_STARTS[0], **o.RUN)]
RingTime = Annotated[float | None, number(
    "time", RANGES["time"], "Time measured in each replica", DEFAULT_TIME, **o.RUN)]
Rows = Annotated[int | None, number("rows", record.ROWS, "Rows to draw", record.DEFAULT_ROWS)]
Interval = Annotated[float | None, number(
    "interval", record.INTERVAL, "Time a row, or 0 for a move a row", record.DEFAULT_INTERVAL)]
Lead = Annotated[float | None, number(
    "warmup", record.WARMUP, "Time before row 1", record.DEFAULT_WARMUP)]
RecordEngine = Annotated[str | None, choice(
    "engine", LIVE_ENGINES, "The random stream; passage suits long roads",
    "clocks, where they can manage the run", **o.RUN)]
Folder = Annotated[Path | None, path(
    "output", "The folder for figures, data and report", metavar="DIR", short="-o")]
Full = Annotated[bool, option("full", f"Use the paper's {FULL.replicas} long replicas a point")]
Pictures = Annotated[str | None, choice(
    "pictures", PICTURE_FORMATS, "Format of the figures", PICTURE_FORMATS[0])]
# fmt: on


@app.command(
    rich_help_panel="Simulate",
    epilog=examples("measure --beta 0.3", "measure -L 400 --target-error 1e-4 -o result.json"),
)
def measure(
    context: typer.Context, alpha_minus: o.AlphaMinus = None, alpha_plus: o.AlphaPlus = None,
    beta: o.Beta = None, rho_star: o.RhoStar = None, length: o.Length = None,
    preset: o.Preset = None, from_: o.From = None, dynamics: o.Dynamics = None,
    hop_prob: o.HopProb = None, vmax: o.Vmax = None, sigma: o.Sigma = None, accel: o.Accel = None,
    decel: o.Decel = None, sharpness: o.Sharpness = None, time: o.Time = None,
    warmup: o.Warmup = None, replicas: o.Replicas = None, seed: o.Seed = None,
    start: o.Start = None, engine: o.Engine = None, jobs: o.Jobs = None,
    target_error: o.TargetError = None, max_time: o.MaxTime = None, format: o.Format = None,
    output: o.Output = None, plot: o.Plot = None, palette: o.Palette = None,
    colors: o.Colors = None, background: o.Background = None, ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Measure density, current, travel time and profile, with errors.

    Ctrl+C keeps what was measured. --from result.json repeats a stored run.
    """
    request = Request(context)
    work = request.work(dfc_model.measure, "jobs", **request.run_options())
    return deliver(request, work, measurement_report, "Measuring")


@app.command(
    rich_help_panel="Simulate",
    epilog=examples("fluctuations --preset cd", "fluctuations --time 1e5 --series count.csv"),
)
def fluctuations(
    context: typer.Context, series: SeriesFile = None, alpha_minus: o.AlphaMinus = None,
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
    """Measure P(N), the outflow's variance, the spectrum, trips and the shock.

    It runs as measure does, but by default for longer.
    """
    request = Request(context)
    work = request.work(dfc_model.fluctuations, "jobs", "series", **request.run_options())
    status = deliver(request, work, fluctuations_report, "Measuring")
    if series is not None:
        say(f"Wrote {series}")
    return status


@app.command(
    rich_help_panel="Simulate",
    epilog=examples(
        "sweep --vary beta=0.05:0.95:19 -o curve.csv",
        "sweep --vary beta=0.1,0.3 --vary L=50,100 -o grid.csv --resume",
    ),
)
def sweep(
    context: typer.Context, vary: Vary = None, method: Method = None, quantity: Quantity = None,
    output: SweepFile = None, resume: Resume = False, scheduler: Scheduler = None,
    alpha_minus: o.AlphaMinus = None, alpha_plus: o.AlphaPlus = None, beta: o.Beta = None,
    rho_star: o.RhoStar = None, length: o.Length = None, preset: o.Preset = None,
    from_: o.From = None, dynamics: o.Dynamics = None, hop_prob: o.HopProb = None,
    vmax: o.Vmax = None, sigma: o.Sigma = None, accel: o.Accel = None, decel: o.Decel = None,
    sharpness: o.Sharpness = None, time: o.Time = None, warmup: o.Warmup = None,
    replicas: o.Replicas = None, seed: o.Seed = None, start: o.Start = None,
    engine: o.Engine = None, jobs: o.Jobs = None, target_error: o.TargetError = None,
    max_time: o.MaxTime = None, format: o.Format = None, plot: o.Plot = None,
    palette: o.Palette = None, colors: o.Colors = None, background: o.Background = None,
    ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Measure or predict over a grid of parameters."""
    request = Request(context)
    axes = parse_axes(vary or ())
    if "plot" in request.given and len(axes) > 2:
        raise InputError("`plot` can show one or two varied parameters, not more")
    simulates = method in (None, METHODS[0])
    options = request.run_options() if simulates else request.pick(*RUN_OPTIONS)
    is_file = output is None or not is_stream(output)
    if not is_file:  # the report goes there instead, and by default as the rows
        request.given.setdefault("format", "json" if output and output.suffix == ".json" else "csv")
    names = ("method", "resume", "scheduler", "jobs", *["output"] * is_file)
    work = request.work(dfc_model.sweep, *names, vary=axes, **options)
    report = partial(sweep_report, quantity=quantity or FLOW[0])
    status = deliver(
        request, work, report, "Sweeping" * simulates, writes_output=not (output and is_file)
    )
    if output and is_file:
        say(f"{'Add --resume to finish' if status == INTERRUPTED else 'Wrote'} {output}")
    return status


@app.command(
    rich_help_panel="Simulate",
    epilog=examples(
        "ring --dynamics nasch",
        "ring --dynamics krauss --sigma 1 -L 1000 --density 0.1:0.3:11 --start both",
    ),
)
def ring(
    context: typer.Context, density: Densities = None, length: o.Length = None,
    from_: o.From = None, dynamics: o.Dynamics = None, hop_prob: o.HopProb = None,
    vmax: o.Vmax = None, sigma: o.Sigma = None, accel: o.Accel = None, decel: o.Decel = None,
    time: RingTime = None, warmup: o.Warmup = None, replicas: o.Replicas = None,
    seed: o.Seed = None, start: RingStart = None, engine: o.Engine = None, jobs: o.Jobs = None,
    format: o.Format = None, output: o.Output = None, plot: o.Plot = None,
    palette: o.Palette = None, colors: o.Colors = None, background: o.Background = None,
    ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Measure flow against density on a closed road, and find its peak."""
    request = Request(context)
    options = request.ring_options()
    if density is not None:
        options["density"] = parse_values("density", "density", UNIT, density)
    return deliver(request, request.work(dfc_model.ring, "jobs", **options), ring_report, "Driving")


@app.command(
    rich_help_panel="Simulate",
    epilog=examples(
        "spacetime -L 60 --rows 40",
        "spacetime -L 2000 --start empty --interval 200 --engine passage",
    ),
)
def spacetime(
    context: typer.Context, rows: Rows = None, interval: Interval = None, warmup: Lead = None,
    alpha_minus: o.AlphaMinus = None, alpha_plus: o.AlphaPlus = None, beta: o.Beta = None,
    rho_star: o.RhoStar = None, length: o.Length = None, preset: o.Preset = None,
    from_: o.From = None, dynamics: o.Dynamics = None, hop_prob: o.HopProb = None,
    vmax: o.Vmax = None, sigma: o.Sigma = None, accel: o.Accel = None, decel: o.Decel = None,
    sharpness: o.Sharpness = None, start: o.Start = None, seed: o.Seed = None,
    engine: RecordEngine = None, format: o.Format = None, output: o.Output = None,
    plot: o.Plot = None, view: o.View = None, blocks: o.Blocks = None, palette: o.Palette = None,
    colors: o.Colors = None, background: o.Background = None, ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Draw a space-time diagram, in the paper's colours."""
    request = Request(context)
    request.given.setdefault("palette", "paper")
    options = request.pick("rows", "interval", "warmup", "engine") | request.run_options(
        "start", "seed"
    )
    if view == CARS and (interval or 0) > LONGEST_CAR_ROW:
        raise InputError(
            f"`view` cars needs an `interval` of at most {LONGEST_CAR_ROW:g}: "
            "longer rows show false paths"
        )
    report = partial(spacetime_report, view=view or AUTO_VIEW)
    return deliver(request, request.work(dfc_model.spacetime, **options), report)


@app.command(rich_help_panel="Simulate", epilog=examples("paper -o paper --seed 1"))
def paper(
    context: typer.Context, output: Folder = None, full: Full = False, pictures: Pictures = None,
    seed: o.Seed = None, engine: o.Engine = None, format: o.Format = None,
    palette: o.Palette = None, colors: o.Colors = None, background: o.Background = None,
    ascii: o.Ascii = False,
) -> int:  # fmt: skip
    """Recompute every figure of the paper, and check its claims."""
    request = Request(context)
    if (folder := output) is None:
        raise InputError("`output` must name a folder for the figures, as in --output paper")
    require_extra("matplotlib", "plot", "paper")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"`output`: cannot make the folder {folder}: {error.strerror}") from None
    check_writable("output", folder / "report.md")

    def compute(progress: Progress) -> Findings:
        findings = dfc_model.reproduce_paper(full=full, seed=seed, engine=engine, progress=progress)
        write_paper(findings, folder, pictures or PICTURE_FORMATS[0])
        say(f"Wrote {folder / 'report.md'}, with the figures and their data beside it")
        return findings

    return deliver(request, compute, paper_report, "Computing", writes_output=False)
