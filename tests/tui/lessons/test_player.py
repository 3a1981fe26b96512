import math

import pytest

from dfc_tui.control import steering, viewing
from dfc_tui.frame.frame import Window
from tests.support.lessons import playing, wait

pytestmark = pytest.mark.usefixtures("seeded_lessons")


@pytest.mark.slow
def test_the_mean_field_follows_a_bistable_road_onto_its_branch():
    cockpit = playing("hysteresis", 2)
    cockpit.change(rho_star=0.14)
    assert wait(cockpit, 30)
    for rho_star in (0.14, 0.4):
        cockpit.change(rho_star=rho_star)
        cockpit.simulation.run(2)
        assert cockpit.simulation.history.mean_field_average.mean() > 0.6


def test_coming_back_restores_a_step_and_its_answer():
    cockpit = playing("hysteresis", 2)
    cockpit.change(rho_star=0.1)
    wait(cockpit, 20)
    cockpit.turn_page(1)
    cockpit.guide.answer(1)
    cockpit.turn_page(1)
    cars = cockpit.simulation.road.occupied
    cockpit.turn_page(-1)
    assert cockpit.guide.player.is_done
    assert "✗ You chose" in cockpit.guide.card().verdict
    cockpit.turn_page(1)
    assert cars.mean() > 0.6
    assert (cockpit.simulation.road.occupied == cars).all()
    cockpit.leave_lesson()
    steering.restart(cockpit, "empty")
    cockpit.open_lesson(0)
    assert cockpit.guide.player.index == 3
    assert (cockpit.simulation.road.occupied == cars).all()


@pytest.mark.slow
def test_trying_a_goal_again_takes_nothing_back():
    cockpit = playing("phases", 3)
    player = cockpit.guide.player
    cockpit.change(beta=0.1)
    assert wait(cockpit, 20)
    cockpit.reset_step()
    assert player.is_done
    assert player.met == {2}
    assert cockpit.guide.card().status.startswith("goal:")
    cockpit.change(beta=0.1)
    for _ in range(40):
        cockpit.run(0.5, 1, work=math.inf)
    assert "Goal met" in cockpit.guide.card().verdict


def test_the_road_waits_once_the_light_has_been_red_and_the_picture_holds_all_of_it():
    cockpit = playing("light", 3)
    cockpit.view.window = Window(rows=16)
    steering.toggle_light(cockpit)
    for _ in range(200):
        cockpit.run(0.1, 100, work=math.inf)
    assert cockpit.is_paused
    assert 200 <= cockpit.simulation.time <= 210
    assert "red" in [row.change for row in cockpit.simulation.history.rows][-16:]
    viewing.toggle_pause(cockpit)
    assert not cockpit.is_paused


def test_the_queue_waits_for_a_slow_reader_and_a_change_lets_it_run_on():
    cockpit = playing("shock", 3)
    assert not wait(cockpit, 60)
    assert cockpit.is_paused
    assert cockpit.simulation.road.density < 0.6
    cockpit.change(alpha=0.05)
    assert wait(cockpit, 20)


@pytest.mark.slow
@pytest.mark.usefixtures("seeded_lessons")
@pytest.mark.parametrize(("name", "step"), [("shock", 2), ("light", 4)])
def test_a_question_about_a_queue_keeps_it_from_filling_the_road(name, step):
    cockpit = playing(name, step)
    wait(cockpit, 30)
    assert cockpit.is_paused
    assert cockpit.simulation.road.density < 0.8


@pytest.mark.slow
def test_a_step_without_a_goal_waits_once_its_picture_is_full_and_again_after_a_restart():
    cockpit = playing("shock", 1)
    for _ in range(2):
        for _ in range(60):
            cockpit.run(0.5, 1, work=math.inf)
        assert cockpit.is_paused
        assert 1100 <= cockpit.simulation.time <= 1300
        steering.restart(cockpit, "empty")
