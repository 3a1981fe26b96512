"""Every kind of result at a journal's width, judged by where things come to lie."""

import io
from functools import cache
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import dfc_model as dfc
import dfc_tui
from dfc_tui.cli.plot_command import plot as plot_command
from dfc_tui.drawing.figures import panel_name
from dfc_tui.reports.by_result import panels_of

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning:matplotlib")]

ROAD = dfc.Parameters(length=20)
RUN = {"time": 2000, "seed": 1}
RESULTS = {
    "measure": lambda: dfc.measure(dfc.Parameters(delay=20), **RUN),
    "fluctuations": lambda: dfc.fluctuations(dfc.Parameters(), **RUN),
    "exact": lambda: dfc.exact(ROAD.replace(length=8)),
    "meanfield": lambda: dfc.meanfield(ROAD, time=[5, 20, 80], start="empty"),
    "sweep": lambda: dfc.sweep(dfc.Parameters(alpha=1, beta=1), {"L": [8, 16, 32]}, **RUN),
    "heat map": lambda: dfc.sweep(
        ROAD,
        {"beta": np.geomspace(0.01, 1, 6), "rho_star": np.linspace(0.1, 0.9, 6)},
        method="predict",
    ),
    "ring": lambda: dfc.ring(ROAD, density=[0.2, 0.5, 0.8], start="both", time=100, seed=1),
    "optimize": lambda: dfc.optimize(ROAD, **RUN),
    "phases": lambda: dfc.phases(ROAD, resolution=20),
    "cars": lambda: dfc.spacetime(ROAD, seed=1),
    "response": lambda: dfc.spacetime(ROAD, before={"rho_star": 0.8}, replicas=16, seed=1),
    "several": lambda: [dfc.exact(ROAD.replace(length=6, beta=beta)) for beta in (0.1, 0.3, 0.9)],
}
LAYOUTS = {
    "one column": ({"figsize": (3.4, 2.6), "layout": "constrained"}, 1, 10),
    "no layout": ({"figsize": (3.4, 2.6)}, 1, 8),
    "three panels": ({"figsize": (7, 2.3), "layout": "constrained"}, 3, 8),
}


@cache
def result_of(kind):
    return RESULTS[kind]()


@cache
def panel_names(kind):
    result = result_of(kind)
    panels = panels_of(result if isinstance(result, list) else [result], None, None)
    return [panel_name(panel) for panel in panels]


def tick_labels(axis):
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)
    pairs = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
    return [label for place, label in pairs if low - slack <= place <= high + slack]


def faults_of(figure):
    FigureCanvasAgg(figure).draw()
    faults = []
    texts = []
    for axes in figure.axes:
        own = [axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts]
        texts += [*own, *tick_labels(axes.xaxis), *tick_labels(axes.yaxis)]
        if legend := axes.get_legend():
            texts += legend.get_texts()
            box = legend.get_window_extent()
            if any(box.overlaps(other.bbox) for other in figure.axes):
                faults.append("a legend lies on the data")
            if not all(figure.bbox.contains(*corner) for corner in box.corners()):
                faults.append("a legend leaves the figure")
        if axes.bbox.height < 0.6 * figure.dpi:
            faults.append("no room is left for the data")
    boxes = [(t.get_text(), t.get_window_extent().padded(-0.5)) for t in texts if t.get_text()]
    for (one, its_box), (other, other_box) in combinations(boxes, 2):
        if its_box.overlaps(other_box):
            faults.append(f"{one!r} overlaps {other!r}")
    page = figure.bbox.padded(1)
    return faults + [f"{t!r} is cut" for t, box in boxes if box.y0 < page.y0 or box.y1 > page.y1]


def drawn(kind, layout):
    """Figures of this layout, which between them have each panel of the result."""
    keywords, columns, font_size = LAYOUTS[layout]
    names = panel_names(kind)
    for first in range(0, len(names), columns):
        with matplotlib.rc_context({"font.size": font_size}):
            figure = Figure(**keywords)
            for index, axes in enumerate(figure.subplots(1, columns, squeeze=False)[0], first):
                quantity = names[index % len(names)] if len(names) > 1 else None
                dfc_tui.plot(result_of(kind), ax=axes, quantity=quantity)
            yield figure


@pytest.mark.parametrize("kind", RESULTS)
def test_no_legend_covers_data_or_leaves_the_figure_and_no_labels_overlap(kind):
    for layout in LAYOUTS:
        for figure in drawn(kind, layout):
            assert faults_of(figure) == [], layout


def test_the_help_and_the_docstring_name_every_panel():
    for name in {name for kind in RESULTS for name in panel_names(kind)}:
        assert f'"{name}"' in dfc_tui.plot.__doc__
        assert name in plot_command.__doc__


def test_a_title_that_all_panels_share_stands_once():
    figure = dfc_tui.plot(result_of("response"))
    assert "0.8 → 0.5" in figure.get_suptitle()
    assert not any(axes.get_title() for axes in figure.axes)
    places = Figure().subplots(2, 2)
    dfc_tui.plot(result_of("response"), ax=places)
    assert [bool(axes.get_title()) for axes in places.flat] == [True, False, False, False]


@pytest.mark.parametrize("has_own_axes", [False, True])
def test_the_users_formulas_stay_formulas_and_our_texts_stay_text(has_own_axes):
    place = Figure().subplots() if has_own_axes else None
    figure = dfc_tui.plot(result_of("sweep"), ax=place, title=r"$\no formula$")
    (axes,) = figure.axes
    axes.set_xscale("log")
    axes.set_ylabel(r"$\beta$")
    picture = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(picture, format="svg")
    assert r">$\no formula$<" in picture.getvalue()
    assert "β</tspan>" in picture.getvalue()
    assert ">$\\mathdefault" not in picture.getvalue()


def test_one_axes_gets_the_first_panel_and_other_counts_are_told_the_names():
    axes = Figure().subplots()
    dfc_tui.plot(result_of("exact"), ax=axes)
    assert axes.get_xlabel() == "site"
    with pytest.raises(dfc.InputError, match="profile, count_distribution"):
        dfc_tui.plot(result_of("exact"), ax=Figure().subplots(3))


def test_a_sweep_of_one_point_has_its_mark_and_its_own_axis(tmp_path):
    path = tmp_path / "one.csv"
    dfc.sweep(ROAD.replace(length=4), {"beta": [0.4]}, method="exact", output=path)
    figure = dfc_tui.plot(dfc.load(path))
    assert faults_of(figure) == []
    (axes,) = figure.axes
    assert axes.get_xlabel() == "exit rate β"
    exact = dfc.exact(ROAD.replace(length=4, beta=0.4)).density
    assert any(
        line.get_marker() == "o" and line.get_ydata()[0] == pytest.approx(exact)
        for line in axes.lines
    )
