import io

import matplotlib
import pytest
from matplotlib.figure import Figure

import dfc_model as dfc
from dfc_tui import plot
from tests.support.commands import shell


@pytest.mark.slow
def test_no_setting_of_matplotlibs_changes_a_picture(cli, tmp_path):
    assert cli("exact -L 4 --plot plain.png").status == 0
    settings = b"text.usetex: True\naxes.formatter.use_mathtext: True\nsavefig.bbox: tight\n# \xe9"
    (tmp_path / "matplotlibrc").write_bytes(settings)
    variables = "MPLBACKEND=nonsense MATPLOTLIBRC=$PWD"
    shown = shell(f"{variables} dfc-tui exact -L 4 --plot styled.png", tmp_path)
    assert shown.stderr == "Wrote styled.png\n"
    assert (tmp_path / "styled.png").read_bytes() == (tmp_path / "plain.png").read_bytes()


ROAD = dfc.Parameters(length=30)


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_panels_go_into_ones_own_axes():
    result = dfc.fluctuations(ROAD, time=2000, seed=1)
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert plot(result, ax=left, quantity="spectrum", title="(a)") is figure
    assert (left.get_title(), left.get_xlabel()) == ("(a)", "angular frequency ω")
    with pytest.raises(dfc.InputError, match="2 Axes for"):
        plot(result, ax=[left, right])
    with pytest.raises(dfc.InputError, match="spectrum"):
        plot(result, quantity="inflow")
    for axes in plot(result).axes:
        for axis in (axes.xaxis, axes.yaxis):
            if axis.get_scale() == "linear":  # a crowded log axis labels only its powers of ten
                assert tuple(axis.get_view_interval()) == tuple(axis.get_ticklocs()[[0, -1]])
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


def test_a_log_log_sweep_has_its_guide_and_optimize_its_best_threshold():
    sizes = dfc.sweep(dfc.Parameters(alpha=1, beta=1), {"L": [100, 200, 400]}, method="exact")
    assert legend(plot(sizes, quantity="excess_current").axes[0])[0].startswith("slope -0.99")
    best = dfc.optimize(ROAD, simulate=False)
    assert f"best: ρ* = {best.best.rho_star:g}" in legend(plot(best).axes[0])
