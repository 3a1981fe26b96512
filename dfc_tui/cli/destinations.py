"""Where a command's result is to go. It is checked before any work is done."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from dfc_model import InputError
from dfc_model.basics.extras import require_extra
from dfc_model.basics.message import Message
from dfc_model.storage.files import check_writable, descriptor_of, is_stream
from dfc_tui.cli.replacing import check_replaceable
from dfc_tui.reports.plotting import PICTURE_FORMATS

_ENDINGS = {".json": "json", ".csv": "csv", ".txt": "table"}
_STANDARD_OUTPUT = 1


class Destinations(NamedTuple):
    """An `output` of None is standard output."""

    output: Path | None
    format: str
    plot: Path | None


def checked_destinations(
    command: str, given: Mapping[str, Any], writes_output: bool
) -> Destinations:
    """From the options that were `given`. Without `writes_output`, the work has that file."""
    output: Path | None = given.get("output") if writes_output else None
    plot: Path | None = given.get("plot")
    form = _format(output, given.get("format"))
    if _is_standard_output(output):
        output = None

    if output is not None:
        check_writable("output", output)
    elif sys.__stdout__ is None and writes_output and plot is None:
        raise InputError(Message("standard output is closed: name a file with `output`"))
    elif _is_standard_output(given.get("series")):
        raise InputError(
            Message("`series` takes standard output, so the result needs an `output` file")
        )
    if plot is not None:
        check_picture("plot", plot)
    _check_different(
        {"output": output, "plot": plot, "series": given.get("series"), "from": given.get("from")}
    )
    if output is not None:
        check_replaceable("output", output, command)
    if "series" in given:
        check_replaceable("series", given["series"], "series")
    return Destinations(output, form, plot)


def _is_standard_output(path: Path | None) -> bool:
    return path is not None and descriptor_of(path) == _STANDARD_OUTPUT


def _format(output: Path | None, asked: str | None) -> str:
    implied = None if output is None else _ENDINGS.get(output.suffix.lower())
    if output is not None and not (implied or asked or is_stream(output)):
        check_writable("output", output)
        raise InputError(
            Message("`output` must end in {}, or come with `format`", ", ".join(_ENDINGS))
        )
    if implied and asked and implied not in (asked, "table"):
        raise InputError(Message("`format` {} contradicts the ending of `output`", asked))
    return asked or implied or "table"


def check_picture(option: str, plot: Path) -> None:
    if plot.suffix[1:].lower() not in PICTURE_FORMATS:
        raise InputError(Message("`{}` must end in .{}", option, ", .".join(PICTURE_FORMATS)))
    require_extra("matplotlib", "plot", Message("`{}`", option))
    check_writable(option, plot)


def _check_different(paths: dict[str, Path | None]) -> None:
    options: dict[Path, str] = {}
    for name, path in paths.items():
        if path is None or is_stream(path):
            continue
        first = options.setdefault(path.resolve(), name)
        if first != name:
            raise InputError(Message("`{}` and `{}` must be different files", first, name))
