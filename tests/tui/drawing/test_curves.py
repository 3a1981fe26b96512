import numpy as np
import pytest

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import draw_area, draw_curves, draw_legend, draw_level, draw_scale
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
def test_a_level_spans_the_plot_and_leaves_a_curve_whole(theme):
    canvas = Canvas(40, 6, theme)
    draw_curves(canvas, [Series("", [0, 40], [0.3, 0.9])], (0, 40), (0, 1))
    curve = canvas.chars.copy()
    draw_level(canvas, 0.6, (0, 1))
    assert (canvas.chars == curve)[curve != " "].all()
    assert " " not in canvas.chars[2, ::2]


@pytest.mark.parametrize("height", range(2, 14))
@pytest.mark.parametrize("level", [0, 0.25, 0.4, 0.5, 0.61, 1])
def test_a_labels_tick_is_within_a_dot_of_a_curve_at_its_level(height, level):
    def dot_of(canvas):
        line = np.flatnonzero(canvas.chars[:, -1] != " ")
        bits = ord(canvas.chars[line[0], -1]) - 0x2800
        return 4 * line[0] + [9, 18, 36, 192].index(bits)

    margin, plot = Canvas(4, height, Theme()), Canvas(4, height, Theme())
    draw_scale(margin, {level: "ρ*"}, (0, 1))
    draw_curves(plot, [Series("", [0, 1], [level, level])], (0, 1), (0, 1))
    assert abs(dot_of(margin) - dot_of(plot)) <= 1


def test_the_threshold_of_one_half_is_not_beside_a_density_of_four_tenths():
    margin, plot = Canvas(4, 6, Theme()), Canvas(4, 6, Theme())
    draw_scale(margin, {0.5: "ρ*"}, (0, 1))
    draw_curves(plot, [Series("", [0, 1], [0.4, 0.4])], (0, 1), (0, 1))
    assert not ((margin.chars[:, -1] != " ") & (plot.chars[:, 0] != " ")).any()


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
