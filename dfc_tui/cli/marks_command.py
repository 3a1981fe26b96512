"""The command that gives a class's marks."""

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message
from dfc_model.storage.files import check_writable, is_stream, write_bytes, write_secret
from dfc_tui.cli.commands import command
from dfc_tui.cli.messages import say, warn
from dfc_tui.cli.options import annotated, path, switch
from dfc_tui.cli.replacing import heading_of, holds_data, kept_file
from dfc_tui.cli.request import Request
from dfc_tui.reports.report import Block, Table, show_blocks
from dfc_tui.text.transliteration import printable
from dfc_tui.text.wording import DASH

if TYPE_CHECKING:
    from dfc_tui.classroom.record import marks as marking
    from dfc_tui.classroom.record.ledger import Ledger


@command(
    "Watch and teach",
    annotated("classes", list[Path], typer.Argument(help="The --record of each class.")),
    path("output", "Write the students' table as CSV", short="-o"),
    switch("total_only", "The total alone, ready to import where the class list came from"),
    switch("codes", "Each student's code, in place of their marks"),
    examples=["marks class.csv", "marks week1.csv week2.csv --total-only -o import.csv"],
)
def marks(request: Request) -> int:
    """Give each student's marks, and how the class did on each question.

    A point is a right answer, or a goal that was met. The server may be running.
    """
    from dfc_tui.classroom.record.marks import KEY_TO_THE_SIGNS, Marks

    paths = request.given.get("classes")
    output = request.given.get("output")
    if not paths:
        raise InputError("name the record of a class, as in dfc-tui marks class.csv")
    if "codes" in request.given:
        request.refuse_all_but("classes", "codes", "output", reason=Message("with `codes`"))
    if output is not None:
        _check_output(output, paths)

    found = Marks(_ledgers(paths))
    table = _table_asked_for(found, request, title=" + ".join(path.stem for path in paths))
    is_all = not request.pick("codes", "total_only")
    blocks: list[Block] = []
    if output is None:
        blocks += [_on_screen(found.for_a_screen() if is_all else table)]
        blocks += [KEY_TO_THE_SIGNS, ""] if is_all else []
    else:
        _check_replaceable(output, table)
        _write(table, output, found.delimiter)
    if is_all and not (output and is_stream(output)):
        blocks.append(_on_screen(found.by_question()))
    show_blocks(blocks, sys.stdout, request.theme)
    for note in found.notes:
        warn(note)
    return 0


def _table_asked_for(found: "marking.Marks", request: Request, title: str) -> "marking.Table":
    if "codes" in request.given:
        return found.codes()
    return found.for_import(title) if "total_only" in request.given else found.by_student()


def _ledgers(paths: list[Path]) -> dict[str, "Ledger"]:
    """Each class's ledger by its name, in the order in which the classes began."""
    from dfc_tui.classroom.stored_class import ledger_of

    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("a class is named twice")
    classes = {str(path): ledger_of(path, warn) for path in paths}
    return {name: ledger for name, (_, ledger) in sorted(classes.items(), key=lambda c: c[1][0])}


def _check_output(output: Path, records: list[Path]) -> None:
    from dfc_tui.classroom.record.enrolment import codes_path
    from dfc_tui.classroom.record.journal import journal_path

    if not is_stream(output) and output.suffix.lower() != ".csv":
        raise InputError(Message("`output` must end in .csv"))
    if output.resolve() in map(Path.resolve, records) or journal_path(output).exists():
        raise InputError(Message("`output` must not be the record of a class"))
    if not is_stream(output) and codes_path(output).exists():
        raise InputError(Message("`output`: {} is a class list, and is never written over", output))
    check_writable("output", output)


def _check_replaceable(output: Path, table: "marking.Table") -> None:
    """Refuse a file unless it has this table's heading, or that of a table of marks."""
    if not holds_data(output):
        return
    heading = heading_of(output)
    is_the_same = heading == [str(name).strip().lower() for name in table[0]]
    is_of_marks = heading[-2:] == ["total", "maximum"] and all(map(_is_a_task, heading[-3:-2]))
    is_a_total = bool(heading) and re.search(r" \(out of \d+\)$", heading[-1])
    if not (is_the_same or is_of_marks or is_a_total):
        raise kept_file("output", output, "marks")


def _is_a_task(heading: str) -> bool:
    return bool(re.search(r" \d+( goal)?(, edition \d+)?( \(extra\))?$", heading))


def _write(table: "marking.Table", output: Path, delimiter: str) -> None:
    from dfc_tui.classroom.record.cells import csv_text, for_a_spreadsheet

    data = for_a_spreadsheet(csv_text(table, delimiter))
    write = write_bytes if is_stream(output) else write_secret
    write(output, data)
    say(f"Wrote {output}")


def _on_screen(table: "marking.Table") -> Table:
    headings, *rows = (
        [DASH if cell is None else printable(str(cell)) for cell in row] for row in table
    )
    return Table(headings, rows)
