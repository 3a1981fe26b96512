import numpy as np
import pytest

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import draw_area, draw_curves, draw_legend, draw_level
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.theme import Theme
from tests.support.themes import COLORED


@pytest.mark.parametrize("theme", [*COLORED, Theme(colors=0), Theme(ascii=True)])
def test_a_curve_stays_unbroken_over_its_area(theme):
    canvas = Canvas(40, 6, theme)
    levels = np.where(np.arange(40) < 20, 0.2, 0.8)
    draw_area(canvas, levels, lies_behind=True)
    chars = canvas.chars.copy()
    full_cell = (chars[-1, -1], canvas.bg[-1, -1])
    empty_cell = (chars[0, 0], canvas.bg[0, 0])
    assert full_cell != empty_cell

    draw_curves(canvas, [Series("", np.arange(40) + 0.5, levels)], (0, 40), (0, 1))
    is_curve = canvas.chars != chars
    assert is_curve.any(axis=0).all()
    assert is_curve[1:5].any(axis=1).all()


@pytest.mark.parametrize("theme", [*COLORED, Theme(colors=0), Theme(ascii=True)])
def test_a_level_spans_the_plot_through_a_curve(theme):
    canvas = Canvas(40, 6, theme)
    draw_curves(canvas, [Series("", [0, 40], [0.55, 0.65])], (0, 40), (0, 1))
    row = draw_level(canvas, 0.6, (0, 1))
    assert " " not in canvas.chars[row]


def test_points_without_a_label_leave_the_others_the_marks_of_the_legend():
    series = [
        Series(label, [0.5], [y], "points", k)
        for k, (label, y) in enumerate([("foot", 0), ("", 0.5), ("top", 1)])
    ]
    plot = Canvas(10, 10, Theme(colors=0))
    draw_curves(plot, series, (0, 1), (0, 1))
    legend = Canvas(20, 1, plot.theme)
    draw_legend(legend, 0, 0, [series[0], series[2]])
    assert f"{plot.chars[0, 5]} top" in "".join(legend.chars[0])
