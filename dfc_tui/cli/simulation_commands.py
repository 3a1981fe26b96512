"""Commands that simulate."""

import dataclasses
from functools import partial
from pathlib import Path

import dfc_model
from dfc_model import InputError, Sweep
from dfc_model.basics.errors import check_choice, quoted
from dfc_model.basics.extras import require_extra
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO, UNIT
from dfc_model.measuring.settings import SETTING_NAMES
from dfc_model.model.parameters import ALPHA, SETTABLE, names_in
from dfc_model.model.parts import Part
from dfc_model.paper.findings import FULL, Findings
from dfc_model.public import Progress
from dfc_model.storage.documents import ResultKind
from dfc_model.storage.files import check_writable, is_stream
from dfc_model.studies import spacetime as record
from dfc_model.studies.rings.run import STARTS_OF_A_STUDY
from dfc_model.studies.sweeps.grid import parse_axes
from dfc_model.studies.sweeps.methods import DEFAULT_METHOD, METHODS
from dfc_model.studies.sweeps.spelling import MAX_POINTS, parse_values
from dfc_tui.cli import shared_options as o
from dfc_tui.cli.commands import command
from dfc_tui.cli.delivery import deliver
from dfc_tui.cli.messages import say
from dfc_tui.cli.options import choice, number, option, path, switch
from dfc_tui.cli.replacing import writer_of
from dfc_tui.cli.request import Request, Work
from dfc_tui.drawing.diagram_rows import AVERAGE, CARS, LONGEST_CAR_ROW
from dfc_tui.reports.paper import paper_report
from dfc_tui.reports.paper_folder import PaperFolder
from dfc_tui.reports.planes import spacetime_report
from dfc_tui.reports.plotting import PAPER_PALETTE, PICTURE_FORMATS
from dfc_tui.reports.report import Report
from dfc_tui.reports.sweep import sweep_report
from dfc_tui.reports.sweep_figures import PLOTTED, check_quantity

_SHOCK_FORMS_WITHIN = 8  # × L time units, from an empty road
_LONGEST_FORMING_ROAD = 500  # a longer one would keep its user waiting for the picture


@command(
    "Simulate",
    *o.ROAD,
    *o.RUN_OR_RING,
    *o.REPORT,
    examples=["measure --beta 0.3", "measure -L 400 --target-error 1e-4 -o result.json"],
)
def measure(request: Request) -> int:
    """Measure density, current, travel time and profile, with errors.

    Ctrl+C keeps what was measured. --from result.json repeats a stored run.
    """
    return deliver(request, request.work(ResultKind.MEASURE, dfc_model.measure), "Measuring")


@command(
    "Simulate",
    *o.ROAD,
    *o.RUN,
    *o.REPORT,
    path("series", "Write one replica's N(t) and exits to this CSV file", **o.IN_OUTPUT),
    examples=["fluctuations --preset cd", "fluctuations --time 1e5 --series count.csv"],
)
def fluctuations(request: Request) -> int:
    """Measure P(N), the outflow's variance, the spectrum, travel times and the shock.

    It runs as measure does, but by default for longer.
    """
    work = request.work(ResultKind.FLUCTUATIONS, dfc_model.fluctuations)
    status = deliver(request, work, "Measuring")
    if "series" in request.given and not status:
        say(f"Wrote {request.given['series']}")
    return status


@command(
    "Simulate",
    option(
        "vary",
        "A parameter and its values: beta=0.05:0.95:19 (first:last:count), "
        f"L=16:1024:7:log or L=50,100,200. Repeat it for a grid of up to {MAX_POINTS:,} points",
        kind=list[str],
        metavar="SPEC",
    ),
    choice("method", METHODS, "How each point is found", DEFAULT_METHOD),
    choice("quantity", PLOTTED, "What the figure shows", "density, or a few --profiles"),
    switch("profiles", "Keep each point's profile too, in JSON"),
    path("output", "A .csv or .json file that gets each point as it finishes", short="-o"),
    switch("resume", "Compute only the points that --output lacks"),
    option("scheduler", "Run the points on this Dask scheduler", metavar="ADDRESS"),
    *o.ROAD,
    *o.RUN_OR_RING,
    *o.without(o.REPORT, "output"),
    examples=[
        "sweep --vary beta=0.05:0.95:19 -o curve.csv",
        "sweep --vary beta=0.1,0.3 --vary L=50,100 -o grid.csv --resume",
    ],
)
def sweep(request: Request) -> int:
    """Measure or predict over a grid of parameters."""
    if "vary" in request.given:
        request = request.with_given({"vary": parse_axes(request.given["vary"])})
    work = _sweep_work(request)
    options = work.options
    method = options.get("method", DEFAULT_METHOD)
    quantity = request.given.get("quantity")
    check_quantity(quantity, method)
    if "plot" in request.given and len(options["vary"]) > 2:
        raise InputError(Message("`plot` can show one or two varied parameters, not more"))
    output = request.given.get("output")
    if output is not None and is_stream(output):  # it gets the report, by default as the rows
        request = request.with_defaults({"format": "json" if output.suffix == ".json" else "csv"})
        work = work.without("output")
    if options.get("profiles") and request.given.get("format") == "csv":
        raise InputError(Message("a CSV has no room for `profiles`: use `format` json"))

    def to_report(result: Sweep) -> Report:
        if "output" in work.options:
            words = "Wrote" if result.complete else "Add --resume to finish"
            say(f"{words} {result.output}")
        return sweep_report(result, quantity)

    return deliver(request, work, "Sweeping", to_report, writes_output="output" not in work.options)


def _sweep_work(request: Request) -> Work[Sweep]:
    axes = request.axes(ResultKind.SWEEP)
    request.note_unused(*axes, reason="--vary gives its values")
    for name in names_in(Part.ALPHAS):
        if ALPHA in axes and name in request.given:
            raise InputError(
                Message("`vary` alpha sets both entry rates, so `{}` cannot be given", name)
            )
    work = request.work(ResultKind.SWEEP, dfc_model.sweep)
    work = dataclasses.replace(work, options={"vary": {}, **work.options})
    # A file's run is left behind where this method has no use for it. What was typed is refused.
    method = METHODS.get(work.options.get("method", DEFAULT_METHOD), METHODS[DEFAULT_METHOD])
    return work.without(*set(SETTING_NAMES) - {*method.options, *request.given})


@command(
    "Simulate",
    option(
        "density",
        "A value, a list such as 0.1,0.2, or first:last:count",
        "all, and closely around the peak",
        metavar="SPEC",
        **o.IN_ROAD,
    ),
    *o.without(o.ROAD, "preset", ALPHA, *names_in(Part.OPEN_ENDS)),
    choice(
        "start",
        STARTS_OF_A_STUDY,
        "Evenly spaced cars, one jam, or a curve for each",
        "both, as one point where they agree",
        **o.IN_RUN,
    ),
    *o.without(o.RUN, "start", "target_error"),
    *o.REPORT,
    examples=[
        "ring --dynamics nasch",
        "ring --dynamics krauss --sigma 1 -L 1000 --density 0.1:0.3:11 --max-time 40000",
    ],
)
def ring(request: Request) -> int:
    """Measure flow against density on a closed road, and find its peak."""
    if text := request.given.get("density"):
        request = request.with_given({"density": parse_values("density", "density", UNIT, text)})
    return deliver(request, request.work(ResultKind.RING, dfc_model.ring), "Driving")


@command(
    "Simulate",
    number("rows", record.ROWS, "Rows to draw", record.DEFAULT_ROWS),
    number(
        "interval", record.INTERVAL, "Time a row, or 0 for a move a row", record.DEFAULT_INTERVAL
    ),
    number("warmup", record.WARMUP, "Time before row 1", record.DEFAULT_WARMUP),
    option(
        "before",
        "A value that the road has until time 0, as in rho_star=0.6. It can be repeated. The rows "
        f"then span {record.RESPONSE_SPAN} L, once the road is steady",
        kind=list[str],
        metavar="NAME=X",
    ),
    *o.ROAD,
    o.RING,
    o.start("predicted, empty without a theory, even on a ring", may_be_ring=True, with_both=True),
    o.SEED,
    o.LIVE_ENGINE,
    o.JOBS,
    o.replicas_in_view("1, or enough for --before"),
    *o.REPORT,
    *o.PRINTED_DIAGRAM,
    examples=[
        "spacetime -L 60 --rows 40",
        "spacetime --start empty --warmup 0 --interval 20 --rows 40 --replicas 32",
        "spacetime --rho-star 0.4 --before rho_star=0.6 --replicas 1000",
    ],
)
def spacetime(request: Request) -> int:
    """Draw a space-time diagram, in the paper's colours."""
    request = request.with_defaults({"palette": PAPER_PALETTE})
    if "before" in request.given:
        request = request.with_given({"before": _changes(request.given["before"])})
    if _is_left_to_the_picture(request):
        request = _showing_a_shock_form(request)
    view = request.given.get("view", AUTO)
    options = request.options(ResultKind.SPACETIME, dfc_model.spacetime)
    if view == CARS and options.get("interval", 0) > LONGEST_CAR_ROW:
        raise InputError(
            Message(
                "`view` cars needs an `interval` of at most {:g}: longer rows show false paths",
                LONGEST_CAR_ROW,
            )
        )
    if view == AVERAGE and "replicas" not in options:
        request = request.with_given({"replicas": AUTO})
    to_report = partial(spacetime_report, view=view)
    return deliver(
        request, request.work(ResultKind.SPACETIME, dfc_model.spacetime), to_report=to_report
    )


def _changes(specs: list[str]) -> dict[str, object]:
    changes: dict[str, object] = {}
    for spec in specs:
        word, equals, text = spec.partition("=")
        if not equals:
            raise InputError(Message("`before` must look like rho_star=0.6, not {}", quoted(spec)))
        name = check_choice("before", word, record.CHANGEABLE)
        if name in changes:
            raise InputError(Message("`before` names {} twice", name))
        try:
            changes[name] = SETTABLE[name].range.parse(name, text) if name in SETTABLE else text
        except InputError as error:
            raise InputError(Message("`before`: {}", Message.of(error).plain)) from None
    return changes


def _is_left_to_the_picture(request: Request) -> bool:
    """Return whether a figure is asked for, and nothing says which run it is to show."""
    stated = (
        request.given.keys() | request.options(ResultKind.SPACETIME, dfc_model.spacetime).keys()
    )
    choices = {"view", "start", "warmup", "interval", "before"}
    is_ring = request.parameters(ResultKind.SPACETIME).is_ring
    return "plot" in stated and not stated & choices and not is_ring


def _showing_a_shock_form(request: Request) -> Request:
    """Begin as the live app does: many empty roads, for as long as a queue takes to settle."""
    parameters = request.parameters(ResultKind.SPACETIME)
    rows = request.given.get("rows", record.DEFAULT_ROWS)
    interval = max(1, round(_SHOCK_FORMS_WITHIN * parameters.length / rows))
    if parameters.length <= _LONGEST_FORMING_ROAD:
        request = request.with_defaults({"replicas": AUTO})
    if rows * interval * parameters.length <= record.MOST_WORK / 10:
        request = request.with_given({"start": "empty", "warmup": 0, "interval": interval})
    return request


@command(
    "Simulate",
    path("output", "The folder for figures, data and report", metavar="DIR", short="-o"),
    switch("full", f"Use the paper's {FULL.replicas} long replicas a point"),
    choice("pictures", PICTURE_FORMATS, "Format of the figures", PICTURE_FORMATS[0]),
    path("from", "The report.json of an earlier run, to repeat it"),
    o.SEED,
    o.JOBS,
    *o.without(o.REPORT, "output", "plot"),
    examples=["paper -o paper --seed 1"],
)
def paper(request: Request) -> int:
    """Recompute every figure of the paper, and check its claims."""
    folder = request.given.get("output")
    if folder is None:
        raise InputError(
            Message("`output` must name a folder for the figures, as in --output paper")
        )
    options = request.options(ResultKind.PAPER, dfc_model.reproduce_paper)
    require_extra("matplotlib", "plot", "paper")
    if folder.is_dir() and not _is_free_or_the_papers(folder):
        raise InputError(
            Message("`output`: {} holds other files. Name a new or an empty folder.", folder)
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            Message("`output`: cannot make the folder {}: {}", folder, error.strerror)
        ) from None
    check_writable("output", folder / "report.md")

    files = PaperFolder(folder, request.given.get("pictures", PICTURE_FORMATS[0]))

    def compute(progress: Progress) -> Findings:
        return dfc_model.reproduce_paper(progress=progress, on_part=files.write, **options)

    def save_and_report(findings: Findings) -> Report:
        if findings.tables:
            files.write(findings)
            say(f"Wrote {files.report}, with the figures and their data beside it")
        report = paper_report(findings)
        return dataclasses.replace(report, warnings=[*report.warnings, *files.remarks()])

    status = deliver(request, compute, "Computing", save_and_report, writes_output=False)
    if files.failures:
        raise dfc_model.DfcError("; ".join(files.failures.values()))
    return status


def _is_free_or_the_papers(folder: Path) -> bool:
    """Return whether it is empty but for hidden files, or has the report of an earlier run."""
    report = folder / "report.json"
    if report.is_file():
        return writer_of(report) == ResultKind.PAPER
    return all(file.name.startswith(".") for file in folder.iterdir())
