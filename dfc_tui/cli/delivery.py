"""Doing a command's work, and seeing its result saved whole or its loss reported."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from dfc_model import DfcError, Interrupted
from dfc_model.basics.errors import OutputError
from dfc_model.public import Progress
from dfc_model.storage.files import write_or_beside, write_pieces
from dfc_tui.cli.destinations import Destinations, checked_destinations
from dfc_tui.cli.messages import FAILED, progress_bar, say, warn
from dfc_tui.cli.request import Request
from dfc_tui.cli.signals import INTERRUPTED, StopRequests
from dfc_tui.drawing.figures import Figure
from dfc_tui.reports.by_result import report_of
from dfc_tui.reports.plotting import PAPER_PALETTE, write_picture
from dfc_tui.reports.report import Report, show_blocks

T = TypeVar("T")


def deliver(
    request: Request,
    compute: Callable[[Progress], T],
    label: str = "Working",
    to_report: Callable[[T], Report] = report_of,
    writes_output: bool = True,
) -> int:
    """Run a command's work and return its exit code.

    `label` stands before its progress.
    Without `writes_output`, the work itself looks after `--output`, and stdout gets the report.
    """
    destinations = checked_destinations(request.command, request.given, writes_output)
    bar = progress_bar(label, request.theme)
    stop_requests = StopRequests()
    was_stopped = False
    is_unsettled = False
    failures: list[BaseException] = []
    with stop_requests.listening(with_ctrl_c=True):
        try:
            with request.naming_the_file(), bar as progress:
                try:
                    result = compute(progress)
                except Interrupted as interruption:
                    result = interruption.partial
                    was_stopped = True
                except OutputError as failure:
                    result = failure.result
                    failures.append(failure)
                stop_requests.hold()
            report = to_report(result)
            is_unsettled = report.is_unsettled
            _hand_over(report, destinations, request, failures)
        except KeyboardInterrupt:
            say("Stopped, and the result was not saved.")
            was_stopped = True
    if stop_requests.exit_code:
        return stop_requests.exit_code
    if was_stopped:
        return INTERRUPTED
    return FAILED if is_unsettled else 0


def _hand_over(
    report: Report, destinations: Destinations, request: Request, failures: list[BaseException]
) -> None:
    """Every output is tried, whichever of the others fail."""

    def give_result() -> None:
        if destinations.output is None:
            _show(report, destinations.format, request)
        else:
            _save(report, destinations.output, destinations.format, request)

    def give_warnings() -> None:
        for warning in report.warnings:
            warn(warning)

    for give in (
        give_result,
        give_warnings,
        partial(draw, report.figures, destinations.plot, request),
    ):
        try:
            give()
        except (DfcError, OSError, SystemExit) as failure:  # Rich exits on a closed pipe
            failures.append(failure)
    if len(failures) > 1:
        raise DfcError(
            "; ".join(str(each) for each in failures if not isinstance(each, SystemExit))
        )
    if failures:
        raise failures[0]


def _save(report: Report, output: Path, form: str, request: Request) -> None:
    """Write the result and say its answer. If it cannot be written, it goes to stdout."""
    if report.is_empty and output.is_file():
        say(f"Nothing was measured, so {output} stays as it was.")
        return
    try:
        output = write_or_beside(
            output,
            lambda path: write_pieces(path, report.pieces(form, request.theme)),
            "The result",
        )
    except DfcError as error:
        _show(report, form, request)
        raise DfcError(f"{error}; the result went to stdout instead") from None
    say(f"Wrote {output}")
    if report.answer:
        say(report.answer)


def draw(figures_of: Callable[[], list[Figure]], plot: Path | None, request: Request) -> None:
    if plot is None:
        return
    figures = figures_of()
    if not figures:
        say(f"There is nothing to draw in {plot}.")
        return
    palette = request.given.get("palette", PAPER_PALETTE)
    plot = write_or_beside(plot, lambda path: write_picture(figures, path, palette), "The figure")
    say(f"Wrote {plot}")


def _show(report: Report, form: str, request: Request) -> None:
    if form == "table":
        show_blocks(report.blocks, sys.stdout, request.theme)
    else:
        for piece in report.pieces(form, request.theme):
            sys.stdout.write(piece)
    sys.stdout.flush()
