"""The command that draws saved results."""

import sys
from pathlib import Path

import typer

import dfc_model
from dfc_model.basics.message import Message
from dfc_tui.cli import shared_options as o
from dfc_tui.cli.commands import command
from dfc_tui.cli.delivery import draw
from dfc_tui.cli.destinations import check_picture
from dfc_tui.cli.messages import warn
from dfc_tui.cli.options import annotated, option, path
from dfc_tui.cli.request import Request
from dfc_tui.reports.by_result import panels_of, report_of
from dfc_tui.reports.report import show_blocks


@command(
    "Solve",
    annotated("files", list[Path], typer.Argument(help="Any command's JSON, or a sweep's CSV.")),
    path("output", "A .png, .svg or .pdf file", "the terminal", short="-o"),
    option("quantity", "The one panel to draw, or a number such as current", metavar="NAME"),
    *o.THEME,
    examples=[
        "plot curve.csv -o curve.pdf",
        "plot short.json long.json --quantity profile",
        "plot d*.json --quantity current",
    ],
)
def plot(request: Request) -> int:
    """Draw saved results, and print their answers, without computing them again.

    Results of a kind share their axes, and the legend names what differs between them. A number,
    such as their current, is drawn against that.

    The panels are profile, count_distribution, outflow, spectrum, trips, current, travel_time,
    trade_off, diagram, density and inflow, as far as a result has them.
    """
    files = request.given.get("files")
    if not files:
        raise dfc_model.InputError("name the results to draw, as in: dfc-tui plot result.json")
    output = request.given.get("output")
    if output is not None:
        check_picture("output", output)
    results = [dfc_model.load(file) for file in files]
    figures = panels_of(results, request.given.get("quantity"), title=None)
    for file, result in zip(files, results, strict=True):
        for doubt in report_of(result).warnings:
            warn(Message("{}: {}", file, doubt))
        if not getattr(result, "complete", True):
            warn(f"{file} is incomplete.")
    if output is None:
        show_blocks(figures, sys.stdout, request.theme)
    for file, result in zip(files, results, strict=True):
        if answer := report_of(result).answer:
            whose = f"{file}: " if len(files) > 1 else ""
            show_blocks([whose + answer], sys.stdout, request.theme)
    draw(lambda: figures, output, request)
    return 0
