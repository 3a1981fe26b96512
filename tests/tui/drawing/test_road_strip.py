import numpy as np

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.diagram_rows import Row
from dfc_tui.drawing.palettes import as_rgb
from dfc_tui.drawing.road_strip import draw_road_in_cells, draw_road_in_pixels
from dfc_tui.drawing.theme import Cell, Theme

KINDS = np.array([1, 1, 0, 2, 3, 4], np.uint8)
ROW = Row(0, np.zeros(6, np.uint8), kinds=KINDS)


def test_each_car_stands_apart_in_its_own_colour():
    theme = Theme()
    canvas = Canvas(12, 1, theme)
    draw_road_in_cells(canvas, ROW, slice(0, 6), [])
    assert "".join(canvas.chars[0]) == "█ █   █ █ █ "
    assert canvas.fg[0, 6::2].tolist() == list(theme.cars[1:])

    (picture,) = draw_road_in_pixels(Canvas(6, 1, theme), Cell(10, 20), ROW, slice(0, 6), [])
    middle = [picture.palette[index] for index in picture.colors[11]]
    assert middle[5::10] == [as_rgb((theme.base.road, *theme.cars)[kind]) for kind in KINDS]
    assert middle[10] == as_rgb(theme.base.road)
