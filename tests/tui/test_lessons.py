import pytest

from dfc_model import InputError, Parameters
from dfc_tui.drawing.look import Look
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.files import read_lesson, scenario_text
from dfc_tui.session.desk import Desk
from dfc_tui.session.experiment import Experiment
from dfc_tui.session.scene import Limits, Scene

# What a student would do in each step that has a goal.
MOVES = {
    "phases": [{"beta": 0.1}, {"alpha_minus": 0.8, "beta": 0.8}],
    "shock": [{"beta": 0.2}],
    "pinning": [{"rho_star": 0.6}, {"rho_star": 0.28}],
    "control": [{"rho_star": 0.25}, {"alpha_plus": 0.05}],
    "benefit": [{"rho_star": 0.32}],
    "hysteresis": [{"rho_star": 0.1}, {"rho_star": 0.4}, {"rho_star": 0.8}],
    "jams": [{"hop_prob": 0.5}, {"rho_star": 0.08}],
}
LESSON = """format = 1
title = "Stau für Anfänger"
[scene]
preset = "cd"
[[step]]
text = "Lower ρ*."
[step.goal]
density = [0.2, 0.3]
"""


def wait(desk, seconds):
    for _ in range(seconds * 4):
        desk.experiment.run(0.25)
        desk.player.observe()
        if desk.player.is_done:
            return


@pytest.mark.parametrize("name", shipped_lessons())
def test_each_lesson_can_be_played_but_not_idled_through(name, monkeypatch):
    monkeypatch.setattr("dfc_tui.session.experiment.draw_seed", lambda: 1)
    desk, moves = Desk(Experiment(Scene(), Limits()), Look()), list(MOVES[name])
    desk.open_lesson(shipped_lessons()[name])
    while desk.player is not None:
        step = desk.player.step
        desk.experiment.run(3)
        if step.choices or step.goal:
            wait(desk, 30 if step.goal else 1)
            with pytest.raises(InputError):
                desk.turn_page(1)
        if step.choices:
            desk.press_digit(step.answer)
        elif step.goal:
            desk.change(**moves.pop(0))
            wait(desk, 30)
        assert desk.player.is_done, desk.player.progress()
        desk.turn_page(1)
    assert not moves and "complete" in desk.message


def test_a_step_back_restores_that_steps_scene():
    desk = Desk(Experiment(Scene(), Limits()), Look())
    desk.open_lesson(shipped_lessons()["pinning"])
    desk.turn_page(1)
    desk.change(beta=0.9)
    desk.turn_page(-1)
    assert (desk.player.index, desk.parameters.beta) == (0, 0.3)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_files_saved_on_windows(tmp_path, encoding):
    (tmp_path / "a.toml").write_text(LESSON, encoding="utf-8")
    (tmp_path / "b.toml").write_text(LESSON, encoding=encoding, newline="\r\n")
    assert read_lesson(tmp_path / "b.toml") == read_lesson(tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 1", "", "begin the file with format = 1"),
        ("format = 1", "format = 2", "reads format = 1"),
        ("[scene]\n", "", "'preset': put it under [scene]"),
        ('preset = "cd"', "betta = 0.3", "scene: unknown key 'betta': did you mean beta?"),
        ('preset = "cd"', "beta = 0,3", "with a point"),
        ('preset = "cd"', 'beta = "0.3"', "without quotes"),
        ('preset = "cd"', "beta = nan", "beta must be a number from 0 to 100"),
        ('preset = "cd"', "vmax = 3", "nasch"),
        ('preset = "cd"', "twin = True", "lower case"),
        ('"cd"', "cd", "put text in quotes"),
        ('"cd"', "“cd”", "straight quotes"),
        ('"cd"', '["cd"]', "preset cannot be"),
        ("[[step]]", "[step]", "double brackets"),
        ('text = "Lower ρ*."', "text = 5", "step 1: text must be text"),
        ('ρ*."', 'ρ*."\nchoices = ["a", "b"]', "answer is missing"),
        ("[0.2, 0.3]", "[0.3, 0.2]", "step 1, goal: density must be [lowest, highest]"),
        ("density = [0.2, 0.3]", 'phase = "XX"', "use one of"),
        ("Lower", "x" * 600, "shorten it"),
        ("Lower", "x" * 70_000, "too large"),
        ("[0.2, 0.3]", "[" * 5000, "mistake.toml"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_names_the_file_the_key_and_the_fix(cli, tmp_path, old, new, words):
    (tmp_path / "mistake.toml").write_text(LESSON.replace(old, new), encoding="utf-8")
    cli("predict --from mistake.toml").assert_refused("mistake.toml", words)


def test_a_saved_scenario_opens_whole(tmp_path):
    scene = Scene(Parameters(dynamics="nasch", sharpness=1e-7, beta=1), "full", 0, True, 2**62)
    (tmp_path / "s.toml").write_text(scenario_text(scene))
    assert read_lesson(tmp_path / "s.toml").scene == scene


def test_the_list_names_every_lesson(cli):
    listing = cli("lesson").out
    assert len(MOVES) == len(shipped_lessons())
    assert all(name in listing for name in MOVES)
