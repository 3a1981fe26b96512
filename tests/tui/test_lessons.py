import pytest

from dfc_model import InputError, Parameters
from dfc_tui.control.controller import Controller
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.files import read_lesson, scenario_text
from dfc_tui.simulation.scene import Limits, Scene
from dfc_tui.simulation.simulation import Simulation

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


def wait(controller, seconds):
    for _ in range(seconds * 4):
        controller.simulation.run(0.25)
        controller.player.observe()
        if controller.player.is_done:
            return


@pytest.mark.parametrize("name", shipped_lessons())
def test_each_lesson_can_be_played_but_not_idled_through(name, monkeypatch):
    monkeypatch.setattr("dfc_tui.simulation.simulation.draw_seed", lambda: 1)
    controller, moves = Controller(Simulation(Scene(), Limits()), Theme()), list(MOVES[name])
    controller.open_lesson(shipped_lessons()[name])
    while controller.player is not None:
        step = controller.player.step
        controller.simulation.run(3)
        if step.choices or step.goal:
            wait(controller, 30 if step.goal else 1)
            with pytest.raises(InputError):
                controller.turn_page(1)
        if step.choices:
            controller.press_digit(step.answer)
        elif step.goal:
            controller.change(**moves.pop(0))
            wait(controller, 30)
        assert controller.player.is_done, controller.player.progress()
        controller.turn_page(1)
    assert not moves and "complete" in controller.message


def test_a_step_back_restores_that_steps_scene():
    controller = Controller(Simulation(Scene(), Limits()), Theme())
    controller.open_lesson(shipped_lessons()["pinning"])
    controller.turn_page(1)
    controller.change(beta=0.9)
    controller.turn_page(-1)
    assert (controller.player.index, controller.parameters.beta) == (0, 0.3)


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


def test_files_read_names_as_flags_do(tmp_path):
    text = LESSON.replace('"cd"', '"HD−Plus"\ndynamics = "NaSch"\nspeed = "Auto"') + 'phase = "ld-"'
    (tmp_path / "l.toml").write_text(text, encoding="utf-8")
    lesson = read_lesson(tmp_path / "l.toml")
    assert lesson.scene == Scene(Parameters(beta=0.1, dynamics="nasch"))
    assert lesson.steps[0].goal.phases == ("LD-",)
