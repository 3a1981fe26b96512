"""The two painters of one road's rows: in cells, and in pixels."""

from collections.abc import Sequence
from itertools import groupby

from dfc_tui.drawing import diagram_cells, diagram_pixels
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.diagram_rows import Row
from dfc_tui.drawing.picture import UNDER_A_PICTURE, Picture
from dfc_tui.drawing.theme import Cell
from dfc_tui.frame.parts import Rows

FirstRows = Sequence[int | None]
"""The number of each line's upper row. None marks the line where the next rows overwrite."""


class CellLane:
    """One road's rows in cells. It draws each line once, so a new view needs a new lane."""

    def __init__(self, lane: int, sites: slice) -> None:
        self._lane = lane
        self._sites = sites
        self._drawn: dict[tuple[int, int], Canvas] = {}

    def shows_cars(self, rows: Sequence[Row], canvas: Canvas) -> bool:
        return diagram_cells.shows_cars(rows, self._sites.stop - self._sites.start, canvas)

    def draw(self, canvas: Canvas, rows: Rows, first_rows: FirstRows, end: int) -> list[Picture]:
        """The rows before the number `end`. Cells need no picture."""
        reusable = self._drawn
        self._drawn = {}
        for y, first in enumerate(first_rows):
            if first is None:
                continue
            last = min(first + canvas.theme.rows_per_line, end)
            if in_line := rows.between(first, last, self._lane):
                line = reusable.get((first, len(in_line)))
                if line is None:
                    line = Canvas(canvas.width, 1, canvas.theme)
                    diagram_cells.draw_line(line, in_line, self._sites)
                self._drawn[first, len(in_line)] = line
                canvas.paste(line, y)
        return []


class PixelLane:
    """Likewise, for a canvas of this size and theme."""

    def __init__(self, lane: int, sites: slice, canvas: Canvas, cell: Cell) -> None:
        self._lane = lane
        self._count = sites.stop - sites.start
        self._width = canvas.width * cell.width
        per_line = diagram_pixels.rows_per_line(cell, canvas.height)
        self._painter = diagram_pixels.PixelPainter(
            sites, canvas.width, per_line, cell, canvas.theme
        )

    def shows_cars(self, rows: Sequence[Row], canvas: Canvas) -> bool:
        return all(diagram_pixels.shows_cars(row, self._count, self._width) for row in rows)

    def draw(self, canvas: Canvas, rows: Rows, first_rows: FirstRows, end: int) -> list[Picture]:
        """The rows before the number `end`, as pictures above and below a line that is None."""
        in_view = rows.between(0, end, self._lane)
        self._painter.take(dict(enumerate(in_view, end - len(in_view))))
        pictures = []
        for _, group in groupby(range(len(first_rows)), lambda y: first_rows[y] is None):
            top, *others = group
            if (first := first_rows[top]) is not None:
                lines = 1 + len(others)
                canvas.part(0, top, canvas.width, lines).chars[:] = UNDER_A_PICTURE
                pictures.append(self._painter.picture(first, lines).moved(0, top))
        return pictures
