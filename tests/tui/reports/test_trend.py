import pytest

import dfc_model as dfc
from dfc_tui.reports.by_result import panels_of


def test_a_detector_slides_along_the_road(cli):
    for place in (0.5, 0, 0.25):
        ends = f"--detector-from {place} --detector-to {place + 0.25}"
        assert "current" in cli(f"exact -L 8 {ends} -o d{place}.json").err
    files = ["d0.5.json", "d0.json", "d0.25.json"]
    results = list(map(dfc.load, files))
    (chart,) = panels_of(results, "current", None)
    (curve,) = chart.series
    assert (curve.label, curve.x) == ("exact", [0, 0.25, 0.5])
    assert curve.y == [results[index].current for index in (1, 2, 0)]
    assert chart.x_label == "detector's start x₁ (and x₂ with it)"
    assert "x₂" not in chart.title
    shown = cli("plot --quantity current", *files).out
    assert "current against detector's start" in shown
    assert "d0.25.json: Density" in shown


def test_whatever_else_differs_makes_separate_curves():
    roads = [dfc.Parameters(length=size, beta=beta) for size in (4, 6) for beta in (0.1, 0.2, 0.4)]
    measured = [dfc.measure(road, time=50, seed=seed) for seed, road in enumerate(roads[:3])]
    (chart,) = panels_of([*map(dfc.exact, roads), *measured], "travel-time", None)
    assert [curve.label for curve in chart.series] == [
        "L = 4, exact",
        "L = 6, exact",
        "L = 4, measured",
    ]
    assert chart.series[2].error == [each.travel_time.stderr for each in measured]
    assert chart.x_label == "exit rate β"


@pytest.mark.parametrize(("count", "words"), [(1, "several results"), (2, "differ in a number")])
def test_a_number_needs_roads_that_differ(count, words):
    with pytest.raises(dfc.InputError, match=words):
        panels_of([dfc.exact(dfc.Parameters(length=4))] * count, "current", None)
