"""A result made ready for any of the output formats."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from dfc_model.storage.documents import Row, to_csv, to_json
from dfc_tui.drawing.figures import Figure
from dfc_tui.drawing.terminal_figures import render
from dfc_tui.drawing.theme import Theme

FORMATS = ("table", "json", "csv")
_PARTS = re.compile(r"\S+ (?:±|\+/-) \S+|\S+")  # what may not be split: a number and its error
_COLUMN_GAP = 3


class Heading(NamedTuple):
    text: str


class Table(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


Block = str | Heading | Table | Figure


class Storable(Protocol):
    def to_dict(self) -> dict[str, Any]: ...
    def rows(self) -> list[Row]: ...


@dataclass(frozen=True)
class Report:
    result: Storable
    blocks: Sequence[Block]
    warnings: Sequence[str] = ()

    @property
    def figures(self) -> list[Figure]:
        return [block for block in self.blocks if isinstance(block, Figure)]

    def text(self, form: str, theme: Theme) -> str:
        if form == "json":
            return to_json(self.result.to_dict())
        if form == "csv":
            return to_csv(self.result.rows())
        text = io.StringIO()
        show_blocks(self.blocks, text, Theme(colors=0, ascii=theme.ascii), width=100)
        return text.getvalue()


def show_blocks(
    blocks: Sequence[Block], stream: TextIO, theme: Theme, width: int | None = None
) -> None:
    console = console_for(stream, theme, width)
    for block in blocks:
        if isinstance(block, str):
            console.print(Text(theme.text(block)))
        elif isinstance(block, Heading):
            console.print(Text(theme.text(block.text), style="bold"))
        elif isinstance(block, Table):
            console.line()
            console.print(_table(block, theme, console.width))
            console.line()
        else:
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
    least = [
        max(cell_len(part) for cell in cells for part in _PARTS.findall(cell) or [""])
        for cells in columns
    ]
    if sum(least) + _COLUMN_GAP * (len(least) - 1) > width:
        lines = (
            f"  {cells[0]}: {cells[row]}" if index else f"{cells[0]} {cells[row]}".strip()
            for row in range(1, len(table.rows) + 1)
            for index, cells in enumerate(columns)
        )
        return Text("\n".join(lines))
    # The longest columns give way first, and none below its longest number.
    widths = [max(map(cell_len, cells)) for cells in columns]
    for _ in range(sum(widths) + _COLUMN_GAP * (len(widths) - 1) - width):
        widths[max(range(len(widths)), key=lambda k: widths[k] - least[k])] -= 1
    rules = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
    drawn = RichTable(
        box=rules if theme.ascii else box.SIMPLE_HEAD, show_edge=False, pad_edge=False
    )
    for column, room in zip(table.columns, widths, strict=True):
        drawn.add_column(Text(theme.text(column)), width=room, overflow="fold")
    for row in table.rows:
        drawn.add_row(*(Text(theme.text(cell)) for cell in row))
    return drawn
