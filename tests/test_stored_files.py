"""Files as a release wrote them. Add samples for a new format; never regenerate these."""

import json
import shutil
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dfc_model import Parameters, load, sweep
from dfc_model.loading.stored_run import how_to_repeat
from dfc_tui.classroom.record.ledger import assigning
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.files import read_lesson
from dfc_tui.simulation.scene import Scene
from tests.support.reference import SIGMAS
from tests.support.room import recorded, with_a_list

STORED = Path(__file__).parent / "data" / "stored"


def test_a_result():
    _, parameters, options = how_to_repeat(STORED / "result.json")
    assert parameters == Parameters(length=6)
    assert (options["seed"], options["time"]) == (1, 100)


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


def test_a_sweep_of_krauss_cars(tmp_path):
    path = Path(shutil.copy(STORED / "sweep-krauss.csv", tmp_path))
    road = Parameters(length=20, dynamics="krauss")
    assert sweep(road, {"sigma": [0.5, 1]}, time=500, output=path, resume=True).complete
    assert path.read_bytes() == (STORED / path.name).read_bytes()


def test_a_lesson_that_hides_locks_and_hints():
    lesson = read_lesson(STORED / "lesson-locked.toml")
    poll, task = lesson.steps
    assert lesson.scene == Scene(Parameters(length=400), seed=5, view="density", engine="passage")
    assert (poll.question.right, poll.hide, poll.controls) == (None, ("theory", "readings"), ())
    assert poll.text.endswith("?\n\n- a queue\n- none")
    assert task.controls == ("rho_star", "restart")
    assert [stage.hint for stage in task.goal.stages] == ["grow it first", "now clear it"]


TABLE_ROAD = Parameters(
    length=6, entry_rates=lambda density: 0.8 * (1 - density), delay=2, bottleneck=0.5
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
    found = sweep(
        parameters.replace(ring=ring), vary, time=300, warmup=50, output=path, resume=True
    )
    assert found.complete
    assert path.read_bytes() == (STORED / name).read_bytes()


RESULTS = sorted(path.name for path in STORED.glob("*.json") if "paper" not in path.name)


def command_of(name):
    return load(STORED / name).to_dict()["kind"]


@pytest.mark.parametrize("name", RESULTS)
def test_a_stored_result_runs_its_road_again(cli, name):
    """A seed's digits may have changed, so a measured mean need only agree within the errors."""
    stored = json.loads((STORED / name).read_text())
    again = cli(f"{command_of(name)} --format json --from", STORED / name).json
    assert again["parameters"].items() >= stored["parameters"].items()
    if "run" not in stored and stored.get("method") != "simulation":
        old, new = leaves(stored), leaves(again)
        numbers = {path: value for path, value in old.items() if isinstance(value, float)}
        assert {path: new[path] for path in numbers} == pytest.approx(numbers)
    for key in ("density", "current"):
        if isinstance(stored.get(key), dict):
            error = np.hypot(stored[key]["stderr"], again[key]["stderr"])
            assert again[key]["mean"] == pytest.approx(stored[key]["mean"], abs=SIGMAS * error)


@pytest.mark.parametrize("ending", ["csv", "json"])
def test_a_half_finished_sweep_keeps_its_rows_and_gets_the_others(tmp_path, ending):
    path = Path(shutil.copy(STORED / f"sweep-half-0.5.0.{ending}", tmp_path))
    vary = {"beta": [0.2, 0.4, 0.6, 0.8]}
    sweep(Parameters(length=6), vary, time=300, warmup=50, output=path, resume=True)
    found = load(path)
    assert found.complete
    assert [row["density"] for row in found.points[:2]] == [0.65387734, 0.48274691]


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
    assert pd.read_csv(path).sweep_seed.tolist() == [1766493000123456789] * 2
    assert (
        pd.read_csv(path).seed.tolist() == pd.read_csv(STORED / "sweep-long-seed.csv").seed.tolist()
    )


def test_a_scenario_and_a_class_of_0_5_0(cli, tmp_path):
    scene = read_lesson(STORED / "scenario-0.5.0.toml").scene
    assert scene.parameters == Parameters(length=12, delay=3, detector_to=0.5)
    assert (scene.start, scene.twin, scene.engine) == ("cars:110001000000", True, "clocks")

    shutil.copy(STORED / "class-0.5.0.csv.sqlite", tmp_path)
    cli("marks class-0.5.0.csv -o marks.csv")
    assert pd.read_csv("marks.csv").total.tolist() == [2, 1, 0]
    codes = pd.read_csv(STORED / "list-0.5.0-codes.csv").iloc[:, -1]
    assert [code in cli("marks class-0.5.0.csv --codes").out for code in codes] == [True] * 3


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


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("measure-default-0.5.0.json", {"seed": 1}),
        ("measure-0.5.0.json", {"seed": 1, "time": 300, "warmup": 50, "start": "predicted"}),
    ],
)
def test_times_that_a_release_chose_are_not_handed_on(name, options):
    assert how_to_repeat(STORED / name).options == options


def test_an_old_csv_that_lacks_rows_is_not_taken_for_a_smaller_sweep(cli):
    cli("sweep --from", STORED / "sweep-half-0.5.0.csv").assert_refused("--resume")
