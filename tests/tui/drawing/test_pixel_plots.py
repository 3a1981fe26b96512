import numpy as np

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.picture import UNDER_A_PICTURE
from dfc_tui.drawing.pixel_plots import PixelPlot
from dfc_tui.drawing.theme import Cell, Theme


def test_a_line_lies_where_its_values_are_and_text_stays_uncovered():
    canvas = Canvas(10, 5, Theme())
    plot = PixelPlot(canvas, Cell(10, 20))
    plot.curve(Series("", [0, 1], [0, 1]))
    rows, columns = np.nonzero(plot.colors == Theme().line_color(0))
    assert set(columns) == set(range(100))
    assert np.abs(rows + columns - 99).max() <= 2

    canvas.text(3, 2, "CE")
    covered = np.zeros((5, 10), int)
    for each in plot.pictures():
        covered[each.line : each.line + each.lines, each.column : each.column + each.columns] += 1
    assert (covered == (canvas.chars == UNDER_A_PICTURE)).all()
    assert covered.sum() == 48
