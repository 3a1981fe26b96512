import math

import pytest

from dfc_model import InputError, predict
from dfc_model.live.average import ENOUGH_REPLICAS
from dfc_tui.control import steering, viewing
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.review import problems
from dfc_tui.simulation import simulation
from tests.support.lessons import MOVES, SWITCH_FEEDBACK, changes_in, playing


@pytest.fixture(autouse=True)
def _seeded(monkeypatch):
    monkeypatch.setattr("dfc_tui.simulation.simulation.draw_seed", lambda: 1)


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
        if values == SWITCH_FEEDBACK:
            steering.toggle_feedback(controller)
        else:
            controller.change(**values)
        if isinstance(move, list):
            wait(controller, 3)


@pytest.mark.slow
@pytest.mark.parametrize("name", shipped_lessons())
def test_each_lesson_can_be_played_but_not_idled_through(name, monkeypatch):
    at_most(ENOUGH_REPLICAS, monkeypatch)
    controller = playing(name)
    moves = list(MOVES[name])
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


@pytest.mark.slow
@pytest.mark.parametrize("name", shipped_lessons())
def test_each_goal_can_be_met_by_a_student_who_is_sent_straight_to_it(name, monkeypatch):
    at_most(1, monkeypatch)
    steps = [n for n, step in enumerate(shipped_lessons()[name].steps, 1) if step.goal]
    for step, move in zip(steps, MOVES[name], strict=True):
        controller = playing(name, step)
        assert not wait(controller, 5)
        play(controller, move)
        assert wait(controller, 20), (step, controller.shelf.player.progress())


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_mean_field_follows_a_bistable_road_onto_its_branch():
    controller = playing("hysteresis", 2)
    controller.change(rho_star=0.14)
    assert wait(controller, 30)
    for rho_star in (0.14, 0.4):
        controller.change(rho_star=rho_star)
        controller.simulation.run(2)
        assert controller.simulation.history.mean_field_average.mean() > 0.6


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
    assert controller.shelf.player.index == 3 and predict(controller.parameters).density > 0.75


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_step_without_a_goal_waits_once_its_picture_is_full_and_again_after_a_restart():
    controller = playing("shock", 1)
    for _ in range(2):
        for _ in range(60):
            controller.run(0.5, 1, work=math.inf)
        assert controller.is_paused and 1100 <= controller.simulation.time <= 1300
        steering.restart(controller, "empty")
