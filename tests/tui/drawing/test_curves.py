import numpy as np
import pytest

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import draw_area, draw_curves, draw_level
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.theme import Theme
from tests.support.themes import COLORED


@pytest.mark.parametrize("theme", [*COLORED, Theme(colors=0), Theme(ascii=True)])
def test_a_curve_stays_unbroken_over_its_area_and_a_level_spans_the_plot(theme):
    canvas = Canvas(40, 6, theme)
    levels = np.where(np.arange(40) < 20, 0.2, 0.8)
    draw_area(canvas, levels, lies_behind=True)
    area = canvas.chars.copy(), canvas.bg.copy()
    draw_curves(canvas, [Series("", np.arange(40) + 0.5, levels)], (0, 40), (0, 1))
    is_curve = canvas.chars != area[0]
    assert is_curve.any(axis=0).all() and is_curve[1:5].any(axis=1).all()
    assert (area[0][-1, -1], area[1][-1, -1]) != (area[0][0, 0], area[1][0, 0])
    draw_curves(plain := Canvas(40, 6, theme), [Series("", [0, 40], [0.55, 0.65])], (0, 40), (0, 1))
    assert " " not in plain.chars[draw_level(plain, 0.6, (0, 1))]
