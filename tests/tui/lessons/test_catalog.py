import re

import pytest

from dfc_model import InputError, fluctuations, measure, predict
from dfc_model.live.average import ENOUGH_REPLICAS
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.review import problems
from tests.support.lessons import MOVES, at_most, play, playing, wait

pytestmark = pytest.mark.usefixtures("seeded_lessons")


def test_the_list_names_every_lesson(cli):
    listing = cli("lesson").out
    assert len(MOVES) == len(shipped_lessons())
    assert all(name in listing for name in MOVES)


@pytest.mark.slow
@pytest.mark.parametrize("name", shipped_lessons())
def test_each_lesson_can_be_played_but_not_idled_through(name, monkeypatch):
    at_most(ENOUGH_REPLICAS, monkeypatch)
    cockpit = playing(name)
    moves = list(MOVES[name])
    while (player := cockpit.guide.player) is not None:
        cockpit.simulation.run(1, max_rows=1)
        if player.step.question or player.step.goal:
            assert not wait(cockpit, 8 if player.step.goal else 1)
            with pytest.raises(InputError):
                cockpit.turn_page(1)
        if player.step.question:
            cockpit.guide.answer(player.step.question.right)
        elif player.step.goal:
            play(cockpit, moves.pop(0))
        assert wait(cockpit, 20), player.progress()
        cockpit.turn_page(1)
    assert not moves
    assert "complete" in cockpit.guide.card().text
    assert problems(shipped_lessons()[name]) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", shipped_lessons())
def test_each_goal_can_be_met_by_a_student_who_is_sent_straight_to_it(name, monkeypatch):
    at_most(1, monkeypatch)
    steps = [n for n, step in enumerate(shipped_lessons()[name].steps, 1) if step.goal]
    for step, move in zip(steps, MOVES[name], strict=True):
        cockpit = playing(name, step)
        assert not wait(cockpit, 5)
        play(cockpit, move)
        assert wait(cockpit, 20), (step, cockpit.guide.player.progress())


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
    cockpit = playing(name, step)
    player = cockpit.guide.player
    player.answers[player.index] = 1
    player.met.add(player.index)
    assert player.is_done
    assert part in cockpit.guide.hidden


@pytest.mark.slow
def test_the_numbers_that_the_lessons_ask_for_are_those_that_their_roads_give():
    pinning, delay = (shipped_lessons()[name].steps[5] for name in ("pinning", "delay"))
    assert pinning.question.judge(measure(pinning.scene.parameters, seed=1).current.mean)
    assert delay.question.judge(predict(delay.scene.parameters).oscillation.period)


@pytest.mark.slow
def test_the_detector_lessons_answer_is_the_measured_period():
    last = shipped_lessons()["detector"].steps[-1]
    found = fluctuations(last.scene.parameters, seed=1, replicas=16)
    assert found.spectrum.peak_period == pytest.approx(last.question.right, rel=0.05)


@pytest.mark.parametrize("name", shipped_lessons())
def test_our_lessons_say_what_to_do_and_name_no_key(name):
    a_key = r"\b([Pp]ress|keys?|Enter|Tab)\b|[←→]|with [a-z]\b[.\"]|\b[PTDy] (turns|makes)"
    assert not re.search(a_key, shipped_lessons()[name].text)
