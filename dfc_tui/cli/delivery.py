"""Where a report goes. Destinations are checked before the work, and a result is never lost."""

import logging
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path
from typing import TypeVar

from dfc_model import DfcError, InputError, Interrupted
from dfc_model.model.extras import require_extra
from dfc_model.model.public import Progress
from dfc_model.storage.files import check_writable, descriptor_of, is_stream, write_text
from dfc_tui.cli.messages import progress_bar, say
from dfc_tui.cli.request import Request
from dfc_tui.reports.by_result import report_of
from dfc_tui.reports.report import Report, show_blocks

INTERRUPTED = 130
PICTURE_FORMATS = ("png", "svg", "pdf")
_ENDINGS = {".json": "json", ".csv": "csv", ".txt": "table"}
T = TypeVar("T")


def deliver(
    request: Request,
    compute: Callable[[Progress], T],
    engine_work: str = "",
    to_report: Callable[[T], Report] = report_of,
    writes_output: bool = True,
) -> int:
    """Run a command's work and return its exit code.

    `engine_work` labels the progress of work that Numba would speed up.
    Without `writes_output`, the work itself looks after `--output`, and stdout gets the report.
    """
    output: Path | None = request.given.get("output") if writes_output else None
    form = _format(output, request.given.get("format"))
    if output is not None and descriptor_of(output) == 1:
        output = None
    if sys.__stdout__ is None and output is None and writes_output and "plot" not in request.given:
        raise InputError("standard output is closed: name a file with `output`")
    if output is None and "series" in request.given and descriptor_of(request.given["series"]) == 1:
        raise InputError("`series` takes standard output, so the result needs an `output` file")
    plot: Path | None = request.given.get("plot")
    _check_destinations(output, plot, request.pick("series", "from"))
    try:
        with (
            request.naming_the_file(),
            progress_bar(engine_work or "Working", request.theme, bool(engine_work)) as progress,
        ):
            result, status = compute(progress), 0
    except Interrupted as interruption:
        result, status = interruption.partial, INTERRUPTED
    report = to_report(result)
    if plot is not None and report.figures and status:
        _draw(report, plot, request)  # the terminal may be gone, and showing would then fail
    if output is None:
        _show(report, form, request)
    else:
        try:
            write_text(output, report.text(form, request.theme))
        except DfcError as error:
            _show(report, form, request)
            raise DfcError(f"{error}; the result went to stdout instead") from None
        say(f"Wrote {output}")
    for warning in report.warnings:
        say(f"Warning: {warning}")
    if plot is not None and report.figures and not status:
        _draw(report, plot, request)
    return status


def load_plain_matplotlib() -> None:
    """With its own defaults, as it reads the user's settings when it is first imported."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # of caches that it has to build
    os.environ.update(MATPLOTLIBRC=os.devnull, MPLBACKEND="agg")
    # A matplotlibrc in the working folder would come first.
    with tempfile.TemporaryDirectory() as empty, chdir(empty):
        import matplotlib  # noqa: F401


def _draw(report: Report, plot: Path, request: Request) -> None:
    load_plain_matplotlib()
    from dfc_tui.reports.pictures import save_picture

    save_picture(report.figures, plot, request.given.get("palette", "paper"))
    say(f"Wrote {plot}")


def _show(report: Report, form: str, request: Request) -> None:
    if form == "table":
        show_blocks(report.blocks, sys.stdout, request.theme)
    else:
        sys.stdout.write(report.text(form, request.theme))
    sys.stdout.flush()


def _format(output: Path | None, asked: str | None) -> str:
    implied = None if output is None else _ENDINGS.get(output.suffix.lower())
    if output is not None and not (implied or asked or is_stream(output)):
        check_writable("output", output)
        raise InputError(f"`output` must end in {', '.join(_ENDINGS)}, or come with `format`")
    if implied and asked and implied not in (asked, "table"):
        raise InputError(f"`format` {asked} contradicts the ending of `output`")
    return asked or implied or "table"


def _check_destinations(output: Path | None, plot: Path | None, others: dict[str, Path]) -> None:
    if output is not None:
        check_writable("output", output)
    if plot is not None:
        if plot.suffix[1:].lower() not in PICTURE_FORMATS:
            raise InputError(f"`plot` must end in .{', .'.join(PICTURE_FORMATS)}")
        require_extra("matplotlib", "plot", "`plot`")
        check_writable("plot", plot)
    names: dict[Path, str] = {}
    for name, path in ({"output": output, "plot": plot} | others).items():
        first = names.setdefault(path.resolve(), name) if path and not is_stream(path) else name
        if first != name:
            raise InputError(f"`{first}` and `{name}` must be different files")
