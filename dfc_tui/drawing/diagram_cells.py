"""The rows of a diagram in the cells of a terminal, one or two to a line."""

from collections.abc import Sequence

import numpy as np

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.cars_view import draw_cars
from dfc_tui.drawing.density_view import draw_density, path_glyph
from dfc_tui.drawing.diagram_rows import FOLLOWED, LEVELS, Row


def shows_cars(rows: Sequence[Row], sites: int, canvas: Canvas) -> bool:
    """Whether a canvas of this width draws these rows as cars, with so many sites in view."""
    fits = sites <= canvas.width * canvas.theme.sites_per_column
    return fits and all(row.kinds is not None and row.is_brief for row in rows)


def draw_line(canvas: Canvas, rows: Sequence[Row], sites: slice) -> None:
    """Fill a canvas of one line from its one or two rows."""
    count = sites.stop - sites.start
    followed = [
        (y, row.followed_site - sites.start)
        for y, row in enumerate(rows)
        if row.followed_site is not None and sites.start <= row.followed_site < sites.stop
    ]
    if shows_cars(rows, count, canvas):
        kinds = np.zeros((canvas.theme.rows_per_line, count), np.uint8)
        kinds[: len(rows)] = [row.kinds[sites] for row in rows if row.kinds is not None]
        for place in followed:
            kinds[place] = FOLLOWED
        draw_cars(canvas, kinds)
        return
    draw_density(canvas, np.array([row.levels[sites] for row in rows]) / LEVELS)
    if followed:
        _, site = followed[-1]
        canvas.text(site * canvas.width // count, 0, "●", canvas.theme.base.followed)
    _draw_shock_path(canvas, rows, sites)


def _draw_shock_path(line: Canvas, rows: Sequence[Row], sites: slice) -> None:
    """Mark a moving shock in the densities of one line. The noise of one road would hide it."""
    accent = line.theme.base.accent
    glyph = path_glyph(line.theme)
    for half, row in enumerate(rows):
        if row.shock is None or not sites.start <= row.shock <= sites.stop:
            continue
        share = (row.shock - sites.start) / (sites.stop - sites.start)
        x = min(int(share * line.width), line.width - 1)
        line.chars[0, x] = glyph
        is_lower_half = half == 1 and glyph == "▀"
        colors = line.bg if is_lower_half else line.fg
        colors[0, x] = accent
