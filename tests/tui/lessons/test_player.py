import math

import pytest

from dfc_tui.control import steering, viewing
from tests.support.lessons import playing, wait

pytestmark = pytest.mark.usefixtures("seeded_lessons")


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
    controller.guide.answer(1)
    controller.turn_page(1)
    cars = controller.simulation.road.occupied
    controller.turn_page(-1)
    assert controller.shelf.player.is_done
    assert "✗ You chose" in controller.guide.card("", "").verdict
    controller.turn_page(1)
    assert cars.mean() > 0.6
    assert (controller.simulation.road.occupied == cars).all()
    controller.leave_lesson()
    steering.restart(controller, "empty")
    controller.open_lesson(0)
    assert controller.shelf.player.index == 3
    assert (controller.simulation.road.occupied == cars).all()


@pytest.mark.slow
def test_trying_a_goal_again_takes_nothing_back():
    controller = playing("phases", 3)
    player = controller.shelf.player
    controller.change(beta=0.1)
    assert wait(controller, 20)
    controller.reset_step()
    assert player.is_done
    assert player.met == {2}
    assert controller.guide.card("", "").footer.startswith("goal:")
    controller.change(beta=0.1)
    for _ in range(40):
        controller.run(0.5, 1, work=math.inf)
    assert "Goal met" in controller.guide.card("", "").verdict


def test_the_road_waits_once_the_light_has_been_red_and_the_picture_holds_all_of_it():
    controller = playing("light", 3)
    controller.view.pane_size = (50, 8)
    steering.toggle_light(controller)
    for _ in range(200):
        controller.run(0.1, 100, work=math.inf)
    assert controller.is_paused
    assert 200 <= controller.simulation.time <= 210
    assert "red" in [row.change for row in controller.simulation.history.rows][-16:]
    viewing.toggle_pause(controller)
    assert not controller.is_paused


def test_the_queue_waits_for_a_slow_reader_and_a_change_lets_it_run_on():
    controller = playing("shock", 3)
    assert not wait(controller, 60)
    assert controller.is_paused
    assert controller.simulation.road.density < 0.6
    controller.change(alpha=0.05)
    assert wait(controller, 20)


@pytest.mark.slow
@pytest.mark.usefixtures("seeded_lessons")
@pytest.mark.parametrize(("name", "step"), [("shock", 2), ("light", 4)])
def test_a_question_about_a_queue_keeps_it_from_filling_the_road(name, step):
    controller = playing(name, step)
    wait(controller, 30)
    assert controller.is_paused
    assert controller.simulation.road.density < 0.8


@pytest.mark.slow
def test_a_step_without_a_goal_waits_once_its_picture_is_full_and_again_after_a_restart():
    controller = playing("shock", 1)
    for _ in range(2):
        for _ in range(60):
            controller.run(0.5, 1, work=math.inf)
        assert controller.is_paused
        assert 1100 <= controller.simulation.time <= 1300
        steering.restart(controller, "empty")
