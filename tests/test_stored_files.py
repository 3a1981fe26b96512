"""Files as a release wrote them. Add samples for a new format; never regenerate these."""

import json
import shutil
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dfc_model import Parameters, load_run, sweep
from dfc_tui.classroom.record.ledger import assigning
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.files import read_lesson
from dfc_tui.simulation.scene import Scene
from tests.support.room import recorded, with_a_list

STORED = Path(__file__).parent / "data" / "stored"


def test_a_result():
    parameters, options = load_run(STORED / "result.json")
    assert parameters == Parameters(length=6)
    assert (options["seed"], options["time"], options["engine"]) == (1, 100, "numpy")


@pytest.mark.parametrize("name", ["sweep.csv", "sweep.json"])
def test_a_sweep(tmp_path, name):
    path = Path(shutil.copy(STORED / name, tmp_path))
    result = sweep(Parameters(length=6), {"beta": [0.2, 0.7]}, time=1000, output=path, resume=True)
    assert result.complete
    assert result.settings.seed == 1
    assert path.read_bytes() == (STORED / name).read_bytes()


def test_a_scenario():
    expected = Scene(Parameters(dynamics="nasch", sharpness=10), "full", 20, True, 7)
    assert read_lesson(STORED / "scenario.toml").scene == expected


@pytest.mark.parametrize(
    ("name", "keywords", "cars"),
    [
        ("plain", {"alpha": 0.3}, "101000010000"),
        ("ring", {"ring": 0.25}, "001000000110"),
        (
            "table",
            {"bottleneck": 0.5, "delay": 2, "entry_rates": lambda x: 0.8 - 0.8 * x},
            "001011",
        ),
    ],
)
def test_a_scenario_that_the_app_saved(name, keywords, cars):
    scene = read_lesson(STORED / f"scenario-{name}-0.3.0.toml").scene
    expected = Parameters(length=len(cars), **keywords).to_dict()
    assert scene.parameters.to_dict() == {k: pytest.approx(v) for k, v in expected.items()}
    assert (scene.start, scene.seed, scene.engine) == (f"cars:{cars}", 1, "clocks")


def test_a_lesson():
    question, task = read_lesson(STORED / "lesson.toml").steps
    assert (question.question.choices, question.question.right) == (("Yes.", "No."), 2)
    assert (task.scene.speed, task.scene.parameters.alpha_plus) == (200, 0)
    assert (task.goal.phases, task.goal.ranges, task.goal.hold) == (
        ("CD",),
        {"density": (0.15, 0.25)},
        500,
    )


def test_a_sweep_over_noisy_values_keeps_its_sound_rows_and_mends_the_other(tmp_path):
    path = Path(shutil.copy(STORED / "sweep-linspace.csv", tmp_path))
    vary = {"rho_star": np.linspace(0, 1, 11)[2:5]}
    resume = partial(sweep, Parameters(length=10), vary, time=200, output=path, resume=True)
    planned = []
    resume(progress=lambda _, points: planned.append(points))
    before = pd.read_csv(STORED / path.name)
    after = pd.read_csv(path)
    assert (before.n_star.tolist(), after.n_star.tolist()) == ([2, 4, 4], [2, 3, 4])
    assert set(planned) == {1}
    assert before.density[::2].tolist() == after.density[::2].tolist()
    assert resume().complete


def test_a_seed_without_an_engine_keeps_the_stream_of_its_release(tmp_path):
    (tmp_path / "s.toml").write_text("format = 1\n[scene]\nlength = 700\nseed = 7\nspeed = 100")
    scene = read_lesson(tmp_path / "s.toml").scene
    assert (scene.engine, scene.speed) == ("clocks", 100)


@pytest.mark.parametrize(
    ("command", "name", "variances"),
    [
        ("measure", "result-krauss-numpy.json", ()),
        ("measure", "result-krauss-numba.json", ()),
        ("fluctuations", "fluctuations.json", ("count_variance", "current_variance")),
    ],
)
def test_a_stored_run_repeats_its_numbers(cli, command, name, variances):
    stored = json.loads((STORED / name).read_text())
    again = cli(f"{command} --format json --from", STORED / name).json
    assert again["run"] == stored["run"]
    assert again["parameters"].items() >= stored["parameters"].items()
    for key in ("density", "current", *variances):
        assert again[key] == pytest.approx(stored[key], rel=1e-9)


def test_a_sweep_of_krauss_cars(tmp_path):
    path = Path(shutil.copy(STORED / "sweep-krauss.csv", tmp_path))
    road = Parameters(length=20, dynamics="krauss")
    assert sweep(road, {"sigma": [0.5, 1]}, time=500, output=path, resume=True).complete
    assert path.read_bytes() == (STORED / path.name).read_bytes()


def test_a_diagram_of_the_passage_engine(cli):
    stored = json.loads((STORED / "spacetime-passage.json").read_text())
    line = "spacetime -L 30 --rows 3 --seed 1 --engine passage --format json"
    assert cli(line).json["kinds"] == stored["kinds"]


def test_a_lesson_that_hides_locks_and_hints():
    lesson = read_lesson(STORED / "lesson-locked.toml")
    poll, task = lesson.steps
    assert lesson.scene == Scene(Parameters(length=400), seed=5, view="density", engine="passage")
    assert (poll.question.right, poll.hide, poll.controls) == (None, ("theory", "readings"), ())
    assert poll.text.endswith("?\n\n- a queue\n- none")
    assert task.controls == ("rho_star", "restart")
    assert [stage.hint for stage in task.goal.stages] == ["grow it first", "now clear it"]


@pytest.mark.parametrize(
    ("seed", "spelling"),
    [(None, "1766493000123456789"), (1766493000123456789, "1.76649300012346e+18")],
)
def test_a_long_seed_resumes_and_keeps_every_digit(tmp_path, seed, spelling):
    whole = (STORED / "sweep-long-seed.csv").read_text()
    path = tmp_path / "s.csv"
    all_but_the_last_row = "".join(whole.splitlines(keepends=True)[:-1])
    path.write_text(all_but_the_last_row.replace("1766493000123456789", spelling))
    sweep(
        Parameters(length=6), {"beta": [0.2, 0.7]}, time=1000, seed=seed, output=path, resume=True
    )
    without_the_new_columns = [line.rsplit(",", 2)[0] for line in path.read_text().splitlines()]
    assert without_the_new_columns == whole.splitlines()


@pytest.mark.parametrize(
    ("command", "name", "key"),
    [
        ("meanfield", "meanfield", "profile"),
        ("spacetime", "spacetime-passage", "kinds"),
    ],
)
def test_a_stored_result_repeats_from_its_own_file(cli, command, name, key):
    stored = json.loads((STORED / f"{name}.json").read_text())
    again = cli(f"{command} --format json --from", STORED / f"{name}.json").json
    assert again[key] == (pytest.approx(stored[key]) if key == "profile" else stored[key])


def test_a_stored_search_opens_with_its_seed(cli):
    """That release did not store the search's other options."""
    stored = json.loads((STORED / "optimize.json").read_text())
    again = cli(
        "optimize --time 300 --warmup 50 --engine numpy --format json --from",
        STORED / "optimize.json",
    ).json
    assert again["half"] == stored["half"]


def test_a_stored_ring_repeats_its_points(cli):
    stored = json.loads((STORED / "ring.json").read_text())["points"]
    again = cli("ring --format json --from", STORED / "ring.json").json["points"]
    assert [point["current"] for point in again] == [point["current"] for point in stored]


TABLE_ROAD = Parameters(
    length=6, entry_rates=lambda density: 0.8 * (1 - density), delay=2, bottleneck=0.5
)


@pytest.mark.parametrize("name", ["plain", "measured-ring", "table"])
def test_a_measurement_of_0_3_0_repeats_its_numbers(cli, name):
    path = STORED / f"{name}-0.3.0.json"
    stored = json.loads(path.read_text())
    again = cli("measure --format json --from", path).json
    assert again["run"] == stored["run"]
    assert again["parameters"].items() >= stored["parameters"].items()
    assert again["profile"]["mean"] == pytest.approx(stored["profile"]["mean"], rel=1e-9)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("spacetime-ring", "kinds"),
        ("predict", "branches"),
        ("exact", "method"),
        ("phases", "points"),
        ("optimize", "top_range"),
    ],
)
def test_a_result_of_0_3_0_repeats_from_its_own_file(cli, name, key):
    path = STORED / f"{name}-0.3.0.json"
    command = name.removesuffix("-ring")
    assert (
        cli(f"{command} --format json --from", path).json[key] == json.loads(path.read_text())[key]
    )


@pytest.mark.parametrize(
    ("name", "parameters", "vary", "ring"),
    [
        ("sweep-ring-0.3.0.csv", Parameters(length=10), {"bottleneck": [0.4, 1]}, 0.3),
        ("sweep-ring-0.3.0.json", Parameters(length=10), {"bottleneck": [0.4, 1]}, 0.3),
        ("sweep-plain-0.3.0.csv", Parameters(length=6), {"alpha": [0.2, 0.7]}, None),
        ("sweep-table-0.3.0.csv", TABLE_ROAD, {"beta": [0.2, 0.7]}, None),
    ],
)
def test_a_sweep_of_0_3_0_is_complete_as_it_stands(tmp_path, name, parameters, vary, ring):
    path = Path(shutil.copy(STORED / name, tmp_path))
    found = sweep(parameters, vary, ring=ring, time=300, warmup=50, output=path, resume=True)
    assert found.complete
    assert path.read_bytes() == (STORED / name).read_bytes()


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("measure", "profile"),
        ("fluctuations", "count_distribution"),
        ("sweep", "points"),
        ("ring", "points"),
        ("spacetime", "kinds"),
        ("spacetime-before", "density"),
        ("optimize", "curve"),
        ("predict", "shock_position"),
        ("meanfield", "profile"),
        ("exact", "profile"),
        ("phases", "points"),
    ],
)
def test_a_result_of_0_4_0_repeats_from_its_own_file(cli, name, key):
    path = STORED / f"{name}-0.4.0.json"
    again = cli(f"{name.removesuffix('-before')} --format json --from", path).json
    assert leaves(again[key]) == pytest.approx(leaves(json.loads(path.read_text())[key]))


def leaves(content):
    """Each number and text of a JSON document, by its path."""
    if not isinstance(content, dict | list):
        return {"": content}
    items = content.items() if isinstance(content, dict) else enumerate(content)
    return {f"{key}.{path}": leaf for key, item in items for path, leaf in leaves(item).items()}


def test_a_journal_of_0_4_0_has_its_list_its_marks_and_its_typed_numbers(cli, tmp_path):
    shutil.copy(STORED / "class-0.4.0.csv.sqlite", tmp_path)
    said = " ".join(cli("marks class-0.4.0.csv -o marks.csv").out.split())
    table = pd.read_csv("marks.csv", dtype={"ID number": str})
    assert table["ID number"].tolist() == ["00017", "00018", "00019"]
    assert (table.total.tolist(), table.maximum.tolist()) == ([52, 1, 0], [52] * 3)
    assert "pinning 6 2 50% 0.2 (1)" in said


def test_a_step_that_was_reworded_since_0_4_0_is_still_the_same_task(cli, tmp_path):
    shutil.copy(STORED / "class-0.4.0.csv.sqlite", tmp_path)
    lessons = list(shipped_lessons().values())
    room = with_a_list(
        recorded(tmp_path / "now.csv", lessons),
        Path(shutil.copy(STORED / "list-0.4.0.csv", tmp_path)),
    )
    for lesson in lessons:
        room.write(*assigning(lesson, room.ledger))
    room.recorder.save()
    cli("marks class-0.4.0.csv now.csv -o marks.csv")
    table = pd.read_csv("marks.csv")
    assert (table.total.tolist(), table.maximum.tolist()) == ([52, 1, 0], [52] * 3)
