import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest

import dfc_model as dfc
from dfc_tui.reports.response import response_charts, settling_in_words

STEP = "spacetime --rho-star 0.6 --before rho_star=0.4 --replicas 1000 --seed 1"


def said(outcome):
    return " ".join((outcome.out + outcome.err).split())


@pytest.mark.slow
def test_the_answer_fits_one_screen_and_says_that_single_roads_keep_swinging(cli):
    late = cli(f"{STEP} --delay 100")
    assert len(late.out.splitlines()) < 24
    time, error = map(int, re.search(r"after (\d+) ± (\d+)", said(late)).groups())
    assert abs(time - 416) < 3 * error < 120
    assert re.search(r"spread of 0.05[123]. The delay keeps each one swinging", said(late))
    prompt = said(cli(STEP))
    assert re.search(r"with a spread of 0.02[12].", prompt)
    assert "swinging" not in prompt


@pytest.mark.slow
def test_the_answer_is_stored_and_printed_when_it_is_saved_and_opened(cli):
    saved = cli(f"{STEP} -o step.json")
    assert saved.out == ""
    answer = saved.err.split("Wrote step.json")[1].split()
    assert " ".join(answer) in said(cli("plot step.json -o step.svg"))
    stored = json.loads(Path("step.json").read_text())["response"]
    assert stored["settling_time"] == pytest.approx(528, abs=3 * stored["settling_time_stderr"])
    assert f"{stored['settling_time']:.0f}" in answer
    assert stored["overshoot"] == 0
    assert 8 <= stored["settling_time_stderr"] < 40
    row = next(csv.DictReader(cli(f"{STEP} --format csv").out.splitlines()))
    assert float(row["settling_time"]) == stored["settling_time"]


def test_a_chosen_view_prints_the_diagram_too(cli):
    line = "spacetime -L 20 --before beta=0.1 --replicas 8 --seed 1"
    assert "site" not in cli(line).out
    assert "site" in cli(f"{line} --view average").out


@pytest.mark.parametrize(
    ("road", "before", "words"),
    [
        ({"ring": 0.3}, {"bottleneck": 0}, "A ring keeps its cars"),
        ({"beta": 0}, {"rho_star": 0.4}, "does not change"),
        ({"alpha_minus": 0.1, "beta": 0.9}, {"alpha_plus": 0.1}, "stays at 0.1"),
        ({"length": 200, "alpha": 0.1, "beta": 0.9}, {"beta": 0}, "between the roads ends at 0.02"),
    ],
)
def test_the_words_fit_what_the_density_does(road, before, words):
    road = dfc.Parameters(**{"length": 20} | road)
    record = dfc.spacetime(road, before=before, replicas=64, warmup=3000, seed=1)
    assert words in settling_in_words(record, record.response)


def test_each_curve_begins_with_its_level_before_the_change():
    road = dfc.Parameters(length=20, alpha=0.4, beta=0.9)
    record = dfc.spacetime(road, before={"alpha": 0.1}, replicas=200, seed=1)
    assert record.times[0] == 0
    for chart in response_charts(record, record.response):
        times, values = chart.series[-1].arrays()
        assert times[0] < 0
        assert np.isfinite(values).all()
        assert values[0] == values[1] == pytest.approx(0.095, abs=0.02)
        assert values[-10:].mean() > 0.2
