import math

import pytest

from dfc_model import InputError, Parameters, predict
from dfc_model.live.average import ENOUGH_REPLICAS
from dfc_tui.control import steering, viewing
from dfc_tui.control.controller import Controller
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import shipped_lessons, with_shipped
from dfc_tui.lessons.files import read_lesson, scenario_text
from dfc_tui.lessons.review import problems
from dfc_tui.simulation import simulation
from dfc_tui.simulation.scene import Scene
from tests.support.lessons import MOVES, changes_in

LESSON = """format = 1
title = "Stau für Anfänger"
[scene]
preset = "cd"
[[step]]
text = "Lower ρ*."
[step.goal]
density = [0.2, 0.3]
"""


@pytest.fixture(autouse=True)
def _seeded(monkeypatch):
    monkeypatch.setattr("dfc_tui.simulation.simulation.draw_seed", lambda: 1)


def playing(lesson, step=1):
    lesson = shipped_lessons()[lesson] if isinstance(lesson, str) else lesson
    return Controller(with_shipped([lesson]), AppSettings(), step - 1)


def at_most(count, monkeypatch):
    """As on a machine that has dropped replicas, whose noisier averages are the harder case."""
    usual = simulation.replicas_for_a_picture
    monkeypatch.setattr(simulation, "replicas_for_a_picture", lambda *a: min(usual(*a), count))


def wait(controller, seconds):
    """Whether the step is done within that many seconds of play."""
    for _ in range(seconds * 2):
        controller.run(0.5, 1, work=math.inf)  # one row, as for a slow screen
        if controller.shelf.player.is_done:
            return True
    return False


def play(controller, move):
    """One change, or several with a wait after each."""
    for values in changes_in(move):
        controller.change(**values)
        wait(controller, 3 * isinstance(move, list))


@pytest.mark.parametrize("name", shipped_lessons())
def test_each_lesson_can_be_played_but_not_idled_through(name, monkeypatch):
    at_most(ENOUGH_REPLICAS, monkeypatch)
    controller, moves = playing(name), list(MOVES[name])
    while (player := controller.shelf.player) is not None:
        controller.simulation.run(1, max_rows=1)
        if player.step.choices or player.step.goal:
            assert not wait(controller, 8 if player.step.goal else 1)
            with pytest.raises(InputError):
                controller.turn_page(1)
        if player.step.choices:
            controller.answer(player.step.answer)
        elif player.step.goal:
            play(controller, moves.pop(0))
        assert wait(controller, 20), player.progress()
        controller.turn_page(1)
    assert not moves and "complete" in controller.message
    assert problems(shipped_lessons()[name]) == []


@pytest.mark.parametrize("name", shipped_lessons())
def test_each_goal_can_be_met_by_a_student_who_is_sent_straight_to_it(name, monkeypatch):
    at_most(1, monkeypatch)
    steps = [n for n, step in enumerate(shipped_lessons()[name].steps, 1) if step.goal]
    for step, move in zip(steps, MOVES[name], strict=True):
        controller = playing(name, step)
        assert not wait(controller, 5)
        play(controller, move)
        assert wait(controller, 20), (step, controller.shelf.player.progress())


@pytest.mark.parametrize(
    ("name", "step", "move"),
    [
        ("shock", 3, {"beta": 0.2}), ("pinning", 3, {"rho_star": 0.58}), ("phases", 3, {"beta": 0}),
        ("control", 2, {"rho_star": 0.1}), ("benefit", 3, {"rho_star": 0.22}),
        ("light", 3, {"bottleneck": 0.05}), ("light", 5, {"bottleneck": 0.5}),
        ("ring", 3, [{"ring": 0.5}, {"ring": 0.1}]), ("ring", 6, {"bottleneck": 0}),
        ("delay", 3, {"delay": 10}), ("delay", 5, {"delay": 500}),
        ("ring", 3, [{"ring": x} for x in (0.11, 0.12, 0.13, 0.14, 0.9)]),
        ("metering", 2, {"rho_star": 0.5}),
    ],
)  # fmt: skip
def test_a_goal_does_not_pass_without_its_task(name, step, move, monkeypatch):
    at_most(1, monkeypatch)
    play(controller := playing(name, step), move)
    assert not wait(controller, 12)


def test_the_mean_field_follows_a_bistable_road_onto_its_branch():
    controller = playing("hysteresis", 2)
    controller.change(rho_star=0.14)
    assert wait(controller, 30)
    for rho_star in (0.14, 0.4):
        controller.change(rho_star=rho_star)
        controller.simulation.run(2)
        assert controller.simulation.history.mean_field_average.mean() > 0.6


def test_a_check_lists_every_error_at_once(cli, tmp_path):
    text = LESSON.replace('preset = "cd"', 'betta = 1\nlength = 0\nview = "x"')
    text += 'hold = -1\n[[step]]\ntext = "a"\ncontrols = ["q"]\nanswer = 9\nchoices = ["a", "b"]\n'
    (tmp_path / "l.toml").write_text(
        text + '[[step]]\ntext = "b"\n[step.goal]\ncurrent = [0.4, inf]', "utf-8"
    )
    shown = cli("lesson --check l.toml")
    words = ("betta", "length", "view", "hold", "answer", "controls", "cannot be met")
    assert shown.status == 2 and [word for word in words if word not in shown.err] == []
    cli("lesson l.toml").assert_refused("5 more")


def test_coming_back_restores_a_step_and_its_answer():
    controller = playing("hysteresis", 2)
    controller.change(rho_star=0.1)
    wait(controller, 20)
    controller.turn_page(1)
    controller.answer(1)
    controller.turn_page(1)
    cars = controller.simulation.road.occupied
    controller.turn_page(-1)
    assert controller.shelf.player.is_done and "✗ You chose" in controller.card("", "").verdict
    controller.turn_page(1)
    assert cars.mean() > 0.6 and (controller.simulation.road.occupied == cars).all()
    controller.leave_lesson()
    steering.restart(controller, "empty")
    controller.open_lesson(0)
    assert (
        controller.shelf.player.index == 3 and (controller.simulation.road.occupied == cars).all()
    )


def test_a_step_can_be_reset_and_skipped_and_locks_what_it_does_not_use():
    controller = playing("phases", 3)
    for stray in (
        lambda: steering.press_digit(controller, 4),
        lambda: steering.nudge(controller, -1, "rho_star"),
    ):
        with pytest.raises(InputError, match="uses only `beta`"):
            stray()
    controller.change(beta=0)
    controller.reset_step()
    assert controller.parameters.beta == 0.8
    controller.turn_page(1, skips=True)
    assert controller.shelf.player.index == 3 and predict(controller.parameters).phase == "HD-"


def test_paragraphs_and_lists_are_kept(tmp_path):
    text = '"""One\ntwo.\n\nThen:\n- a\n  b\n2. c"""'
    (tmp_path / "l.toml").write_text(LESSON.replace('"Lower ρ*."', text), encoding="utf-8")
    assert read_lesson(tmp_path / "l.toml").steps[0].text == "One two.\n\nThen:\n- a b\n2. c"


GOAL = "density = [0.2, 0.3]"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (GOAL, 'phase = "CE"\nbeta = 0.9', "phase CE with beta 0.9"),
        (GOAL, "current = [0.38, 0.42]", "no setting"),
        (GOAL, "density = 0.25", "noisy average"),
        (GOAL, "density = [0.3, inf]", "already meets"),
        (GOAL, 'phase = "CE"\n[step.scene]\nring = 0.3', "a ring has no phase"),
        (GOAL, 'phase = "CD"', "already meets"),
        (GOAL, "density = [0.1, 0.15]\ncurrent = [0.22, 1]", "no setting"),
        (GOAL, "vmax = 3\ncurrent = [0.6, 1]", "at most 0.5"),
        (
            'ρ*."\n[step.goal]\n' + GOAL,
            'ρ*."\ncontrols = ["length"]\n[step.goal]\nphase = "CE"',
            "no setting",
        ),
        ("Lower", "Lower\\n- a" * 13, "fit on 80×24"),
        ("Lower", r"$\beta$", "control character"),
        ("Lower", r"$\tau$", "control character"),
    ],
    ids=lambda value: value[:12],
)
def test_a_check_finds_what_would_strand_a_student_and_the_file_still_opens(
    cli, tmp_path, old, new, words
):
    (tmp_path / "l.toml").write_text(LESSON.replace(old, new), encoding="utf-8")
    cli("lesson --check l.toml").assert_refused("l.toml, step 1", words)
    assert playing(read_lesson(tmp_path / "l.toml")).card("", "").text


@pytest.mark.parametrize(
    "goal",
    [
        GOAL,
        'phase = "bistable"',
        'phase = "MC+"',
        "current = 0",
        'phase = "CE"\ndensity = [0.86, 0.88]',
        "travel_time = [900, 950]",
    ],
)
def test_a_check_passes_goals_that_can_be_met(cli, tmp_path, goal):
    (tmp_path / "l.toml").write_text(LESSON.replace(GOAL, goal), encoding="utf-8")
    assert cli("lesson --check l.toml").status == 0


@pytest.mark.parametrize("command", ["lesson", "--from", "serve --lesson", "exact --from"])
def test_a_refusal_that_a_file_causes_names_the_file(cli, tmp_path, command):
    (tmp_path / "l.toml").write_text("format = 1\n[scene]\nlength = 20000")
    cli(f"{command} l.toml").assert_refused("length (in l.toml)")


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
        ("format = 1", 'format = "1"', "without quotes"),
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
        ('ρ*."', 'ρ*."\ncontrols = ["betta"]', "did you mean beta"),
        ("[0.2, 0.3]", "[0.3, 0.2]", "step 1, goal: density must be [lowest, highest]"),
        ("density = [0.2, 0.3]", 'phase = "XX"', "use one of"),
        ('ρ*."', 'ρ*."\nspan = -1', "span must be"),
        ("[0.2, 0.3]", "[0.2, 0.3]\napart = 0.1", "apart is for a goal with points"),
        ("[step.goal]\ndensity = [0.2, 0.3]", "pause = true", "a pause is for a goal"),
        ("Lower", "x" * 600, "shorten it"),
        ("Lower", "x" * 70_000, "too large"),
        ("[0.2, 0.3]", "[" * 5000, "mistake.toml"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_names_the_file_the_key_and_the_fix(cli, tmp_path, old, new, words):
    (tmp_path / "mistake.toml").write_text(LESSON.replace(old, new), encoding="utf-8")
    cli("predict --from mistake.toml").assert_refused("mistake.toml", words)


@pytest.mark.parametrize(
    "scene",
    [
        Scene(Parameters(dynamics="nasch", sharpness=1e-7, beta=1), "full", 0, True, 2**62),
        Scene(Parameters(length=2, entry_rates=[1, 0, 0.5], delay=3), replicas=5, view="average"),
        Scene(Parameters(bottleneck=0.3, bottleneck_at=0.2), "jam", ring=0.4),
    ],
)
def test_a_saved_scenario_opens_whole(tmp_path, scene):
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


def test_trying_a_goal_again_takes_nothing_back():
    controller = playing("phases", 3)
    player = controller.shelf.player
    controller.change(beta=0.1)
    assert wait(controller, 20)
    controller.reset_step()
    assert player.is_done and player.met == {2}
    assert controller.card("", "").footer.startswith("goal:")
    controller.change(beta=0.1)
    for _ in range(40):
        controller.run(0.5, 1, work=math.inf)
    assert "Goal met" in controller.card("", "").verdict


def test_the_road_waits_once_the_light_has_been_red_and_the_picture_holds_all_of_it():
    controller = playing("light", 3)
    controller.view.pane_size = (50, 8)
    steering.toggle_light(controller)
    for _ in range(200):
        controller.run(0.1, 100, work=math.inf)
    assert controller.is_paused and 200 <= controller.simulation.time <= 210
    assert "red" in [row.change for row in controller.simulation.history.rows][-16:]
    viewing.toggle_pause(controller)
    assert not controller.is_paused


def test_the_queue_waits_for_a_slow_reader_and_a_change_lets_it_run_on():
    controller = playing("shock", 3)
    assert not wait(controller, 60)
    assert controller.is_paused and controller.simulation.road.density < 0.6
    controller.change(beta=0.2)
    assert wait(controller, 5)


@pytest.mark.parametrize(
    ("name", "step", "part"),
    [
        ("benefit", 1, "travel_time"),
        ("shock", 3, "theory"),
        ("metering", 2, "theory"),
        ("ring", 2, "theory"),
    ],
)
def test_a_finished_step_does_not_show_the_next_ones_answer(name, step, part):
    controller = playing(name, step)
    player = controller.shelf.player
    player.answers[player.index] = 1
    player.met.add(player.index)
    assert player.is_done and part in controller.hidden


def test_a_step_without_a_goal_waits_once_its_picture_is_full_and_again_after_a_restart():
    controller = playing("shock", 1)
    for _ in range(2):
        for _ in range(60):
            controller.run(0.5, 1, work=math.inf)
        assert controller.is_paused and 1100 <= controller.simulation.time <= 1300
        steering.restart(controller, "empty")
