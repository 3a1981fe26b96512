import re

import pytest

import dfc_model as dfc
import dfc_tui


@pytest.mark.parametrize(
    "line",
    [
        "predict",
        "measure --time 500",
        "meanfield",
        "exact",
        "fluctuations --time 2000",
        "spacetime --rows 6",
        "sweep --vary beta=0.1,0.3,0.9 --method predict",
        "phases --resolution 20",
    ],
)
@pytest.mark.parametrize("rates", ["--alpha 0.3", "--alpha 0.7", "--alpha 0.2 --beta 0.6"])
def test_a_plain_road_is_described_without_the_words_of_feedback(cli, line, rates):
    shown = cli(f"{line} {rates} -L 20")
    assert shown.status == 0
    assert "α" in shown.out
    assert not re.search(r"α[+−]|ρ\*|(LD|HD|MC)[+−]\s", shown.out)


def test_a_plain_roads_json_keeps_the_released_keys_and_phase_names(cli):
    found = cli("measure --alpha 0.2 --time 100 --format json").json
    assert found["prediction"]["phase"] == "LD-"
    assert "plus_fraction" in found
    assert found["parameters"]["alpha_plus"] == 0.2
    assert "alpha" not in found["parameters"]


@pytest.mark.parametrize(
    ("road", "has_exact"), [({"alpha": 0.6}, True), ({"length": 8}, True), ({}, False)]
)
def test_a_plotted_measurement_has_the_exact_profile_where_there_is_one(road, has_exact):
    (axes,) = dfc_tui.plot(dfc.measure(dfc.Parameters(**road), time=100, warmup=0)).axes
    _, labels = axes.get_legend_handles_labels()
    assert ("exact" in labels) == has_exact


def test_a_delays_formula_is_not_passed_off_as_that_of_this_length(cli):
    said = cli("measure --delay 300 --time 500 --seed 1").out
    assert "predicted (a long road)" in said
    assert "this L" not in said


def test_measure_does_not_advise_to_use_measure(cli):
    assert "use measure" not in " ".join(
        cli("measure --beta 0.1 --delay 50 --time 500").out.split()
    )


def test_the_default_report_fits_a_screen_and_says_why_it_differs_from_the_theory(cli):
    lines = cli("measure --seed 1").out.splitlines()
    assert len(lines) <= 22  # beside the command and the next prompt
    assert any("At L = 100" in line for line in lines)
    assert "At L = " not in cli("measure --alpha 0.3 --beta 0.7 --seed 1").out  # which is exact
