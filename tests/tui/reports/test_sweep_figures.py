import pytest

import dfc_model as dfc
import dfc_tui
from dfc_model.studies.sweeps.grid import parse_axes
from dfc_tui.reports.sweep_figures import is_log_grid, sweep_figure


def test_an_axis_with_few_values_gives_a_curve_with_error_bars_for_each():
    grid = {"L": [5, 8, 10], "beta": [n / 10 for n in range(1, 8)]}
    (axes,) = dfc_tui.plot(dfc.sweep(dfc.Parameters(), grid, time=100, warmup=0)).axes
    assert axes.get_xlabel() == "exit rate β"
    labels = [bars.get_label() for bars in axes.containers if bars.has_yerr]
    assert labels == ["L = 5", "L = 8", "L = 10"]


@pytest.mark.parametrize("spec", ["L=16:1024:7", "L=10:1000:9", "beta=0.1:0.2:5", "delay=1:500:4"])
def test_a_log_grid_gets_a_log_axis_and_no_other_does(spec):
    (linear,) = parse_axes([spec]).values()
    (log,) = parse_axes([f"{spec}:log"]).values()
    assert is_log_grid(log)
    assert not is_log_grid(linear)


def test_the_excess_current_is_drawn_on_two_log_axes():
    found = dfc.sweep(dfc.Parameters(alpha=1, beta=1), {"L": [8, 16, 32]}, method="exact")
    chart = sweep_figure(found, "excess_current")
    assert chart.log_x
    assert chart.log_y
    assert chart.series[-1].y == pytest.approx([3 / (8 * n + 4) for n in (8, 16, 32)], rel=1e-5)


def test_the_curve_for_an_endless_ring_ends_at_a_quarter():
    found = dfc.sweep(dfc.Parameters(ring=0.5), {"bottleneck": [0.5, 1]}, time=50, warmup=0)
    theory = sweep_figure(found, None).series[0]
    assert "L → ∞" in theory.label
    assert theory.y[-1] == 0.25


def test_a_sweep_over_the_delay_gives_its_caveat(cli):
    said = " ".join(cli("sweep --vary delay=0,2000,4000 --time 100 --warmup 0").out.split())
    assert "without τ" in said
    assert "leave the delay out" in said
