import dataclasses
import io

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import dfc_model as dfc
from dfc_tui import plot
from dfc_tui.drawing.figures import Series
from dfc_tui.reports.power_law import fitted_power
from dfc_tui.reports.sweep import sweep_report

pytestmark = pytest.mark.filterwarnings("ignore::dfc_model.ConvergenceWarning")

ROAD = dfc.Parameters(length=30)


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def measured(seed=1, **values):
    return dfc.measure(ROAD.replace(**values), time=200, seed=seed)


def test_a_legend_names_only_what_differs_and_the_title_the_rest():
    (axes,) = plot([measured(1, beta=0.2), measured(2, beta=0.25)]).axes
    assert legend(axes)[-2:] == ["β = 0.2", "β = 0.25"]
    assert "L = 30" in axes.get_title()
    assert not {"β", "continuous"} & set(axes.get_title().split())
    assert legend(plot([measured(1), measured(2)]).axes[0])[-2:] == ["seed 1", "seed 2"]
    assert legend(plot([measured(), dfc.meanfield(ROAD)]).axes[0])[-2:] == [
        "mean field",
        "measured",
    ]


def test_profiles_of_two_lengths_share_an_axis_and_can_be_told_apart_in_grey():
    (axes,) = plot([measured(), measured(length=60)]).axes
    assert (axes.get_xlabel(), axes.get_xlim()) == ("position x/L", (0, 1))
    assert len({bars.lines[0].get_marker() for bars in axes.containers}) == 2
    assert all(bars.has_yerr for bars in axes.containers)


def test_panels_go_into_ones_own_axes():
    result = dfc.fluctuations(ROAD, time=2000, seed=1)
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert plot(result, ax=left, quantity="spectrum", title="$a$") is figure
    assert (left.get_title(), left.get_xlabel()) == ("$a$", "angular frequency ω")
    assert not left.title.get_parse_math()
    with pytest.raises(dfc.InputError, match="1 Axes for"):
        plot(result, ax=right)
    with pytest.raises(dfc.InputError, match="spectrum"):
        plot(result, quantity="inflow")
    for axes in plot(result).axes:
        assert axes.get_xlim() == tuple(axes.get_xticks()[[0, -1]])
        assert axes.get_ylim() == tuple(axes.get_yticks()[[0, -1]])
        assert axes.get_ylim()[1] >= axes.dataLim.y1 - 1e-9


def test_the_users_style_applies_and_a_pdf_has_no_type_3_font():
    result = dfc.meanfield(ROAD)
    with matplotlib.rc_context({"font.size": 7, "axes.prop_cycle": "cycler(color='kr')"}):
        (axes,) = plot(result).axes
    assert (axes.xaxis.label.get_fontsize(), axes.lines[-1].get_color()) == (7, "k")
    pdf = io.BytesIO()
    plot(result).savefig(pdf, format="pdf")
    assert b"/Type3" not in pdf.getvalue()
    assert b"/FontFile2" in pdf.getvalue()


def test_a_slope_and_its_error_are_those_of_many_fits():
    rng = np.random.default_rng(1)
    x = np.geomspace(10, 1000, 8)
    pulls = []
    for _ in range(300):
        error = 0.03 * x**-1.5
        points = Series("", x, x**-1.5 + error * rng.standard_normal(8), error=error)
        _, slope, _, stderr = fitted_power(points)[0].label.replace("−", "-").split()
        pulls.append((float(slope) + 1.5) / float(stderr))
    assert abs(np.mean(pulls)) < 0.2
    assert 0.75 < np.std(pulls) < 1.1
    assert fitted_power(Series("", [1, 2], [1, 2])) == []


def test_a_log_log_sweep_has_its_guide_and_optimize_its_best_threshold():
    sizes = dfc.sweep(dfc.Parameters(alpha=1, beta=1), {"L": [100, 200, 400]}, method="exact")
    assert legend(plot(sizes, quantity="excess_current").axes[0])[0].startswith("slope -0.99")
    best = dfc.optimize(ROAD)
    assert f"best: ρ* = {best.best.rho_star:g}" in legend(plot(best).axes[0])


def test_a_sweep_keeps_its_rows_warnings_and_shows_those_about_its_quantity():
    result = dfc.sweep(ROAD, {"beta": [0.3]}, method="fluctuations", time=100, seed=1)
    assert "variance of the outflow" in result.points[0]["warnings"]
    row = result.points[0] | {"warnings": result.points[0]["warnings"] + " It drifts."}
    result = dataclasses.replace(result, points=(row,))
    for quantity, is_about in [("shock_width", False), ("current_variance", True), (None, True)]:
        (warning,) = sweep_report(result, quantity).warnings
        assert ("outflow" in warning) == is_about
        assert "It drifts." in warning
