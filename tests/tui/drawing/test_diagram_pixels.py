import numpy as np
import pytest

from dfc_tui.drawing.diagram_pixels import PixelPainter, palette_of, row_colors, rows_per_line
from dfc_tui.drawing.diagram_rows import FOLLOWED, Row
from dfc_tui.drawing.palettes import PALETTES
from dfc_tui.drawing.picture import stripe_edges
from dfc_tui.drawing.theme import Cell, Theme

KINDS = np.arange(100) % 5
ROW = Row(1.0, np.repeat(np.uint8([0, 255]), 50), kinds=KINDS)


@pytest.mark.parametrize("palette", PALETTES)
@pytest.mark.parametrize("colors", [16, 256])
def test_each_palette_fits_a_stock_xterm_and_keeps_the_cars_apart(palette, colors):
    found = palette_of(Theme(palette, colors))
    assert len(found) == 16
    assert len(set(found[: FOLLOWED + 1])) == FOLLOWED + 1


def test_sites_fill_the_width_and_differ_by_at_most_one_pixel():
    for sites in range(1, 451):
        edges = stripe_edges(sites, 450)
        assert (edges[0], edges[-1]) == (0, 450)
        assert np.ptp(np.diff(edges)) <= 1


def test_a_row_shows_its_cars_where_each_has_a_pixel_and_else_its_density():
    followed = ROW._replace(followed_site=30, shock=100.0)
    cars = row_colors(followed, slice(20, 70), 50)
    assert np.flatnonzero(cars != KINDS[20:70]).tolist() == [10]
    assert cars[10] == FOLLOWED
    density = row_colors(followed, slice(0, 100), 50).tolist()
    assert density == [0] * 14 + [FOLLOWED] * 3 + [0] * 8 + [15] * 23 + [FOLLOWED + 1] * 2


@pytest.mark.parametrize(("cell", "lines"), [((9, 18), 12), ((18, 37), 12), ((9, 17), 30)])
def test_rows_leave_no_seam_and_keep_their_thickness_as_they_scroll(cell, lines):
    cell = Cell(*cell)
    per_line = rows_per_line(cell, lines)
    assert 150 <= per_line * lines <= 400
    painter = PixelPainter(slice(0, 100), 50, per_line, cell, Theme())
    painter.take({number: ROW._replace(kinds=np.roll(KINDS, number)) for number in range(500)})
    before, after = painter.picture(3, lines), painter.picture(10, lines)
    assert len(before.colors) == len(after.colors) == lines * cell.height
    moved = after.scrolled - before.scrolled
    assert np.array_equal(before.colors[moved:], after.colors[:-moved])
