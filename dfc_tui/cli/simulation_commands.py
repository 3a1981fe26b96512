"""Commands that simulate."""

from functools import partial
from typing import Any

import dfc_model
from dfc_model import InputError
from dfc_model.model.extras import require_extra
from dfc_model.model.parameters import ENDS
from dfc_model.model.public import Progress
from dfc_model.model.ranges import AUTO, UNIT
from dfc_model.paper.findings import FULL, Findings
from dfc_model.storage.files import check_writable, is_stream
from dfc_model.studies import spacetime as record
from dfc_model.studies.rings.run import DEFAULT_TIME, STARTS_OF_A_STUDY
from dfc_model.studies.sweeps.grid import MAX_POINTS, parse_axes, parse_values
from dfc_model.studies.sweeps.points import METHODS, UNUSED_SETTINGS
from dfc_model.theory.prediction import FLOW
from dfc_tui.cli import shared_options as o
from dfc_tui.cli.commands import command
from dfc_tui.cli.delivery import INTERRUPTED, PICTURE_FORMATS, deliver, load_plain_matplotlib
from dfc_tui.cli.messages import say
from dfc_tui.cli.options import choice, number, option, path, switch
from dfc_tui.cli.request import Request
from dfc_tui.drawing.diagram_rows import AVERAGE, CARS, LONGEST_CAR_ROW
from dfc_tui.reports.paper import write_paper
from dfc_tui.reports.planes import spacetime_report
from dfc_tui.reports.sweep import sweep_report


@command(
    "Simulate", *o.ROAD, *o.RUN, *o.REPORT,
    examples=["measure --beta 0.3", "measure -L 400 --target-error 1e-4 -o result.json"],
)  # fmt: skip
def measure(request: Request) -> int:
    """Measure density, current, travel time and profile, with errors.

    Ctrl+C keeps what was measured. --from result.json repeats a stored run.
    """
    return deliver(request, request.work(dfc_model.measure), "Measuring")


@command(
    "Simulate", *o.ROAD, *o.RUN, *o.REPORT,
    path("series", "Write one replica's N(t) and exits to this CSV file", **o.IN_OUTPUT),
    examples=["fluctuations --preset cd", "fluctuations --time 1e5 --series count.csv"],
)  # fmt: skip
def fluctuations(request: Request) -> int:
    """Measure P(N), the outflow's variance, the spectrum, trips and the shock.

    It runs as measure does, but by default for longer.
    """
    work = request.work(dfc_model.fluctuations)
    status = deliver(request, work, "Measuring")
    if "series" in request.given:
        say(f"Wrote {request.given['series']}")
    return status


@command(
    "Simulate",
    option("vary", "A parameter and its values: beta=0.05:0.95:19 (first:last:count), "
           f"L=16:1024:7:log or L=50,100,200. Repeat it for a grid of up to {MAX_POINTS:,} points",
           kind=list[str], metavar="SPEC"),
    choice("method", METHODS, "How each point is found", METHODS[0]),
    choice("quantity", FLOW, "What the figure shows", FLOW[0]),
    path("output", "A .csv or .json file that gets each point as it finishes", short="-o"),
    switch("resume", "Compute only the points that --output lacks"),
    option("scheduler", "Run the points on this Dask scheduler", metavar="ADDRESS"),
    *o.ROAD, *o.RUN, *o.without(o.REPORT, "output"),
    examples=[
        "sweep --vary beta=0.05:0.95:19 -o curve.csv",
        "sweep --vary beta=0.1,0.3 --vary L=50,100 -o grid.csv --resume",
    ],
)  # fmt: skip
def sweep(request: Request) -> int:
    """Measure or predict over a grid of parameters."""
    given, output = request.given, request.given.get("output")
    if "vary" in given:
        given["vary"] = parse_axes(given["vary"])
    options: dict[str, Any] = {"vary": {}} | request.options(dfc_model.sweep)
    request.note_unused(*options["vary"], reason="--vary gives its values")
    request.varied = list(options["vary"])
    if "plot" in given and len(options["vary"]) > 2:
        raise InputError("`plot` can show one or two varied parameters, not more")
    simulates = options.get("method", METHODS[0]) == METHODS[0]
    if not simulates:  # a stored simulation's run would be refused
        unused = UNUSED_SETTINGS[options["method"]] - given.keys()
        options = {name: value for name, value in options.items() if name not in unused}
    is_file = output is not None and not is_stream(output)
    if output and not is_file:  # the report goes there instead, and by default as the rows
        given.setdefault("format", "json" if output.suffix == ".json" else "csv")
        del options["output"]
    status = deliver(
        request,
        lambda progress: dfc_model.sweep(request.parameters, progress=progress, **options),
        "Sweeping" * simulates,
        partial(sweep_report, quantity=given.get("quantity", FLOW[0])),
        writes_output=not is_file,
    )
    if is_file:
        say(f"{'Add --resume to finish' if status == INTERRUPTED else 'Wrote'} {output}")
    return status


@command(
    "Simulate",
    option("density", "A value, a list such as 0.1,0.2, or first:last:count",
           "all, and closely around the peak", metavar="SPEC", **o.IN_ROAD),
    *o.without(o.ROAD, "preset", *ENDS),
    o.run_option("time", "Time measured in each replica", DEFAULT_TIME),
    choice("start", STARTS_OF_A_STUDY, "Evenly spaced cars, or one jam", STARTS_OF_A_STUDY[0],
           **o.IN_RUN),
    *o.without(o.RUN, "time", "start", "target_error", "max_time"), *o.REPORT,
    examples=[
        "ring --dynamics nasch",
        "ring --dynamics krauss --sigma 1 -L 1000 --density 0.1:0.3:11 --start both",
    ],
)  # fmt: skip
def ring(request: Request) -> int:
    """Measure flow against density on a closed road, and find its peak."""
    if text := request.given.get("density"):
        request.given["density"] = parse_values("density", "density", UNIT, text)
    request.close_the_road()
    return deliver(request, request.work(dfc_model.ring), "Driving")


@command(
    "Simulate",
    number("rows", record.ROWS, "Rows to draw", record.DEFAULT_ROWS),
    number("interval", record.INTERVAL, "Time a row, or 0 for a move a row",
           record.DEFAULT_INTERVAL),
    number("warmup", record.WARMUP, "Time before row 1", record.DEFAULT_WARMUP),
    *o.ROAD, o.RING, o.start("predicted, empty without a theory, even on a ring", True), o.SEED,
    o.live_engine("clocks, where they can manage the run"), o.replicas_in_view(1),
    *o.REPORT, *o.DIAGRAM,
    examples=[
        "spacetime -L 60 --rows 40",
        "spacetime --start empty --warmup 0 --interval 20 --rows 40 --replicas 32",
    ],
)  # fmt: skip
def spacetime(request: Request) -> int:
    """Draw a space-time diagram, in the paper's colours."""
    request.given.setdefault("palette", "paper")
    view, options = request.given.get("view", AUTO), request.options(dfc_model.spacetime)
    if view == CARS and options.get("interval", 0) > LONGEST_CAR_ROW:
        raise InputError(
            f"`view` cars needs an `interval` of at most {LONGEST_CAR_ROW:g}: "
            "longer rows show false paths"
        )
    if view == AVERAGE and "replicas" not in options:
        request.given["replicas"] = AUTO
    if options.get("ring") is not None:
        request.close_the_road()
    to_report = partial(spacetime_report, view=view)
    return deliver(request, request.work(dfc_model.spacetime), to_report=to_report)


@command(
    "Simulate",
    path("output", "The folder for figures, data and report", metavar="DIR", short="-o"),
    switch("full", f"Use the paper's {FULL.replicas} long replicas a point"),
    choice("pictures", PICTURE_FORMATS, "Format of the figures", PICTURE_FORMATS[0]),
    path("from", "The report.json of an earlier run, to repeat it"),
    o.SEED, o.ENGINE, o.JOBS, *o.without(o.REPORT, "output", "plot"),
    examples=["paper -o paper --seed 1"],
)  # fmt: skip
def paper(request: Request) -> int:
    """Recompute every figure of the paper, and check its claims."""
    if (folder := request.given.get("output")) is None:
        raise InputError("`output` must name a folder for the figures, as in --output paper")
    options = request.options(dfc_model.reproduce_paper)
    require_extra("matplotlib", "plot", "paper")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"`output`: cannot make the folder {folder}: {error.strerror}") from None
    check_writable("output", folder / "report.md")

    def compute(progress: Progress) -> Findings:
        findings = dfc_model.reproduce_paper(progress=progress, **options)
        load_plain_matplotlib()
        write_paper(findings, folder, request.given.get("pictures", PICTURE_FORMATS[0]))
        say(f"Wrote {folder / 'report.md'}, with the figures and their data beside it")
        return findings

    return deliver(request, compute, "Computing", writes_output=False)
