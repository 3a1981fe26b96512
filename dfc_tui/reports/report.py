"""A result made ready for any of the output formats."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TextIO

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from dfc_model.storage.documents import Row, to_csv, to_json
from dfc_tui.drawing.figures import Figure
from dfc_tui.drawing.terminal_figures import render
from dfc_tui.drawing.theme import Theme

FORMATS = ("table", "json", "csv")


class Heading(NamedTuple):
    text: str


class Table(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


Block = str | Heading | Table | Figure


@dataclass(frozen=True)
class Report:
    """`document` and `rows` are called only for the format that needs them."""

    document: Callable[[], dict[str, Any]]
    rows: Callable[[], Sequence[Row]]
    blocks: Sequence[Block]
    warnings: Sequence[str] = ()

    @property
    def figures(self) -> list[Figure]:
        return [block for block in self.blocks if isinstance(block, Figure)]

    def text(self, form: str, theme: Theme) -> str:
        if form == "json":
            return to_json(self.document())
        if form == "csv":
            return to_csv(self.rows())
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
            console.print(_table(block, theme))
            console.line()
        else:
            console.print(render(block, console.width, theme), crop=False)


def console_for(stream: TextIO, theme: Theme, width: int | None = None) -> Console:
    system: Any = theme.color_system if theme.colors else None
    return Console(file=stream, width=width, color_system=system, no_color=False, highlight=False)


def _table(table: Table, theme: Theme) -> RichTable:
    rules = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
    drawn = RichTable(
        box=rules if theme.ascii else box.SIMPLE_HEAD, show_edge=False, pad_edge=False
    )
    for column in table.columns:
        drawn.add_column(Text(theme.text(column)), overflow="fold")
    for row in table.rows:
        drawn.add_row(*(Text(theme.text(cell)) for cell in row))
    return drawn
