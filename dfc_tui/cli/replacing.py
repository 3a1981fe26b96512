"""Which files an output may replace: a text file, or the same command's earlier output."""

import csv
import json
from pathlib import Path

from dfc_model import InputError
from dfc_model.basics.message import Message
from dfc_model.storage.files import is_stream
from dfc_model.storage.upgrade.documents import kind_of

_TEXT_ENDINGS = (".txt", ".text", ".md", ".log", ".out")
_TELLING_COLUMNS = {
    "sweep": {"row_check"},
    "spacetime": {"plus", "site_1"},
    "fluctuations": {"quantity", "x", "mean", "stderr"},
    "optimize": {"setting", "paper_flow_estimate"},
    "ring": {"cars", "has_settled"},
    "measure": {"density_stderr", "predicted_density", "time_unit"},
    "meanfield": {"site", "profile", "alpha_eff"},
    "exact": {"site", "profile", "plus_fraction"},
    "predict": {"phase", "alpha_eff", "shock_position"},
}
"""A CSV is from the first of these commands whose columns it has."""
_WHOLE_HEADINGS = {
    "time,count,exits": "series",
    "rho_star,beta,phase,density,current": "phases",
    "alpha,beta,phase,density,current": "phases",
}
_HEAD = 2**16  # bytes


def check_replaceable(option: str, path: Path, writer: str) -> None:
    """Refuse a file that holds data, unless it is an earlier output of this `writer`."""
    if holds_data(path) and writer_of(path) != writer:
        raise kept_file(option, path, writer)


def kept_file(option: str, path: Path, writer: str) -> InputError:
    found = writer_of(path)
    what = f"is a result of {found}" if found else f"is no earlier output of {writer}"
    return InputError(
        Message(
            "`{}`: {} {}, so it is kept. Choose another name, or delete it.", option, path, what
        )
    )


def holds_data(path: Path) -> bool:
    if is_stream(path) or not path.is_file() or not path.stat().st_size:
        return False
    return path.suffix.lower() not in _TEXT_ENDINGS


def writer_of(path: Path) -> str | None:
    """Return the command that wrote a JSON or CSV file, or None if none of ours did."""
    heading = heading_of(path)
    if "".join(heading).startswith("{"):
        return _writer_of_json(path)
    writers = (name for name, telling in _TELLING_COLUMNS.items() if telling <= set(heading))
    return _WHOLE_HEADINGS.get(",".join(heading)) or next(writers, None)


def heading_of(path: Path) -> list[str]:
    """Return the cells of a file's first line, in lower case."""
    with path.open("rb") as file:
        head = file.read(_HEAD)
    text = head.decode(json.detect_encoding(head), "replace").replace("\0", "")
    line = "".join(text.strip().lower().splitlines()[:1])
    cells = next(csv.reader([line], delimiter=max(",;\t|", key=line.count)), [])
    return [cell.strip() for cell in cells]


def _writer_of_json(path: Path) -> str | None:
    try:
        content = json.loads(path.read_bytes())
        is_ours = "schema" in content and content.keys() & {"parameters", "claims"}
        return kind_of(content).value if is_ours else None
    except (ValueError, RecursionError, InputError):
        return None
