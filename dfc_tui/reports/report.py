"""A result made ready for any of the output formats."""

import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, Protocol, TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from dfc_model import SpaceTime
from dfc_model.storage.documents import Row, csv_pieces, json_pieces
from dfc_tui.drawing.figures import Figure
from dfc_tui.drawing.terminal_figures import render
from dfc_tui.drawing.theme import Theme
from dfc_tui.text.transliteration import printable

FORMATS = ("table", "json", "csv")
_PARTS = re.compile(r"\S+ (?:±|\+/-) \S+|\S+")  # what may not be split: a number and its error
_COLUMN_GAP = 3
_ASCII_RULE = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


class Heading(NamedTuple):
    text: str


class Table(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]

    @classmethod
    def of_columns(cls, columns: Mapping[str, Sequence[str]]) -> "Table":
        """From each column's cells, by its heading."""
        return cls(list(columns), list(zip(*columns.values(), strict=True)))


Block = str | Heading | Table | Figure


class Storable(Protocol):
    def lazy_dict(self) -> dict[str, Any]: ...
    def rows(self) -> list[Row]: ...


@dataclass(frozen=True)
class Report:
    """`is_empty` is for a run that was stopped before it had found anything.

    `plotted` gives the figures for a file, where they take more work than those among the `blocks`.
    `answer` is what the result comes to, for whoever saves or opens it and sees no `blocks`.
    `is_unsettled` is for a run whose budget ended before it had its answer.
    """

    result: Storable
    blocks: Sequence[Block]
    warnings: Sequence[str] = ()
    is_empty: bool = False
    plotted: Callable[[], list[Figure]] | None = None
    answer: str = ""
    is_unsettled: bool = False

    def figures(self) -> list[Figure]:
        if self.plotted is not None:
            return self.plotted()
        return [block for block in self.blocks if isinstance(block, Figure)]

    def pieces(self, form: str, theme: Theme) -> Iterable[str]:
        """The text in one of FORMATS. A space-time diagram's is made as it is written."""
        result = self.result
        if form == "json":
            return json_pieces(result.lazy_dict())
        if form == "csv":
            rows = result.lazy_rows() if isinstance(result, SpaceTime) else result.rows()
            return csv_pieces(rows)
        text = io.StringIO()
        show_blocks(self.blocks, text, Theme(colors=0, ascii=theme.ascii), width=100)
        return [text.getvalue()]


def show_blocks(
    blocks: Sequence[Block], stream: TextIO, theme: Theme, width: int | None = None
) -> None:
    console = console_for(stream, theme, width)
    for block, following in pairwise([*blocks, None]):
        if isinstance(block, str):
            console.print(Text(theme.text("\n".join(map(printable, block.split("\n"))))))
        elif isinstance(block, Heading):
            console.print(Text(theme.text(block.text), style="bold"))
        elif isinstance(block, Table):
            console.print(_table(block, theme, console.width))
            if not isinstance(following, Figure):  # whose bold title sets it off
                console.line()
        elif block is not None:
            console.print(render(block, console.width, theme), crop=False)


def console_for(stream: TextIO, theme: Theme, width: int | None = None) -> Console:
    system: Any = theme.color_system if theme.colors else None
    return Console(file=stream, width=width, color_system=system, no_color=False, highlight=False)


def _table(table: Table, theme: Theme, width: int) -> RenderableType:
    """Where the columns have no room for their numbers, each row becomes a list."""
    columns = [
        [theme.text(cell) for cell in cells]
        for cells in zip(table.columns, *table.rows, strict=True)
    ]
    room = width - _COLUMN_GAP * (len(columns) - 1)
    least_widths = [max(map(_longest_part, cells)) for cells in columns]
    if sum(least_widths) > room:
        return _as_lists(columns)

    # A heading stays on one line, if wrapping the cells makes room for that.
    with_headings = [
        max(least, cell_len(cells[0])) for least, cells in zip(least_widths, columns, strict=True)
    ]
    if sum(with_headings) <= room:
        least_widths = with_headings

    # The columns with the most to spare give way first.
    widths = [max(map(cell_len, cells)) for cells in columns]
    while sum(widths) > room:
        spare = [width - least for width, least in zip(widths, least_widths, strict=True)]
        widths[spare.index(max(spare))] -= 1
    rules = _ASCII_RULE if theme.ascii else box.SIMPLE_HEAD
    drawn = RichTable(box=rules, show_edge=False, pad_edge=False)
    for column, column_width in zip(table.columns, widths, strict=True):
        heading = theme.text(column)
        if cell_len(heading) > column_width:  # its unit then gets a line of its own
            heading = heading.replace(" (", "\n(")
        drawn.add_column(Text(heading), width=column_width, overflow="fold")
    for row in table.rows:
        drawn.add_row(*(Text(theme.text(cell)) for cell in row))
    return drawn


def _longest_part(cell: str) -> int:
    return max(map(cell_len, _PARTS.findall(cell)), default=0)


def _as_lists(columns: list[list[str]]) -> Text:
    """Each column begins with its heading."""
    first, *others = columns
    lines = []
    for row in range(1, len(first)):
        lines.append(f"{first[0]} {first[row]}".strip())
        lines += [f"  {column[0]}: {column[row]}" for column in others]
    return Text("\n".join(lines))
