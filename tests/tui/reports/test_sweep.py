import dataclasses

import dfc_model as dfc
from dfc_tui.reports.sweep import sweep_report


def test_two_parameters_draw_a_heat_map(cli):
    shown = cli("sweep --method predict --vary beta=0.1:0.9:6 --vary rho_star=0.1:0.9:6")
    assert "threshold density ρ* against exit rate β" in shown.out
    assert "36 points" in shown.out


ROAD = dfc.Parameters(length=30)


def test_a_sweep_keeps_its_rows_warnings_and_shows_those_about_its_quantity():
    result = dfc.sweep(ROAD, {"beta": [0.3]}, method="fluctuations", time=100, seed=1)
    assert "variance of the outflow" in result.points[0]["warnings"]
    row = result.points[0] | {"warnings": result.points[0]["warnings"] + " It drifts."}
    result = dataclasses.replace(result, points=(row,))
    for quantity, is_about in [("shock_width", False), ("current_variance", True), (None, True)]:
        (warning,) = sweep_report(result, quantity).warnings
        assert ("outflow" in warning) == is_about
        assert "It drifts." in warning
